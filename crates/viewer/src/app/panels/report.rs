//! The bake report.

use eframe::egui::{self, RichText, ScrollArea};
use rigbake_files::plain_text;

use crate::app::open::{Open, Status};
use crate::app::theme::{WARNING, heading};

pub(super) fn show(ui: &mut egui::Ui, open: &Open) {
    heading(ui, "Bake report");
    let Some(report) = open.baked.as_ref().map(|baked| &baked.report) else {
        ui.weak(if open.status == Status::Failed {
            "There is no bake until the error is mended."
        } else {
            "On its way…"
        });
        return;
    };
    let percent = |length: f64| format!("{:.4}%", 100.0 * length / report.diagonal);
    let table = |ui: &mut egui::Ui, title: &str, rows: Vec<(&str, String)>| {
        ui.add(egui::Label::new(plain_text(title)).truncate());
        for (name, value) in rows {
            let (line, _) = ui.allocate_exact_size(egui::vec2(ui.available_width(), 13.0), egui::Sense::hover());
            let columns = [
                (line.with_max_x(line.left() + 104.0), RichText::new(name).weak()),
                (line.with_min_x(line.left() + 104.0), value.into()),
            ];
            for (column, text) in columns {
                ui.new_child(egui::UiBuilder::new().max_rect(column)).add(egui::Label::new(text).truncate());
            }
        }
        ui.add_space(6.0);
    };
    ScrollArea::vertical().id_salt("report").auto_shrink(false).show(ui, |ui| {
        let kilobytes = |bytes: usize| format!("{:.1} kB", bytes as f64 / 1e3);
        let whole = vec![
            ("Measured error", percent(report.error)),
            ("Tolerance", percent(report.tolerance)),
            ("Engine", report.engine.into()),
            ("Animation data", kilobytes(report.clips.iter().map(|clip| clip.bytes).sum())),
        ];
        table(ui, "All clips", whole);
        if let Some(clip) = open.choices.clip.and_then(|clip| report.clips.get(clip)) {
            let mut rows = vec![
                ("Error", percent(clip.error)),
                ("Keys", format!("{} in {} channels", clip.keys, clip.channels)),
                ("Size", kilobytes(clip.bytes)),
            ];
            rows.extend(
                clip.worst
                    .iter()
                    .map(|worst| ("Worst at", format!("{}, frame {}", plain_text(&worst.node), worst.frame))),
            );
            rows.extend(clip.seam.map(|seam| ("Loop seam", percent(seam))));
            table(ui, &format!("Clip {}", clip.name), rows);
        }
        for mesh in &report.meshes {
            let rows = vec![
                ("Baked as", mesh.method.into()),
                ("On the card", kilobytes(mesh.gpu_bytes)),
                ("Morph targets", mesh.targets.to_string()),
                ("Error", percent(mesh.error)),
                ("Normals", format!("within {:.1}°", mesh.normal_degrees)),
            ];
            table(ui, &format!("Mesh {}", mesh.node), rows);
        }
        for warning in &report.warnings {
            let location = warning.origin.as_ref().map(|origin| format!("Line {}: ", origin.line)).unwrap_or_default();
            ui.label(RichText::new(plain_text(&(location + &warning.message))).color(WARNING).small())
                .on_hover_text(&warning.help);
        }
        for note in &report.notes {
            ui.label(RichText::new(plain_text(note)).weak().small());
        }
    });
}
