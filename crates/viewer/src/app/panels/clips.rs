//! The list of clips.

use eframe::egui::{self, ScrollArea};

use super::{ROW_HEIGHT, row};
use crate::app::state::Open;
use crate::app::theme::heading;

pub(super) fn show(ui: &mut egui::Ui, open: &mut Open) {
    heading(ui, "Clips");
    let clips = open.subject.as_ref().map_or(&[][..], |subject| subject.loaded.rig.clips());
    if clips.is_empty() {
        ui.weak("None yet. scene:add_clip makes one.");
    }
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.y = 1.0;
        ScrollArea::vertical().id_salt("clips").max_height(ui.available_height() * 0.38).show_rows(
            ui,
            ROW_HEIGHT,
            clips.len(),
            |ui, rows| {
                for index in rows {
                    if row(
                        ui,
                        open.choices.clip == Some(index),
                        0.0,
                        &clips[index].label,
                        &format!("{:.2} s", clips[index].duration),
                    )
                    .clicked()
                    {
                        (open.choices.clip, open.choices.time) = (Some(index), 0.0);
                    }
                }
            },
        );
    });
}
