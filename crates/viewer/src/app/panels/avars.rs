//! The controls that hold avars at chosen values.

use eframe::egui::{self, Align, Layout, ScrollArea, Slider};
use glam::DVec4;
use rigbake_host::KeyTarget;
use rigbake_rig::{Role, Value, Variable};

use super::fields::{key_button, triple};
use crate::app::open::{Open, Plotted};
use crate::app::theme::{WARNING, heading};
use crate::snapshot::DisplayMode;

pub(super) fn show(ui: &mut egui::Ui, open: &mut Open) {
    let (choices, snapshot) = (&mut open.choices, open.drawn.as_ref().map(|drawn| drawn.snapshot.clone()));
    let variables = snapshot
        .iter()
        .flat_map(|snapshot| snapshot.subject.loaded.rig.blueprint().variables.iter().zip(&snapshot.variables));
    let avars = variables.filter(|(variable, _)| variable.role == Role::Avar);
    let avars: Vec<_> = avars.map(|(avar, now)| (avar, *choices.held.get(&avar.name).unwrap_or(now))).collect();

    ui.horizontal(|ui| {
        heading(ui, "Avars");
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if ui
                .add_enabled(!avars.is_empty(), egui::Button::new("Copy as Lua"))
                .on_hover_text("The held values, or all if none is held")
                .clicked()
            {
                let copied =
                    avars.iter().filter(|(avar, _)| choices.held.is_empty() || choices.held.contains_key(&avar.name));
                ui.ctx().copy_text(
                    copied
                        .map(|(avar, value)| {
                            format!("scene:drive(scene:avar({}), {value})\n", rigbake_host::lua_string(&avar.name))
                        })
                        .collect(),
                );
            }
            if !choices.held.is_empty() && ui.button("Release all").clicked() {
                choices.held.clear();
            }
        });
    });
    if avars.is_empty() {
        ui.weak("None yet. scene:add_avar makes one.");
    }
    let list = ScrollArea::vertical().id_salt("avars").max_height(ui.available_height() * 0.5);
    list.show_rows(ui, 47.0, avars.len(), |ui, rows| {
        avars[rows].iter().for_each(|&(avar, value)| row(ui, open, avar, value))
    });
}

fn row(ui: &mut egui::Ui, open: &mut Open, avar: &Variable, value: Value) {
    let target = KeyTarget::Avar(avar.name.clone());
    let value = open.value_of(&target, value);
    ui.horizontal(|ui| {
        key_button(ui, open, &avar.name, target.clone(), value);
        let (choices, plotted) = (&mut open.choices, Some(Plotted::Avar(avar.name.clone())));
        let name = ui.selectable_label(choices.plotted == plotted, &*rigbake_files::plain_text(&avar.name));
        if name.on_hover_text("Plot it").clicked() {
            choices.plotted = plotted;
        }
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let release = egui::Button::new(egui::RichText::new("Release").color(WARNING)).small();
            if choices.held.contains_key(&avar.name)
                && ui.add(release).on_hover_text("Let the clip move it again").clicked()
            {
                choices.held.remove(&avar.name);
            }
        });
    });
    let Some(edited) = ui.horizontal(|ui| edit(ui, avar, value)).inner else { return };
    let edited = edited.value_type().from_lanes(edited.lanes().clamp(avar.min, avar.max));
    if open.editor.as_ref().is_some_and(|editor| editor.is_auto_keying) {
        open.choices.held.remove(&avar.name);
        open.pose(target, edited);
    } else {
        open.choices.held.insert(avar.name.clone(), edited);
        open.choices.showing = DisplayMode::Rig;
    }
}

/// The new value, if the user changed it.
fn edit(ui: &mut egui::Ui, avar: &Variable, value: Value) -> Option<Value> {
    match value {
        Value::Number(mut number) => {
            // Without bounds, the slider spans a decade each way from the default, and any other value can be typed.
            let rest = avar.rest.lanes().x;
            let reach = 10_f64.powf(((number - rest).abs().max(rest.abs()).max(1.0).log10() - 1e-9).ceil());
            let [min, max] = [(avar.min.x, rest - reach), (avar.max.x, rest + reach)]
                .map(|(bound, usual)| if bound.is_finite() { bound } else { usual });
            ui.spacing_mut().slider_width = ui.available_width() - 72.0;
            let changed = ui
                .add(Slider::new(&mut number, min..=max.max(min)).clamping(egui::SliderClamping::Never).max_decimals(3))
                .changed();
            (changed && number.is_finite()).then_some(Value::Number(number))
        }
        Value::Vector(_) | Value::Rotation(_) => triple(ui, value, 0.01 * value.lanes().length().max(1.0)),
        Value::Color(color) => {
            let mut lanes = color.as_vec4().to_array();
            ui.color_edit_button_rgba_unmultiplied(&mut lanes)
                .changed()
                .then(|| Value::Color(DVec4::from(lanes.map(f64::from))))
        }
    }
}
