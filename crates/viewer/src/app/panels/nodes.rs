//! The node tree, with its filter.

use std::collections::BTreeSet;

use eframe::egui::{self, ScrollArea};

use super::{ROW_HEIGHT, row};
use crate::app::open::Open;
use crate::app::theme::heading;
use crate::snapshot::Item;

pub(super) fn show(ui: &mut egui::Ui, open: &mut Open) {
    heading(ui, "Nodes");
    let (Some(subject), choices) = (&open.subject, &mut open.choices) else { return };
    let revealed = choices.selected.and_then(Item::node).filter(|_| std::mem::take(&mut choices.wants_revealing));
    if revealed.is_some_and(|node| {
        !subject.label(Item::Node(node)).to_lowercase().contains(&choices.node_filter.to_lowercase())
    }) {
        choices.node_filter.clear();
    }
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
    let mut list = ScrollArea::vertical().id_salt("nodes").auto_shrink(false);
    if let Some(row) = listed.iter().position(|&node| Some(node) == revealed) {
        list = list
            .vertical_scroll_offset(((row as f32 + 0.5) * (ROW_HEIGHT + 1.0) - ui.available_height() / 2.0).max(0.0));
    }
    list.show_rows(ui, ROW_HEIGHT, listed.len(), |ui, rows| {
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
            let depth = if filter.is_empty() {
                scene
                    .lineage(index)
                    .skip(1)
                    .take(24)
                    .filter(|above| !subject.loaded.helpers.contains(above))
                    .take(12)
                    .count()
            } else {
                0
            };
            let (is_selected, label) = (choices.selected == Some(Item::Node(index)), scene.node_label(index));
            let response =
                row(ui, is_selected, 7.0 * depth as f32, &label, note).on_hover_text(format!("{label} (node {index})"));
            if response.clicked() {
                choices.select((!is_selected).then_some(Item::Node(index)));
            }
        }
    });
}
