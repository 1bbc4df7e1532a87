//! The strip under the scrub bar: a clip's events, and when each foot is planted.

use eframe::egui::{self, Color32, Rect, Sense, pos2, vec2};
use rigbake_rig::RigClip;

use crate::app::theme::{ACCENT, WELL};

const ROW: f32 = 7.0;
const EVENT: Color32 = Color32::from_rgb(240, 200, 90);
/// The first foot, which is a humanoid's left, and the second.
const FEET: [Color32; 2] = [Color32::from_rgb(90, 160, 240), Color32::from_rgb(235, 110, 100)];

/// `contacts` has each foot's spans. `x_of` gives the place of a time. Gives the time of an event that was clicked.
pub(super) fn show(
    ui: &mut egui::Ui,
    clip: &RigClip,
    contacts: &[Vec<[f64; 2]>],
    time: f64,
    x_of: impl Fn(f64) -> f32,
) -> Option<f64> {
    let events_height = if clip.events().is_empty() { 0.0 } else { 2.0 * ROW };
    let height = events_height + ROW * contacts.len() as f32;
    if height == 0.0 {
        return None;
    }
    let (strip, _) = ui.allocate_exact_size(vec2(ui.available_width(), height + 2.0), Sense::hover());
    let painter = ui.painter_at(strip);
    painter.rect_filled(strip, 4.0, WELL);
    let marker = |rect: Rect, id: (usize, usize, usize), label: String| {
        let response = ui.interact(rect, ui.scope_id().with(id), Sense::click());
        response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Button, true, &label));
        response.on_hover_text(label).clicked()
    };
    let mut clicked = None;
    for (foot, spans) in contacts.iter().enumerate() {
        let top = strip.top() + events_height + ROW * foot as f32 + 2.0;
        for (index, &[from, to]) in spans.iter().enumerate() {
            // In a loop, a contact may run on into the next round.
            let parts =
                [[from, to.min(clip.duration)], [0.0, to - clip.duration]].into_iter().filter(|[from, to]| from < to);
            for (part, [start, end]) in parts.enumerate() {
                let rect = Rect::from_min_max(pos2(x_of(start), top), pos2(x_of(end), top + ROW - 2.0));
                painter.rect_filled(rect, 2.0, FEET[foot % 2]);
                if marker(
                    rect,
                    (foot + 1, index, part),
                    format!("Foot {} is planted from {from:.2} s to {to:.2} s", foot + 1),
                ) {
                    clicked = Some(from);
                }
            }
        }
    }
    for (index, event) in clip.events().iter().enumerate() {
        let center = pos2(x_of(event.time.clamp(0.0, clip.duration)), strip.top() + ROW + 1.0);
        let corners = [vec2(0.0, -5.0), vec2(5.0, 0.0), vec2(0.0, 5.0), vec2(-5.0, 0.0)].map(|offset| center + offset);
        painter.add(egui::Shape::convex_polygon(corners.into(), EVENT, egui::Stroke::NONE));
        if marker(
            Rect::from_center_size(center, vec2(12.0, 12.0)),
            (0, index, 0),
            format!("{} at {:.2} s", event.label(), event.time),
        ) {
            clicked = Some(event.time.clamp(0.0, clip.duration));
        }
    }
    painter.vline(x_of(time), strip.y_range(), (1.0, ACCENT));
    clicked
}
