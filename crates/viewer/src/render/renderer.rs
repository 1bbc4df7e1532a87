//! Draws a snapshot: a shadow map pass, then meshes, ground and lines.

use std::sync::Arc;

use eframe::wgpu::{self, BindingResource, BufferUsages, TextureUsages};
use glam::camera::rh::proj::directx;
use glam::{Mat4, Quat, Vec3, Vec4};

use super::pipelines::{COLOR, DEPTH, Pipelines, SAMPLES};
use super::resources::Resources;
use super::{Eye, Gpu};
use crate::snapshot::Snapshot;

const SHADOW_SIDE: u32 = 1024;
const MOST_LAMPS: usize = 4;
/// In sRGB.
const BACKDROP: wgpu::Color = wgpu::Color { r: 0.135, g: 0.147, b: 0.172, a: 1.0 };

/// When a part is drawn.
#[derive(Clone, Copy, PartialEq)]
enum Layer {
    Opaque,
    /// It has onion skins, which must not tint it.
    OverGhosts,
    Blended,
}

impl Layer {
    fn of(snapshot: &Snapshot, part: usize) -> Self {
        match snapshot.parts[part].1.is_blended {
            true => Self::Blended,
            false if snapshot.ghosts.iter().any(|ghost| ghost.part == part) => Self::OverGhosts,
            false => Self::Opaque,
        }
    }
}

pub(crate) struct Renderer {
    pub(crate) gpu: Gpu,
    pipelines: Pipelines,
    shadow_map: wgpu::TextureView,
    shadow_group: wgpu::BindGroup,
    resources: Option<Resources>,
    /// The finished picture, then its colour and depth samples.
    targets: Option<[wgpu::TextureView; 3]>,
}

impl Renderer {
    pub(crate) fn new(gpu: Gpu) -> Self {
        let pipelines = Pipelines::new(&gpu.device);
        let usage = TextureUsages::RENDER_ATTACHMENT | TextureUsages::TEXTURE_BINDING;
        let shadow_map = gpu.texture([SHADOW_SIDE; 2], DEPTH, 1, 1, usage).create_view(&Default::default());
        let (linear, compare) = (wgpu::FilterMode::Linear, Some(wgpu::CompareFunction::LessEqual));
        let sampler = gpu.device.create_sampler(&wgpu::SamplerDescriptor {
            mag_filter: linear,
            min_filter: linear,
            compare,
            ..Default::default()
        });
        let shadow_group = gpu.bind(
            &pipelines.groups[1],
            &[BindingResource::TextureView(&shadow_map), BindingResource::Sampler(&sampler)],
        );
        Self { gpu, pipelines, shadow_map, shadow_group, resources: None, targets: None }
    }

    /// Gives the picture, in sRGB. Lines are `line_scale` times their usual width.
    pub(crate) fn draw(
        &mut self,
        snapshot: &Snapshot,
        eye: &Eye,
        size: [u32; 2],
        line_scale: f32,
    ) -> wgpu::TextureView {
        let Self { gpu, pipelines, .. } = self;
        let size = size.map(|side| side.clamp(1, gpu.device.limits().max_texture_dimension_2d));
        let fits =
            |[picture, ..]: &[wgpu::TextureView; 3]| [picture.texture().width(), picture.texture().height()] == size;
        let targets = self.targets.take().filter(fits).unwrap_or_else(|| {
            let (drawn, read) =
                (TextureUsages::RENDER_ATTACHMENT, TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_SRC);
            [(COLOR, 1, drawn | read), (COLOR, SAMPLES, drawn), (DEPTH, SAMPLES, drawn)].map(
                |(format, samples, usage)| {
                    gpu.texture(size, format, samples, 1, usage).create_view(&Default::default())
                },
            )
        });
        let [picture, color, depth] = &*self.targets.insert(targets);
        let resources = match self.resources.take() {
            Some(resources) if Arc::ptr_eq(&resources.subject, &snapshot.subject) => resources,
            earlier => Resources::new(gpu, &pipelines.groups[2], &snapshot.subject, earlier),
        };
        let resources = &*self.resources.insert(resources);
        resources.update(gpu, snapshot);
        let globals = gpu.buffer(&globals(snapshot, eye, size, line_scale), BufferUsages::UNIFORM);
        let globals = gpu.bind(&pipelines.groups[0], &[globals.as_entire_binding()]);
        let parts = |layer: Layer| {
            let parts = resources.parts.iter().enumerate().filter(move |(part, _)| Layer::of(snapshot, *part) == layer);
            parts.filter_map(|(_, buffers)| buffers.as_ref())
        };
        let draw = |pass: &mut wgpu::RenderPass, layer: Layer, pipeline| {
            pass.set_pipeline(pipeline);
            for part in parts(layer) {
                pass.set_bind_group(2, &part.group, &[]);
                part.draw(pass);
            }
        };

        let mut encoder = gpu.device.create_command_encoder(&Default::default());
        let mut pass = begin(&mut encoder, &[], &self.shadow_map);
        pass.set_bind_group(0, &globals, &[]);
        pass.set_pipeline(&pipelines.shadow);
        parts(Layer::Opaque).chain(parts(Layer::OverGhosts)).for_each(|part| part.draw(&mut pass));
        drop(pass);

        let ops = wgpu::Operations { load: wgpu::LoadOp::Clear(BACKDROP), store: wgpu::StoreOp::Discard };
        let mut pass = begin(
            &mut encoder,
            &[Some(wgpu::RenderPassColorAttachment {
                view: color,
                depth_slice: None,
                resolve_target: Some(picture),
                ops,
            })],
            depth,
        );
        pass.set_bind_group(0, &globals, &[]);
        pass.set_bind_group(1, &self.shadow_group, &[]);
        draw(&mut pass, Layer::Opaque, &pipelines.opaque);
        pass.set_pipeline(&pipelines.ghost);
        for ghost in snapshot.ghosts.iter() {
            let moving = || gpu.buffer(&ghost.vertices, BufferUsages::VERTEX);
            resources.parts[ghost.part].iter().for_each(|part| part.draw_with(&mut pass, &moving()));
        }
        draw(&mut pass, Layer::OverGhosts, &pipelines.opaque);
        if snapshot.overlays.grid {
            pass.set_pipeline(&pipelines.ground);
            pass.draw(0..4, 0..1);
        }
        draw(&mut pass, Layer::Blended, &pipelines.blended);
        for (lines, pipeline) in snapshot.lines.iter().zip(&pipelines.lines).filter(|(lines, _)| !lines.is_empty()) {
            let lines = &lines[..lines.len().min(1 << 20)];
            pass.set_pipeline(pipeline);
            pass.set_vertex_buffer(0, gpu.buffer(lines, BufferUsages::VERTEX).slice(..));
            pass.draw(0..4, 0..lines.len() as u32);
        }
        drop(pass);
        gpu.queue.submit([encoder.finish()]);
        picture.clone()
    }
}

fn begin<'a>(
    encoder: &'a mut wgpu::CommandEncoder,
    color_attachments: &[Option<wgpu::RenderPassColorAttachment>],
    depth: &wgpu::TextureView,
) -> wgpu::RenderPass<'a> {
    let depth_ops = Some(wgpu::Operations { load: wgpu::LoadOp::Clear(1.0), store: wgpu::StoreOp::Store });
    let depth_stencil_attachment =
        Some(wgpu::RenderPassDepthStencilAttachment { view: depth, depth_ops, stencil_ops: None });
    encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        color_attachments,
        depth_stencil_attachment,
        ..Default::default()
    })
}

/// The shader's `Globals`.
fn globals(snapshot: &Snapshot, eye: &Eye, [width, height]: [u32; 2], line_scale: f32) -> Vec<[f32; 4]> {
    let (diagonal, floor) = (snapshot.subject.diagonal as f32, snapshot.subject.floor as f32);
    let (center, radius) = snapshot
        .bounds
        .map_or((Vec3::ZERO, 1.0), |bounds| (bounds.center().as_vec3(), (bounds.diagonal() as f32 * 0.53).max(1e-6)));
    // The key light stays over the viewer's left shoulder, so that every side can be seen lit.
    let back = eye.placement.z_axis.truncate() - eye.placement.y_axis.truncate() * eye.placement.z_axis.y;
    let key_turn = Quat::from_rotation_y(back.x.atan2(back.z) - 0.7) * Quat::from_rotation_x(-0.9);
    let to_shadow = directx::orthographic(-radius, radius, -radius, radius, -radius, radius)
        * Mat4::from_rotation_translation(key_turn, center).inverse();
    let cell = 10_f32.powf((diagonal / 4.0).log10().floor());

    let matrices =
        [eye.projection * eye.placement.inverse(), to_shadow].into_iter().flat_map(|matrix| matrix.to_cols_array_2d());
    let vectors = [
        eye.placement.w_axis.with_w(snapshot.error.is_some().into()),
        (key_turn * Vec3::Z).extend(2.0 * radius / SHADOW_SIDE as f32),
        Vec4::new(0.0, floor, 0.0, 1.5 * diagonal + center.length() + radius),
        Vec4::new(width as f32, height as f32, cell, line_scale),
    ];
    let lamps = (0..MOST_LAMPS).flat_map(|index| {
        snapshot.lamps.get(index).map_or([[0.0, 0.0, 1.0, 0.0], [0.0, 0.0, 1.0, 0.0], [0.0; 4]], |lamp| lamp.0)
    });
    matrices.chain(vectors.map(Into::into)).chain(lamps).collect()
}
