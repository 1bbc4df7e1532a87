//! The choice of gizmo, over the corner of the viewport.

use eframe::egui::{self, Frame, Key};

use super::pressed;
use crate::app::gizmo::Tool;
use crate::app::open::{Open, Plotted};
use crate::app::theme::PANEL;

pub(super) fn show(ui: &mut egui::Ui, viewport: egui::Rect, open: &mut Open) {
    let (choices, card) =
        (&mut open.choices, Frame::new().fill(PANEL.gamma_multiply(0.9)).corner_radius(6).inner_margin(4));
    card.show(&mut ui.new_child(egui::UiBuilder::new().max_rect(viewport.shrink(8.0))), |ui| {
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 3.0;
            for (tool, name, key) in
                [(Tool::Move, "Move", Key::W), (Tool::Rotate, "Rotate", Key::E), (Tool::Scale, "Scale", Key::R)]
            {
                if ui.selectable_label(choices.tools.tool == tool, name).on_hover_text(key.name()).clicked()
                    || pressed(ui, key)
                {
                    choices.tools.tool = tool;
                    choices.plotted =
                        choices.selected.map(|_| Plotted::Channel(tool as usize)).or(choices.plotted.take());
                }
            }
            ui.separator();
            let tools = &mut choices.tools;
            ui.toggle_value(&mut tools.is_local, "Local").on_hover_text("Along its own axes, and not the world's (L)");
            tools.is_local ^= pressed(ui, Key::L);
            ui.toggle_value(&mut tools.snaps, "Snap")
                .on_hover_text("In round steps. Ctrl does the opposite during a drag");
        });
    });
}
