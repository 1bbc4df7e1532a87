//! The toolbar: files, display mode, overlays, camera and status.

use eframe::egui::containers::menu::{MenuButton, MenuConfig};
use eframe::egui::{self, Align, Layout};

use super::key_bar;
use crate::app::open::{Open, Status};
use crate::app::state::{Exit, State};
use crate::app::theme::{ERROR, GOOD, KEY};
use crate::snapshot::DisplayMode;

pub(super) fn show(ui: &mut egui::Ui, state: &mut State) {
    ui.horizontal(|ui| {
        let shortcut = |ui: &egui::Ui, key| ui.input_mut(|input| input.consume_key(egui::Modifiers::COMMAND, key));
        if shortcut(ui, egui::Key::Q) {
            state.ask_to_leave(Exit::Quit);
        }
        if ui.button("Open…").on_hover_text("Ctrl+O").clicked() || shortcut(ui, egui::Key::O) {
            state.dialogs.open();
        }
        let is_unsaved = state.editor().is_some_and(|editor| editor.is_unsaved());
        let title = if is_unsaved { egui::RichText::new("Save keys").color(KEY) } else { "Save keys".into() };
        let save = ui.add_enabled(is_unsaved, egui::Button::new(title)).on_hover_text("Ctrl+S");
        if (save.clicked() || shortcut(ui, egui::Key::S)) && is_unsaved {
            state.ask_to_save(None);
        }
        let Some(open) = &mut state.open else { return };
        let export = ui
            .add_enabled(open.baked.is_some(), egui::Button::new("Export…"))
            .on_hover_text("Writes the baked glTF (Ctrl+E)");
        if let Some(subject) = open.subject.clone().filter(|_| export.clicked() || shortcut(ui, egui::Key::E)) {
            state.dialogs.export(&open.file, subject, state.options.clone());
        }
        ui.separator();
        key_bar::history(ui, open);
        ui.separator();
        for (showing, name, hint) in [
            (DisplayMode::Rig, "Rig", "The exact rig"),
            (DisplayMode::Baked, "Baked", "The baked result, played as an engine would"),
            (DisplayMode::Error, "Error", "The distance between the two, as a heat map"),
        ] {
            ui.selectable_value(&mut open.choices.showing, showing, name).on_hover_text(hint);
        }
        ui.separator();
        let stays_open = MenuConfig::new().close_behavior(egui::PopupCloseBehavior::CloseOnClickOutside);
        MenuButton::new("Overlays").config(stays_open).ui(ui, |ui| {
            for (name, is_on) in state.overlays.switches() {
                ui.checkbox(is_on, name[..1].to_uppercase() + &name[1..]);
            }
        });
        cameras(ui, open);
        if ui.button("Frame all").on_hover_text("F").clicked() || super::pressed(ui, egui::Key::F) {
            (open.choices.wants_framing, open.choices.camera) = (true, None);
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| status(ui, &open.status));
    });
}

fn cameras(ui: &mut egui::Ui, open: &mut Open) {
    const FREE: &str = "Orbit camera";
    let Some(snapshot) =
        open.drawn.as_ref().map(|drawn| &drawn.snapshot).filter(|snapshot| !snapshot.scene_cameras.is_empty())
    else {
        return;
    };
    let chosen = &mut open.choices.camera;
    egui::ComboBox::from_id_salt("camera").selected_text(chosen.as_deref().unwrap_or(FREE)).show_ui(ui, |ui| {
        ui.selectable_value(chosen, None, FREE);
        for label in snapshot
            .scene_cameras
            .iter()
            .map(|scene_camera| snapshot.subject.loaded.rig.scene().node_label(scene_camera.node))
        {
            ui.selectable_value(chosen, Some(label.clone()), label);
        }
    });
}

fn status(ui: &mut egui::Ui, status: &Status) {
    let (color, text) = match status {
        Status::Running => (ui.visuals().text_color(), "Running…".into()),
        Status::Baking => (ui.visuals().text_color(), "Baking…".into()),
        Status::Baked(took) => (GOOD, format!("Baked in {} ms", took.as_millis())),
        Status::Exported(output) => (GOOD, format!("Wrote {}", output.file_name().unwrap_or_default().display())),
        Status::Failed => (ERROR, "Failed".into()),
    };
    ui.add(egui::Label::new(egui::RichText::new(text).color(color)).truncate());
}
