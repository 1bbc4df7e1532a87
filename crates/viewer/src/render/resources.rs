//! What the graphics card holds of a subject.

use std::sync::Arc;

use eframe::wgpu::{self, BindingResource, BufferUsages, TextureUsages};
use image::RgbaImage;

use super::Gpu;
use crate::snapshot::{Snapshot, Subject, Texture, Vertex};

pub(super) struct Resources {
    pub(super) subject: Arc<Subject>,
    /// For each of the subject's parts; `None` for one too large for the card.
    pub(super) parts: Vec<Option<PartBuffers>>,
    textures: Vec<(Arc<Texture>, wgpu::TextureView)>,
}

pub(super) struct PartBuffers {
    moving: wgpu::Buffer,
    uv_and_color: wgpu::Buffer,
    indices: wgpu::Buffer,
    paint: wgpu::Buffer,
    pub(super) group: wgpu::BindGroup,
}

impl Resources {
    /// Textures that `earlier` has are not sent again.
    pub(super) fn new(
        gpu: &Gpu,
        layout: &wgpu::BindGroupLayout,
        subject: &Arc<Subject>,
        earlier: Option<Self>,
    ) -> Self {
        let find = |known: &[(Arc<Texture>, wgpu::TextureView)], texture| {
            known.iter().find(|(known, _)| Arc::ptr_eq(known, texture)).map(|(_, view)| view.clone())
        };
        let earlier = earlier.map(|earlier| earlier.textures).unwrap_or_default();
        let textures = subject
            .textures
            .iter()
            .flatten()
            .map(|texture| (texture.clone(), find(&earlier, texture).unwrap_or_else(|| upload(gpu, &texture.0))));
        let textures: Vec<_> = textures.collect();
        let white = upload(gpu, &[RgbaImage::from_pixel(1, 1, [255; 4].into())]);
        let (repeat, linear) = (wgpu::AddressMode::Repeat, wgpu::FilterMode::Linear);
        let sampler = gpu.device.create_sampler(&wgpu::SamplerDescriptor {
            address_mode_u: repeat,
            address_mode_v: repeat,
            mag_filter: linear,
            min_filter: linear,
            mipmap_filter: wgpu::MipmapFilterMode::Linear,
            ..Default::default()
        });

        let parts = subject.parts.iter().map(|part| {
            let largest = (part.vertices.len() * size_of::<Vertex>()).max(size_of_val(&part.triangles[..]));
            (largest as u64 <= gpu.device.limits().max_buffer_size).then(|| {
                let view = part
                    .image
                    .and_then(|image| find(&textures, subject.textures[image].as_ref()?))
                    .unwrap_or(white.clone());
                let paint = gpu.buffer(&[0.0_f32; 16], BufferUsages::UNIFORM);
                PartBuffers {
                    moving: gpu.buffer(&vec![Vertex::default(); part.vertices.len()], BufferUsages::VERTEX),
                    uv_and_color: gpu.buffer(&part.uv_and_color, BufferUsages::VERTEX),
                    indices: gpu.buffer(&part.triangles, BufferUsages::INDEX),
                    group: gpu.bind(
                        layout,
                        &[
                            paint.as_entire_binding(),
                            BindingResource::TextureView(&view),
                            BindingResource::Sampler(&sampler),
                        ],
                    ),
                    paint,
                }
            })
        });
        Self { subject: subject.clone(), parts: parts.collect(), textures }
    }

    pub(super) fn update(&self, gpu: &Gpu, snapshot: &Snapshot) {
        for (buffers, (vertices, paint)) in
            self.parts.iter().zip(&snapshot.parts).filter_map(|(buffers, part)| Some((buffers.as_ref()?, part)))
        {
            gpu.queue.write_buffer(&buffers.moving, 0, bytemuck::cast_slice(vertices));
            gpu.queue.write_buffer(&buffers.paint, 0, bytemuck::cast_slice(&paint.lanes));
        }
    }
}

impl PartBuffers {
    pub(super) fn draw(&self, pass: &mut wgpu::RenderPass) {
        self.draw_with(pass, &self.moving);
    }

    /// With other positions and normals.
    pub(super) fn draw_with(&self, pass: &mut wgpu::RenderPass, moving: &wgpu::Buffer) {
        pass.set_vertex_buffer(0, moving.slice(..));
        pass.set_vertex_buffer(1, self.uv_and_color.slice(..));
        pass.set_index_buffer(self.indices.slice(..), wgpu::IndexFormat::Uint32);
        pass.draw_indexed(0..(self.indices.size() / 4) as u32, 0, 0..1);
    }
}

fn upload(gpu: &Gpu, levels: &[RgbaImage]) -> wgpu::TextureView {
    let usage = TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_DST;
    let texture =
        gpu.texture(levels[0].dimensions().into(), wgpu::TextureFormat::Rgba8UnormSrgb, 1, levels.len() as u32, usage);
    for (level, mip_level) in levels.iter().zip(0..) {
        let layout =
            wgpu::TexelCopyBufferLayout { offset: 0, bytes_per_row: Some(4 * level.width()), rows_per_image: None };
        let size = wgpu::Extent3d { width: level.width(), height: level.height(), depth_or_array_layers: 1 };
        gpu.queue.write_texture(
            wgpu::TexelCopyTextureInfo { mip_level, ..texture.as_image_copy() },
            level,
            layout,
            size,
        );
    }
    texture.create_view(&Default::default())
}
