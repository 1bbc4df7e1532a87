//! The panel for the selection: its transform, and what acts on it.

use eframe::egui::{self, Align, Layout, RichText, ScrollArea};
use rigbake_files::plain_text;
use rigbake_host::Key;
use rigbake_rig::StackEntry;

use super::fields::{key_button, triple};
use crate::app::keying::{KeyEdits, key_line};
use crate::app::loader::line_at;
use crate::app::open::Open;
use crate::snapshot::{Selected, Subject};

pub(super) fn show(ui: &mut egui::Ui, open: &mut Open) {
    let Some(snapshot) = open.drawn.as_ref().map(|drawn| drawn.snapshot.clone()) else { return };
    let (Some(selected), subject) = (&snapshot.selected, &snapshot.subject) else { return };
    ui.horizontal(|ui| {
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let hint = "Its keys in this clip and what has been moved, or else its whole pose";
            if ui.button("Copy as Lua").on_hover_text(hint).clicked() {
                ui.ctx().copy_text(as_lua(open, selected));
            }
            let name = egui::Label::new(RichText::new(subject.label(selected.item)).strong().size(14.0));
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| ui.add(name.truncate()));
        });
    });
    let speeds = [subject.diagonal / 1000.0 / selected.parent.x_axis.length().max(1e-9), 0.0, 0.005];
    for ((&(slot, own), name), speed) in selected.values.iter().zip(["position", "rotation", "scale"]).zip(speeds) {
        let Some(target) = open.target(slot) else { continue };
        let value = open.value_of(&target, own);
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 3.0;
            key_button(ui, open, name, target.clone(), value);
            ui.allocate_ui_with_layout(egui::vec2(50.0, 20.0), Layout::left_to_right(Align::Center), |ui| {
                ui.set_min_width(50.0);
                ui.weak(name);
            });
            triple(ui, value, speed).into_iter().for_each(|edited| open.pose(target.clone(), edited));
        });
    }
    let [x, y, z] = selected.position.to_array().map(|lane| (lane * 1e3).round() / 1e3 + 0.0);
    ui.weak(format!("In the world at {x}, {y}, {z}"));
    selected.item.node().into_iter().for_each(|node| stacks(ui, subject, node));
    ui.separator();
}

/// The constraints and deformers that are on a node or are given it, each with its line of the script.
fn stacks(ui: &mut egui::Ui, subject: &Subject, node: usize) {
    let (blueprint, scene) = (subject.loaded.rig.blueprint(), subject.loaded.rig.scene());
    // A control acts through the unseen locators below it.
    let is_its = |other: usize| {
        scene.lineage(other).find(|above| *above == node || !subject.loaded.helpers.contains(above)) == Some(node)
    };
    let concerns = |entry: &&StackEntry| entry.node == node || entry.configured.nodes().into_iter().any(is_its);
    ScrollArea::vertical().id_salt("stacks").max_height(84.0).auto_shrink([false, true]).show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 1.0;
        for entry in blueprint.constraints.iter().chain(&blueprint.deformers).filter(concerns).take(100) {
            let owner =
                if entry.node == node { String::new() } else { format!(" on {}", scene.node_label(entry.node)) };
            let line = entry
                .origin
                .as_ref()
                .map(|origin| format!("{}:{}", origin.file.file_name().unwrap_or_default().display(), origin.line));
            let row =
                super::row(ui, false, 0.0, &format!("{}{owner}", entry.configured.name()), &line.unwrap_or_default());
            row.on_hover_ui(|ui| {
                _ = ui.monospace(plain_text(&entry.origin.as_ref().and_then(line_at).unwrap_or_default()))
            });
        }
    });
}

fn as_lua(open: &Open, selected: &Selected) -> String {
    let (Some(editor), place) = (&open.editor, open.place()) else { return String::new() };
    let (clip, mut keys) = (place.clip.unwrap_or("Clip".into()), (**editor.keys()).clone());
    let values: Vec<_> = selected.values.iter().filter_map(|&(slot, own)| Some((open.target(slot)?, own))).collect();
    let is_moved = |target| editor.unkeyed().contains_key(target);
    let is_plain = values.iter().all(|(target, _)| !is_moved(target) && keys.track(&clip, target).is_empty());
    for (target, own) in values.iter().filter(|(target, _)| is_plain || is_moved(target)) {
        keys.set_key(&clip, target, place.time, &Key::numbers_of(open.value_of(target, *own)));
    }
    let keyed = values.iter().filter(|(target, _)| !keys.track(&clip, target).is_empty());
    keyed.map(|(target, own)| key_line(&clip, target, own.value_type(), keys.track(&clip, target))).collect()
}
