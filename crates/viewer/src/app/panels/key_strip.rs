//! The strip under the scrub bar that shows keys, and lets them be dragged.

use std::collections::BTreeMap;

use eframe::egui::{self, Align2, Color32, FontId, Rect, Sense, pos2, vec2};
use rigbake_rig::RigClip;

use super::fields::diamond;
use crate::app::keying::{Frame, KeyEdits};
use crate::app::open::Open;
use crate::app::posing::nearest_frame;
use crate::app::theme::{ACCENT, KEY, WELL};

/// `track` is the range of x over which the clip runs.
pub(super) fn show(ui: &mut egui::Ui, open: &mut Open, clip: &RigClip, track: egui::Rangef) {
    let (strip, _) = ui.allocate_exact_size(vec2(ui.available_width(), 18.0), Sense::hover());
    let x_of = |time: f64| track.min + track.span() * (time / clip.duration.max(1e-9)).min(1.0) as f32;
    let (painter, weak) = (ui.painter_at(strip), ui.visuals().weak_text_color());
    painter.rect_filled(strip, 4.0, WELL);
    painter.vline(x_of(open.time()), strip.y_range(), (1.0, ACCENT));
    let (Some((focus, title)), Some(editor)) = (open.focus(), &mut open.editor) else { return };
    let tracks = editor.keys().clips.get(&focus.clip).into_iter().flat_map(|clip| &clip.tracks);
    // By frame, the time of a key of the tracks that are edited. Those of the others are only ticks.
    let mut frames = BTreeMap::new();
    for (target, key) in tracks.flat_map(|(target, keys)| keys.iter().map(move |key| (target, key))) {
        if focus.targets.contains(target) {
            frames.insert(nearest_frame(clip, key.time), key.time);
        }
        painter.circle_filled(pos2(x_of(key.time), strip.center().y), 2.0, weak);
    }
    if frames.is_empty() {
        painter.text(
            strip.center(),
            Align2::CENTER_CENTER,
            format!("No keys have been set here for {title}"),
            FontId::proportional(11.0),
            weak,
        );
    }
    for (frame, time) in frames {
        let mut center = pos2(x_of(time), strip.center().y);
        let id = ui.scope_id().with(("key", frame));
        let response = ui.interact(Rect::from_center_size(center, vec2(13.0, 18.0)), id, Sense::click_and_drag());
        let label = format!("Key of {title} at frame {frame}");
        response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Button, true, &label));
        let dragged_to = response.interact_pointer_pos().filter(|_| response.dragged() || response.drag_stopped());
        let landing = dragged_to
            .map(|pointer| nearest_frame(clip, f64::from((pointer.x - track.min) / track.span()) * clip.duration));
        if let Some(shown) = landing.or(response.clicked().then_some(frame)).map(|frame| clip.frame_time(frame)) {
            (open.choices.time, open.choices.is_playing, center.x) = (shown, false, x_of(shown));
        }
        if let Some(landing) = landing.filter(|landing| response.drag_stopped() && *landing != frame) {
            editor.edit(|keys| keys.move_keys(&Frame { time, ..focus.clone() }, clip.frame_time(landing)));
        }
        let is_current = landing.is_some() || frame == nearest_frame(clip, focus.time);
        painter.add(diamond(
            center,
            if response.hovered() { 7.5 } else { 6.0 },
            if is_current { Color32::WHITE } else { KEY },
            WELL,
        ));
        response.on_hover_text(label);
    }
}
