//! The node tree, with its filter.

use std::collections::BTreeSet;

use eframe::egui::{self, ScrollArea};

use super::{ROW_HEIGHT, row};
use crate::app::state::{Open, Plotted};
use crate::app::theme::heading;

pub(super) fn show(ui: &mut egui::Ui, open: &mut Open) {
    heading(ui, "Nodes");
    let (Some(subject), choices) = (&open.subject, &mut open.choices) else { return };
    ui.add(egui::TextEdit::singleline(&mut choices.node_filter).hint_text("Filter").desired_width(f32::INFINITY));
    let (rig, filter) = (&subject.loaded.rig, choices.node_filter.to_lowercase());
    let scene = rig.scene();
    let matches = |node: &&usize| filter.is_empty() || scene.node_label(**node).to_lowercase().contains(&filter);
    let listed: Vec<_> = rig
        .hierarchy()
        .order()
        .iter()
        .filter(matches)
        .copied()
        .filter(|&node| !subject.loaded.is_removed(node) && !subject.loaded.helpers.contains(&node))
        .collect();
    let rigged: BTreeSet<_> =
        rig.blueprint().constraints.iter().chain(&rig.blueprint().deformers).map(|entry| entry.node).collect();

    ui.spacing_mut().item_spacing.y = 1.0;
    ScrollArea::vertical().id_salt("nodes").auto_shrink(false).show_rows(ui, ROW_HEIGHT, listed.len(), |ui, rows| {
        for &index in &listed[rows] {
            let node = &scene.nodes[index];
            let sorts = [
                (subject.loaded.controls.contains_key(&index), "control"),
                (rigged.contains(&index), "rigged"),
                (node.mesh.is_some(), "mesh"),
                (node.camera.is_some(), "camera"),
                (node.light.is_some(), "light"),
                (node.is_locator, "locator"),
            ];
            let note = sorts.into_iter().find(|(applies, _)| *applies).map_or("", |(_, sort)| sort);
            let depth = if filter.is_empty() { scene.lineage(index).skip(1).take(12).count() } else { 0 };
            let (is_selected, label) = (choices.selected == Some(index), scene.node_label(index));
            let response =
                row(ui, is_selected, 7.0 * depth as f32, &label, note).on_hover_text(format!("{label} (node {index})"));
            if response.clicked() {
                choices.selected = (!is_selected).then_some(index);
                if !is_selected && !matches!(choices.plotted, Some(Plotted::Channel(_))) {
                    choices.plotted = Some(Plotted::Channel(1));
                }
            }
        }
    });
}
