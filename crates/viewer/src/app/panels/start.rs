//! The screen shown before a file is open.

use eframe::egui::{self, RichText};

use crate::app::state::State;
use crate::app::theme::{ACCENT, WARNING};

pub(super) fn show(ui: &mut egui::Ui, state: &State) {
    let is_hovering = ui.input(|input| !input.raw.hovered_files.is_empty());
    let border = if is_hovering { ACCENT } else { ui.visuals().widgets.inactive.bg_fill };
    let card = egui::Rect::from_center_size(ui.max_rect().center(), egui::vec2(520.0, 300.0));
    ui.painter().rect_stroke(card, 14.0, (1.5, border), egui::StrokeKind::Inside);
    ui.vertical_centered(|ui| {
        ui.add_space(card.top() - ui.cursor().top() + 44.0);
        ui.label(RichText::new("Rigbake").size(38.0).strong());
        ui.label(RichText::new("Drop a Lua script or a glTF model here").size(16.0));
        ui.add_space(22.0);
        if ui.add(egui::Button::new(RichText::new("Open…").size(16.0)).min_size(egui::vec2(130.0, 34.0))).clicked() {
            state.dialogs.open();
        }
        if state.lacks_dialogs {
            ui.colored_label(WARNING, "This desktop has no file dialog. Drop a file here instead.");
        }
        ui.add_space(26.0);
        ui.weak("Every save shows at once. To start a script for a model:");
        ui.monospace("rigbake init model.glb");
    });
}
