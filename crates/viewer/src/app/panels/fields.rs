//! The fields that edit a value, and the button that keys it.

use eframe::egui::{self, Color32, DragValue, Pos2, Sense, Shape, Stroke, vec2};
use rigbake_host::{Key, KeyTarget};
use rigbake_rig::Value;

use crate::app::keying::KeyEdits;
use crate::app::open::Open;
use crate::app::theme::{KEY, WARNING};

/// The three numbers of a vector, or a rotation's degrees. Gives the new value, if the user changed it. `speed` is for a
/// vector, in units for each point that the pointer moves.
pub(super) fn triple(ui: &mut egui::Ui, value: Value, speed: f64) -> Option<Value> {
    let is_rotation = matches!(value, Value::Rotation(_));
    let (speed, decimals, unit) = if is_rotation { (0.5, 1, "°") } else { (speed, 3, "") };
    let (mut numbers, width) =
        (Key::numbers_of(value), (ui.available_width() - 2.0 * ui.spacing().item_spacing.x) / 3.0);
    // Rounding noise would show as -0.000.
    let text = |number: f64, _| {
        format!("{:.decimals$}", if number.abs() < 0.5 * 0.1_f64.powi(decimals as i32) { 0.0 } else { number })
    };
    let changes = numbers.iter_mut().map(|number| {
        ui.add_sized([width.floor(), 20.0], DragValue::new(number).speed(speed).custom_formatter(text).suffix(unit))
            .changed()
    });
    let is_changed = changes.filter(|is_changed| *is_changed).count() > 0;
    Key::value_of(&numbers, value.value_type()).filter(|value| is_changed && value.is_sound())
}

pub(super) fn diamond(center: Pos2, radius: f32, fill: Color32, outline: Color32) -> Shape {
    let corners =
        [vec2(0.0, -1.0), vec2(1.0, 0.0), vec2(0.0, 1.0), vec2(-1.0, 0.0)].map(|corner| center + corner * radius);
    Shape::convex_polygon(corners.into(), fill, Stroke::new(1.2, outline))
}

/// A diamond that keys one value. It is filled at a key, and orange while the value has been moved and not keyed.
pub(super) fn key_button(ui: &mut egui::Ui, open: &mut Open, name: &str, target: KeyTarget, value: Value) {
    let (Some(editor), place) = (&open.editor, open.place()) else { return };
    let keys = editor.keys().track(&place.clip.unwrap_or_default(), &target);
    let (rect, response) = ui.allocate_exact_size(vec2(16.0, 20.0), Sense::click());
    let (fill, outline) = match keys.iter().any(|key| (key.time - place.time).abs() < rigbake_host::SAME_TIME) {
        _ if editor.unkeyed().contains_key(&target) => (Color32::from_rgb(235, 125, 50), WARNING),
        true => (KEY, KEY),
        false if keys.is_empty() => (Color32::TRANSPARENT, ui.visuals().weak_text_color()),
        false => (Color32::TRANSPARENT, KEY),
    };
    ui.painter().add(diamond(rect.center(), if response.hovered() { 7.0 } else { 5.5 }, fill, outline));
    let label = format!("Key {name}");
    response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Button, true, &label));
    if response
        .on_hover_text(format!("{label}. Keys replace what the script or the model gives it in this clip"))
        .clicked()
    {
        open.set_key(target, value);
    }
}
