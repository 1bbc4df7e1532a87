//! The parts of the window, one to a file.

mod avars;
mod clips;
mod fields;
mod key_bar;
mod key_notice;
mod key_strip;
mod manipulation;
mod markers;
mod nodes;
mod plot;
mod plot_keys;
mod problem;
mod prompts;
mod report;
mod selection;
mod start;
mod timeline;
mod toolbar;
mod tools;
mod viewport;

use eframe::egui::{self, CentralPanel, Frame, Panel};
pub(super) use viewport::Screen;

use super::state::{Exit, State};
use super::theme::PANEL;

/// One frame of the whole window. With no `screen`, the viewport stays empty.
pub(super) fn show(ui: &mut egui::Ui, state: &mut State, screen: Option<&mut Screen>) {
    state.receive();
    if let Some(file) = ui.input(|input| input.raw.dropped_files.first().map(|file| file.path().to_owned())) {
        state.ask_to_leave(Exit::Open(file));
    }
    if ui.input(|input| input.viewport().close_requested()) && !state.is_quitting {
        ui.ctx().send_viewport_cmd(egui::ViewportCommand::CancelClose);
        state.ask_to_leave(Exit::Quit);
    }
    prompts::show(ui, state);
    let frame = Frame::new().fill(PANEL).inner_margin(10);
    if state.open.is_none() {
        CentralPanel::default().frame(frame).show(ui, |ui| start::show(ui, state));
        return;
    }
    Panel::top("toolbar").frame(frame.inner_margin(egui::vec2(10.0, 7.0))).show(ui, |ui| toolbar::show(ui, state));
    let Some(open) = &mut state.open else { return };
    key_notice::show(ui, open);

    Panel::left("scene").frame(frame).default_size(230.0).size_range(160.0..=480.0).show(ui, |ui| {
        clips::show(ui, open, &mut state.prompt);
        ui.separator();
        nodes::show(ui, open);
    });
    Panel::right("controls").frame(frame).default_size(290.0).size_range(250.0..=520.0).show(ui, |ui| {
        selection::show(ui, open);
        avars::show(ui, open);
        ui.separator();
        report::show(ui, open);
    });
    Panel::bottom("time").frame(frame).resizable(true).default_size(260.0).size_range(200.0..=520.0).show(ui, |ui| {
        timeline::show(ui, open);
        plot::show(ui, open);
    });
    CentralPanel::no_frame().show(ui, |ui| {
        let area = ui.max_rect();
        viewport::show(ui, open, screen);
        tools::show(ui, area, open);
        problem::show(ui, area, open);
    });
    // A number that is being typed is one step too.
    open.sync_keys(ui.input(|input| input.pointer.any_down()) || ui.ctx().text_edit_focused());
    open.request(state.overlays);
    if state.prompt.is_some() && ui.memory(|memory| memory.top_modal_layer().is_none()) {
        ui.ctx().request_repaint();
    }
}

fn pressed(ui: &egui::Ui, key: egui::Key) -> bool {
    pressed_with(ui, egui::Modifiers::NONE, key)
}

/// Whether a key was pressed, other than in a text field or under a prompt.
fn pressed_with(ui: &egui::Ui, modifiers: egui::Modifiers, key: egui::Key) -> bool {
    let is_free = !ui.ctx().text_edit_focused() && ui.memory(|memory| memory.top_modal_layer().is_none());
    is_free && ui.input_mut(|input| input.consume_key(modifiers, key))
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
