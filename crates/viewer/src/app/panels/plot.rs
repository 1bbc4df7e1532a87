//! The graph of an avar or a node's channel over the clip.

use eframe::egui;
use egui_plot::{Line, Plot, VLine};

use crate::app::state::{CHANNELS, Open, Plotted};
use crate::app::theme::{ACCENT, LANES};

pub(super) fn show(ui: &mut egui::Ui, open: &mut Open) {
    let (time, series) = (open.time(), open.drawn.as_ref().map(|drawn| drawn.series.clone()).unwrap_or_default());
    ui.horizontal(|ui| {
        if let Some(Plotted::Avar(name)) = open.choices.plotted.as_ref().filter(|_| !series.is_empty()) {
            ui.label(format!("Plot of {}", rigbake_files::plain_text(name)));
        }
        match open.subject.as_ref().zip(open.choices.selected) {
            Some((subject, node)) => {
                ui.weak(rigbake_files::plain_text(&subject.loaded.rig.scene().node_label(node)));
                for (channel, (name, ..)) in CHANNELS.iter().enumerate() {
                    ui.selectable_value(&mut open.choices.plotted, Some(Plotted::Channel(channel)), *name);
                }
            }
            None if series.is_empty() => drop(ui.weak("Choose an avar or a node to plot it.")),
            None => {}
        }
        for (name, color) in ["x", "y", "z", "w"].into_iter().zip(LANES).take(series.len()).filter(|_| series.len() > 1)
        {
            ui.colored_label(color, name);
        }
    });
    let plot = Plot::new("plot")
        .allow_zoom(false)
        .allow_drag(false)
        .allow_scroll(false)
        .allow_boxed_zoom(false)
        .show_axes([false, true]);
    let duration = open.clip().map_or(1.0, |clip| clip.duration);
    plot.include_x(0.0)
        .include_x(duration)
        .set_margin_fraction(egui::vec2(0.005, 0.1))
        .show_grid([false, !series.is_empty()])
        .show(ui, |plot| {
            for (lane, color) in series.iter().zip(LANES) {
                plot.line(Line::new("", lane.clone()).color(if series.len() == 1 { ACCENT } else { color }).width(1.6));
            }
            plot.vline(VLine::new("", time).color(ACCENT.gamma_multiply(0.6)));
        });
}
