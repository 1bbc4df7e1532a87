//! The names of joints, controls and locators, in the window and in pictures.

use eframe::egui::{self, Color32, FontId, Painter, Rect, epaint, vec2};
use image::{Pixel, RgbaImage};

use super::{Eye, View};
use crate::snapshot::{Snapshot, Sort};

/// More would cover the picture.
const MOST_LABELS: usize = 200;

/// A name that would cover an earlier one is left out, so controls come before joints.
pub(crate) fn paint(painter: &Painter, view: &View, snapshot: &Snapshot) {
    let mut taken: Vec<Rect> = Vec::new();
    for marker in snapshot.markers.iter().filter(|marker| snapshot.overlays.names && marker.sort != Sort::Point) {
        let is_free = |at: &egui::Pos2| view.area.contains(*at) && taken.iter().all(|taken| !taken.contains(*at));
        let corner = view.project(marker.position).map(|at| at + vec2(6.0, -7.0));
        let Some(corner) = corner.filter(is_free).filter(|_| taken.len() < MOST_LABELS) else { continue };
        let color = if marker.sort == Sort::Joint {
            Color32::from_rgb(205, 228, 255)
        } else {
            Color32::from_rgb(255, 228, 150)
        };
        let text = painter.layout_no_wrap(snapshot.subject.label(marker.item), FontId::proportional(11.0), color);
        let place = Rect::from_min_size(corner, text.size()).expand2(vec2(2.0, 0.0));
        if taken.iter().all(|taken| !taken.intersects(place)) {
            // A plain quad, which `stamp` can draw.
            let mut backing = egui::Mesh::default();
            backing.add_colored_rect(place, Color32::from_black_alpha(150));
            painter.add(backing);
            painter.galley(corner, text, color);
            taken.push(place);
        }
    }
}

/// Draws them into a finished picture. All that [`paint`] makes is upright quads over the font's texture.
pub(crate) fn stamp(picture: &mut RgbaImage, eye: &Eye, snapshot: &Snapshot) {
    if !snapshot.overlays.names {
        return;
    }
    let (context, (width, height)) = (egui::Context::default(), picture.dimensions());
    let area = Rect::from_min_size(egui::Pos2::ZERO, vec2(width as f32, height as f32));
    let input = egui::RawInput { screen_rect: Some(area), ..Default::default() };
    let mut output = context.run_ui(input, |ui| paint(ui.painter(), &View::new(eye, area), snapshot));
    output.textures_delta.clear();
    let font = context.fonts(|fonts| fonts.image());
    for clipped in context.tessellate(std::mem::take(&mut output.shapes), 1.0) {
        let epaint::Primitive::Mesh(mesh) = clipped.primitive else { continue };
        for [first, .., last] in mesh.vertices.as_chunks::<4>().0 {
            let span =
                |axis: usize, side: u32| first.pos[axis].round() as u32..(last.pos[axis].round() as u32).min(side);
            for (x, y) in span(1, height).flat_map(|y| span(0, width).map(move |x| (x, y))) {
                let t = (egui::pos2(x as f32 + 0.5, y as f32 + 0.5) - first.pos) / (last.pos - first.pos);
                let uv = first.uv + t * (last.uv - first.uv);
                let [u, v] = [0, 1].map(|axis| ((uv[axis] * font.size[axis] as f32) as usize).min(font.size[axis] - 1));
                let color = first.color.gamma_multiply_u8(font[(u, v)].a());
                picture.get_pixel_mut(x, y).blend(&color.to_srgba_unmultiplied().into());
            }
        }
    }
}
