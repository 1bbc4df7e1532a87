//! The keys on the plot, whose values can be dragged.

use eframe::egui::{self, Color32, Rect, Sense, vec2};
use egui_plot::{PlotPoint, PlotTransform};
use glam::DVec3;
use rigbake_rig::ValueType;

use super::fields::diamond;
use crate::app::evaluator::Series;
use crate::app::keying::{KeyEdits, angles_near};
use crate::app::open::Open;
use crate::app::theme::WELL;

/// What a drag started from. The plot fits itself to the new values as it goes, so its scale is kept too.
#[derive(Clone)]
struct Start {
    numbers: Vec<f64>,
    y: f32,
    value_per_point: f64,
}

/// `lanes` are those of the `series` that are shown, each with its colour.
pub(super) fn show(
    ui: &mut egui::Ui,
    open: &mut Open,
    transform: &PlotTransform,
    series: &Series,
    lanes: &[(usize, Color32)],
) {
    let Some(property) = open.plotted() else { return };
    let (Some(target), Some(clip), Some(editor)) = (open.target(property.slot), open.place().clip, &mut open.editor)
    else {
        return;
    };
    let (file, painter) = (editor.keys().clone(), ui.painter_at(transform.frame().expand(6.0)));
    for (index, key) in
        file.track(&clip, &target).iter().enumerate().filter(|(_, key)| key.numbers.len() == series.len())
    {
        let mut numbers = key.numbers.clone();
        if property.slot_type == ValueType::Rotation {
            let plotted =
                |lane: &Vec<[f64; 2]>| lane[lane.partition_point(|[time, _]| *time < key.time).min(lane.len() - 1)][1];
            numbers = angles_near(DVec3::from_slice(&numbers), [0, 1, 2].map(|lane| plotted(&series[lane])).into())
                .to_array()
                .into();
        }
        for &(lane, color) in lanes {
            let center =
                transform.frame().clamp(transform.position_from_point(&PlotPoint::new(key.time, numbers[lane])));
            let id = ui.scope_id().with(("value", index, lane));
            let response = ui.interact(Rect::from_center_size(center, vec2(12.0, 12.0)), id, Sense::drag());
            let label = format!("Value {} of key {}", lane + 1, index + 1);
            response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Button, true, &label));
            painter.add(diamond(center, if response.hovered() || response.dragged() { 7.0 } else { 5.0 }, color, WELL));
            if response.drag_started() {
                let y = ui.input(|input| input.pointer.press_origin()).unwrap_or(center).y;
                let start = Start { numbers: numbers.clone(), y, value_per_point: transform.dvalue_dpos()[1] };
                ui.data_mut(|data| _ = data.insert_temp(id, start));
                (open.choices.time, open.choices.is_playing) = (key.time, false);
            }
            let moved = response.interact_pointer_pos().filter(|_| response.drag_delta().y != 0.0);
            if let Some((pointer, mut start)) = moved.zip(ui.data(|data| data.get_temp::<Start>(id))) {
                start.numbers[lane] += f64::from(pointer.y - start.y) * start.value_per_point;
                if start.numbers[lane].abs() < rigbake_rig::Value::LARGEST {
                    editor.edit(|keys| keys.set_key(&clip, &target, key.time, &start.numbers));
                }
            }
            response.on_hover_cursor(egui::CursorIcon::ResizeVertical).on_hover_text(format!("{:.4}", numbers[lane]));
        }
    }
}
