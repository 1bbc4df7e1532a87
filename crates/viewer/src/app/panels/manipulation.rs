//! The pointer in the viewport: hovering, selecting and dragging.

use std::sync::{Arc, Mutex, PoisonError};

use eframe::egui::{self, Color32, FontId, Key, PointerButton, Pos2, Response, vec2};
use rigbake_host::KeyTarget;

use super::pressed;
use crate::app::gizmo::{Drag, Grip, Handles, Tool, pick};
use crate::app::open::Open;
use crate::render::View;
use crate::snapshot::{Item, Snapshot, Sort};

/// What the button that is down is doing.
#[derive(Default)]
enum Gesture {
    /// Nothing, or moving the camera.
    #[default]
    None,
    /// A control was grabbed without being selected first. Its drag starts from here, once the snapshot has it.
    Grabbing(Item, Pos2),
    Dragging(KeyTarget, Box<Drag>),
    Cancelled,
}

/// Gives whether it has taken the drag, which else moves the camera.
pub(super) fn show(ui: &egui::Ui, response: &Response, open: &mut Open, snapshot: &Snapshot, view: &View) -> bool {
    let gesture = ui.data_mut(|data| data.get_temp_mut_or_default::<Arc<Mutex<Gesture>>>(response.id).clone());
    let gesture = &mut *gesture.lock().unwrap_or_else(PoisonError::into_inner);
    // Just after a reload, the picture may be of a rig whose nodes have other indices.
    let is_current = open.subject.as_ref().is_some_and(|subject| Arc::ptr_eq(subject, &snapshot.subject));
    let selected = snapshot.selected.as_ref();
    let handles = selected.and_then(|selected| Handles::new(selected, open.choices.tools, view));
    let grip_at = |pointer: Pos2| handles.as_ref()?.grip_at(pointer);
    let start = |open: &Open, grip: Grip, pointer: Pos2| {
        let drag = Drag::start(handles.as_ref()?, grip, selected?, *view, pointer, snapshot.subject.diagonal)?;
        let slot = selected?.values[drag.slot()].0;
        let target = if is_current { open.target(slot) } else { snapshot.subject.names.target(slot) };
        Some(Gesture::Dragging(target?, Box::new(drag)))
    };
    let (origin, modifiers) = ui.input(|input| (input.pointer.press_origin(), input.modifiers));

    if let Some(origin) = origin.filter(|_| response.drag_started_by(PointerButton::Primary) && !modifiers.shift) {
        let can_grab = |sort| is_current && open.choices.tools.tool == Tool::Move && sort != Sort::Joint;
        *gesture = match (grip_at(origin), pick(snapshot, view, origin)) {
            (Some(grip), _) => start(open, grip, origin).unwrap_or_default(),
            (None, Some((item, Some(sort)))) if can_grab(sort) => {
                select(open, Some(item));
                Gesture::Grabbing(item, origin)
            }
            _ => Gesture::None,
        };
    }
    if let Gesture::Grabbing(item, origin) = *gesture
        && selected.is_some_and(|selected| selected.item == item)
    {
        *gesture = start(open, Grip::Free, origin).unwrap_or(Gesture::Cancelled);
    }
    if !egui::Popup::is_any_open(ui.ctx()) && pressed(ui, Key::Escape) {
        match std::mem::replace(gesture, Gesture::Cancelled) {
            Gesture::None => open.choices.select(None),
            _ => open.editor.iter_mut().for_each(|editor| editor.cancel()),
        }
    }
    let mut active = response.hover_pos().and_then(grip_at);
    let mut caption = None;
    if let (Gesture::Dragging(target, drag), Some(pointer)) = (&mut *gesture, response.interact_pointer_pos()) {
        active = Some(drag.grip);
        if let Some((value, change)) = drag.follow(pointer, open.choices.tools.snaps != modifiers.command) {
            open.pose(target.clone(), value);
            caption = Some(change);
        }
    }
    let is_taken = !matches!(gesture, Gesture::None);
    if !ui.input(|input| input.pointer.any_down()) {
        *gesture = Gesture::None;
    }

    let is_free = active.is_none() && !response.dragged() && (!open.choices.is_playing || response.clicked());
    let pointer = response.hover_pos().or(response.interact_pointer_pos());
    if is_current {
        open.choices.hovered = pointer.filter(|_| is_free).and_then(|pointer| Some(pick(snapshot, view, pointer)?.0));
        caption = caption.or(open.choices.hovered.map(|item| snapshot.subject.label(item)));
        if response.clicked() && is_free {
            select(open, open.choices.hovered);
        }
    }
    let painter = ui.painter_at(view.area);
    handles.iter().for_each(|handles| handles.paint(&painter, active));
    if let Some((caption, pointer)) = caption.zip(pointer) {
        let text = painter.layout_no_wrap(caption, FontId::proportional(13.0), Color32::WHITE);
        let corner = (pointer + vec2(16.0, 14.0)).min(view.area.max - text.size() - vec2(6.0, 4.0));
        painter.rect_filled(
            egui::Rect::from_min_size(corner, text.size()).expand2(vec2(5.0, 2.0)),
            4.0,
            Color32::from_black_alpha(190),
        );
        painter.galley(corner, text, Color32::WHITE);
    }
    is_taken
}

fn select(open: &mut Open, item: Option<Item>) {
    open.choices.select(item);
    open.choices.wants_revealing = true;
}
