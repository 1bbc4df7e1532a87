//! The graph of an avar or a channel of the selection over the clip.

use eframe::egui::{self, RichText};
use egui_plot::{Line, Plot, VLine};

use super::plot_keys;
use crate::app::open::{CHANNELS, Open, Plotted};
use crate::app::theme::{ACCENT, LANES};

pub(super) fn show(ui: &mut egui::Ui, open: &mut Open) {
    let (time, series) = (open.time(), open.drawn.as_ref().map(|drawn| drawn.series.clone()).unwrap_or_default());
    let choices = &mut open.choices;
    choices.plotted_lane.take_if(|lane| series.len() == 1 || (*lane >= series.len() && !series.is_empty()));
    ui.horizontal(|ui| {
        if let Some(Plotted::Avar(name)) = choices.plotted.as_ref().filter(|_| !series.is_empty()) {
            ui.label(format!("Plot of {}", rigbake_files::plain_text(name)));
        }
        match open.subject.as_ref().zip(choices.selected) {
            Some((subject, item)) => {
                ui.weak(subject.label(item));
                for (channel, (name, ..)) in CHANNELS.iter().enumerate().filter(|_| item.node().is_some()) {
                    ui.selectable_value(&mut choices.plotted, Some(Plotted::Channel(channel)), *name);
                }
            }
            None if series.is_empty() => drop(ui.weak("Choose an avar or a node to plot it.")),
            None => {}
        }
        for (lane, name) in ["x", "y", "z", "w"].into_iter().enumerate().take(series.len()).filter(|_| series.len() > 1)
        {
            let is_alone = choices.plotted_lane == Some(lane);
            if ui
                .selectable_label(is_alone, RichText::new(name).color(LANES[lane]))
                .on_hover_text("Plot this alone")
                .clicked()
            {
                choices.plotted_lane = (!is_alone).then_some(lane);
            }
        }
    });
    let lanes = (0..series.len()).filter(|lane| choices.plotted_lane.is_none_or(|alone| alone == *lane));
    let lanes: Vec<_> = lanes.map(|lane| (lane, if series.len() == 1 { ACCENT } else { LANES[lane] })).collect();
    let plot = Plot::new("plot")
        .allow_zoom(false)
        .allow_drag(false)
        .allow_scroll(false)
        .allow_boxed_zoom(false)
        .allow_axis_zoom_drag(false)
        .show_axes([false, true]);
    let duration = open.clip().map_or(1.0, |clip| clip.duration);
    let shown = plot
        .include_x(0.0)
        .include_x(duration)
        .set_margin_fraction(egui::vec2(0.01, 0.15))
        .show_grid([false, !series.is_empty()])
        .show(ui, |plot| {
            lanes
                .iter()
                .for_each(|&(lane, color)| plot.line(Line::new("", series[lane].clone()).color(color).width(1.6)));
            plot.vline(VLine::new("", time).color(ACCENT.gamma_multiply(0.6)));
        });
    plot_keys::show(ui, open, &shown.transform, &series, &lanes);
}
