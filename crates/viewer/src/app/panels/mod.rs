//! The parts of the window, one to a file.

mod avars;
mod clips;
mod markers;
mod nodes;
mod plot;
mod problem;
mod report;
mod start;
mod timeline;
mod toolbar;
mod viewport;

use eframe::egui::{self, CentralPanel, Frame, Panel};
pub(super) use viewport::Screen;

use super::state::State;
use super::theme::PANEL;

/// One frame of the whole window. With no `screen`, the viewport stays empty.
pub(super) fn show(ui: &mut egui::Ui, state: &mut State, screen: Option<&mut Screen>) {
    state.receive();
    if let Some(file) = ui.input(|input| input.raw.dropped_files.first().map(|file| file.path().to_owned())) {
        state.open(file);
    }
    let frame = Frame::new().fill(PANEL).inner_margin(10);
    if state.open.is_none() {
        CentralPanel::default().frame(frame).show(ui, |ui| start::show(ui, state));
        return;
    }
    Panel::top("toolbar").frame(frame.inner_margin(egui::vec2(10.0, 7.0))).show(ui, |ui| toolbar::show(ui, state));
    let Some(open) = &mut state.open else { return };

    Panel::left("scene").frame(frame).default_size(230.0).size_range(160.0..=480.0).show(ui, |ui| {
        clips::show(ui, open);
        ui.separator();
        nodes::show(ui, open);
    });
    Panel::right("controls").frame(frame).default_size(290.0).size_range(250.0..=520.0).show(ui, |ui| {
        avars::show(ui, open);
        ui.separator();
        report::show(ui, open);
    });
    Panel::bottom("time").frame(frame).resizable(true).default_size(225.0).size_range(150.0..=480.0).show(ui, |ui| {
        timeline::show(ui, open);
        plot::show(ui, open);
    });
    CentralPanel::no_frame().show(ui, |ui| {
        let area = ui.max_rect();
        viewport::show(ui, open, screen);
        problem::show(ui, area, open);
    });
    open.request(state.overlays);
}

/// Whether a key was pressed, other than in a text field.
fn pressed(ui: &egui::Ui, key: egui::Key) -> bool {
    !ui.ctx().text_edit_focused() && ui.input_mut(|input| input.consume_key(egui::Modifiers::NONE, key))
}

/// A row of a list: as wide as the panel, with a weak note at its right.
fn row(ui: &mut egui::Ui, is_selected: bool, indent: f32, name: &str, note: &str) -> egui::Response {
    let name = rigbake_files::plain_text(name).replace('\n', " ");
    let laid_out = ui.horizontal(|ui| {
        ui.add_space(indent);
        let button = egui::Button::selectable(is_selected, name).right_text(egui::RichText::new(note).small().weak());
        ui.add(button.truncate().min_size(egui::vec2(ui.available_width(), ROW_HEIGHT)))
    });
    laid_out.inner
}

const ROW_HEIGHT: f32 = 21.0;
