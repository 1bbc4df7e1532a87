//! The error card.

use eframe::egui::{self, Color32, Frame, RichText};
use rigbake_files::plain_text;

use crate::app::loader::Problem;
use crate::app::open::Open;
use crate::app::theme::{ERROR, WELL};

/// A card over the top of the viewport, which goes on showing the last good rig.
pub(super) fn show(ui: &mut egui::Ui, viewport: egui::Rect, open: &Open) {
    let Some(Problem { fault, line }) = open.problem.as_ref().or(open.frame_problem.as_ref()) else { return };
    let card = Frame::new()
        .fill(Color32::from_rgba_unmultiplied(44, 24, 27, 242))
        .stroke((1.0, ERROR))
        .corner_radius(8)
        .inner_margin(12);
    card.show(
        &mut ui.new_child(egui::UiBuilder::new().max_rect(viewport.shrink(14.0).with_min_y(viewport.top() + 48.0))),
        |ui| {
            ui.set_width(ui.available_width());
            ui.style_mut().interaction.selectable_labels = true;
            let location = fault.origin.as_ref().map_or_else(|| open.file.display().to_string(), ToString::to_string);
            ui.label(RichText::new(plain_text(&location)).monospace().color(ERROR));
            ui.label(RichText::new(plain_text(&fault.message)).strong().size(14.5));
            if let Some(line) = line {
                Frame::new().fill(WELL).corner_radius(4).inner_margin(6).show(ui, |ui| ui.monospace(plain_text(line)));
            }
            ui.label(plain_text(&fault.help));
        },
    );
}
