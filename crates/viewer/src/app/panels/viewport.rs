//! The 3D view, its mouse controls and the heat map's legend.

use std::sync::Arc;

use eframe::egui::{self, Align2, Color32, FontId, PointerButton, Rect, Rgba, Sense, pos2, vec2};
use eframe::{egui_wgpu, wgpu};

use super::manipulation;
use crate::app::open::{Open, ViewSettings};
use crate::render::{Eye, Gpu, Orbit, Renderer, View, labels};
use crate::snapshot::Snapshot;

/// The renderer, and the texture through which egui shows its picture.
pub(crate) struct Screen {
    render_state: egui_wgpu::RenderState,
    renderer: Renderer,
    texture: Option<egui::TextureId>,
    /// What the texture shows, so that a still picture is not drawn again.
    shown: Option<(Arc<Snapshot>, Eye, [u32; 2])>,
}

impl Screen {
    pub(crate) fn new(render_state: egui_wgpu::RenderState) -> Self {
        let renderer = Renderer::new(Gpu { device: render_state.device.clone(), queue: render_state.queue.clone() });
        Self { render_state, renderer, texture: None, shown: None }
    }

    fn paint(&mut self, ui: &egui::Ui, area: Rect, snapshot: &Arc<Snapshot>, eye: Eye) {
        let size = [area.width(), area.height()].map(|side| (side * ui.pixels_per_point()).round() as u32);
        if !self
            .shown
            .as_ref()
            .is_some_and(|shown| Arc::ptr_eq(&shown.0, snapshot) && (shown.1, shown.2) == (eye, size))
        {
            let picture = self.renderer.draw(snapshot, &eye, size, ui.pixels_per_point());
            let (mut textures, device, filter) =
                (self.render_state.renderer.write(), &self.render_state.device, wgpu::FilterMode::Nearest);
            match self.texture {
                Some(texture) => textures.update_egui_texture_from_wgpu_texture(device, &picture, filter, texture),
                None => self.texture = Some(textures.register_native_texture(device, &picture, filter)),
            }
            self.shown = Some((snapshot.clone(), eye, size));
        }
        let whole = Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0));
        if let Some(texture) = self.texture {
            ui.painter().image(texture, area, whole, Color32::WHITE);
        }
    }
}

pub(super) fn show(ui: &mut egui::Ui, open: &mut Open, screen: Option<&mut Screen>) {
    let (area, response) = ui.allocate_exact_size(ui.available_size(), Sense::click_and_drag());
    response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Canvas, true, "Viewport"));
    ui.painter().rect_filled(area, 0.0, Color32::from_rgb(34, 37, 44));
    let (Some(drawn), choices) = (&open.drawn, &mut open.choices) else { return };
    let (snapshot, aspect) = (&drawn.snapshot.clone(), area.width().max(1.0) / area.height().max(1.0));

    let is_on_nothing = choices.hovered.is_none() && choices.selected.is_none();
    let wants_framing = std::mem::take(&mut choices.wants_framing)
        || choices.orbit.is_none()
        || (response.double_clicked() && is_on_nothing);
    let orbit = choices.orbit.get_or_insert(Orbit::new(30.0, 16.0));
    if wants_framing {
        orbit.frame(snapshot.outline(), aspect, 0.35);
    }
    let scene = snapshot.subject.loaded.rig.scene();
    let scene_camera = snapshot
        .scene_cameras
        .iter()
        .find(|scene_camera| choices.camera.as_ref() == Some(&scene.node_label(scene_camera.node)));
    let eye = scene_camera.map_or_else(
        || orbit.eye(aspect, snapshot.subject.diagonal as f32),
        |scene_camera| Eye::through(scene_camera, aspect),
    );
    if let Some(screen) = screen {
        screen.paint(ui, area, snapshot, eye);
    }
    let view = View::new(&eye, area);
    labels::paint(&ui.painter_at(area), &view, snapshot);
    if !manipulation::show(ui, &response, open, snapshot, &view) {
        move_camera(ui, &response, &mut open.choices);
    }
    let hint = "Click to select  ·  drag to orbit  ·  right-drag to pan  ·  scroll to zoom";
    ui.painter().text(
        area.right_bottom() + vec2(-10.0, -8.0),
        Align2::RIGHT_BOTTOM,
        hint,
        FontId::proportional(11.0),
        ui.visuals().weak_text_color(),
    );
    if let Some((error, baked)) = snapshot.error.zip(open.baked.as_ref()) {
        legend(ui, area, error / baked.report.tolerance);
    }
}

fn move_camera(ui: &egui::Ui, response: &egui::Response, choices: &mut ViewSettings) {
    let (Some(orbit), area) = (&mut choices.orbit, response.rect) else { return };
    let before = *orbit;
    let drag = glam::Vec2::from(<[f32; 2]>::from(response.drag_delta())) / area.height().max(1.0);
    if response.dragged_by(PointerButton::Primary) && !ui.input(|input| input.modifiers.shift) {
        orbit.turn(drag);
    } else {
        orbit.pan(drag);
    }
    if response.hovered() {
        orbit.zoom(ui.input(|input| input.zoom_delta() * (input.smooth_scroll_delta.y * 0.003).exp()));
    }
    if drag != glam::Vec2::ZERO {
        choices.camera = None;
    }
    if *orbit != before {
        ui.ctx().request_repaint();
    }
}

/// The stops are the shader's.
fn legend(ui: &egui::Ui, area: Rect, worst_fraction: f64) {
    let stops = [[0.03, 0.1, 0.45], [0.03, 0.55, 0.45], [0.9, 0.75, 0.05], [0.9, 0.06, 0.03]]
        .map(|[r, g, b]| Rgba::from_rgb(r, g, b));
    let (painter, corner) = (ui.painter(), area.left_bottom() + vec2(16.0, -34.0));
    for step in 0..60_u8 {
        let (stop, t) = (usize::from(step / 20), f32::from(step % 20) / 20.0);
        let color = stops[stop] * (1.0 - t) + stops[stop + 1] * t;
        painter.rect_filled(
            Rect::from_min_size(corner + vec2(f32::from(step) * 4.0, 0.0), vec2(4.5, 10.0)),
            0.0,
            color,
        );
    }
    let worst = format!("Worst in this frame: {:.0}% of the tolerance", 100.0 * worst_fraction);
    for (offset, anchor, text) in [
        (vec2(0.0, -4.0), Align2::LEFT_BOTTOM, &*worst),
        (vec2(0.0, 12.0), Align2::LEFT_TOP, "0"),
        (vec2(240.0, 12.0), Align2::RIGHT_TOP, "tolerance"),
    ] {
        painter.text(corner + offset, anchor, text, FontId::proportional(12.0), ui.visuals().text_color());
    }
}
