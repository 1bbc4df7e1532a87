//! The controls that hold avars at chosen values.

use eframe::egui::{self, Align, DragValue, Layout, ScrollArea, Slider};
use glam::{DQuat, DVec3, DVec4, EulerRot};
use rigbake_rig::{Role, Value, Variable};

use crate::app::state::{Open, Plotted};
use crate::app::theme::{WARNING, heading};
use crate::snapshot::DisplayMode;

pub(super) fn show(ui: &mut egui::Ui, open: &mut Open) {
    let (choices, snapshot) = (&mut open.choices, open.drawn.as_ref().map(|drawn| &drawn.snapshot));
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
    ScrollArea::vertical().id_salt("avars").max_height(ui.available_height() * 0.5).show_rows(
        ui,
        47.0,
        avars.len(),
        |ui, rows| {
            for &(avar, value) in &avars[rows] {
                ui.horizontal(|ui| {
                    let plotted = Some(Plotted::Avar(avar.name.clone()));
                    if ui
                        .selectable_label(choices.plotted == plotted, &*rigbake_files::plain_text(&avar.name))
                        .on_hover_text("Plot it")
                        .clicked()
                    {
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
                if let Some(edited) = ui.horizontal(|ui| edit(ui, avar, value)).inner {
                    let lanes = edited.lanes().clamp(avar.min, avar.max);
                    choices.held.insert(avar.name.clone(), edited.value_type().from_lanes(lanes));
                    choices.showing = DisplayMode::Rig;
                }
            }
        },
    );
}

/// The new value, if the user changed it.
fn edit(ui: &mut egui::Ui, avar: &Variable, value: Value) -> Option<Value> {
    let drag = |ui: &mut egui::Ui, vector: DVec3, speed: f64| {
        let mut lanes = vector.to_array();
        let changes = lanes
            .iter_mut()
            .map(|lane| ui.add_sized([76.0, 20.0], DragValue::new(lane).speed(speed).max_decimals(3)).changed());
        (changes.filter(|changed| *changed).count() > 0).then(|| DVec3::from(lanes)).filter(|edited| edited.is_finite())
    };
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
        Value::Vector(vector) => drag(ui, vector, 0.01 * vector.length().max(1.0)).map(Value::Vector),
        Value::Rotation(rotation) => {
            let radians = drag(ui, DVec3::from(rotation.to_euler(EulerRot::XYZEx)).map(f64::to_degrees), 0.5)?
                .map(f64::to_radians);
            Some(Value::Rotation(DQuat::from_euler(EulerRot::XYZEx, radians.x, radians.y, radians.z)))
        }
        Value::Color(color) => {
            let mut lanes = color.as_vec4().to_array();
            ui.color_edit_button_rgba_unmultiplied(&mut lanes)
                .changed()
                .then(|| Value::Color(DVec4::from(lanes.map(f64::from))))
        }
    }
}
