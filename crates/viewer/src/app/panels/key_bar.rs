//! The buttons that set, ease and delete keys, and undo them.

use eframe::egui::{self, Button, Key, Modifiers, RichText};
use rigbake_rig::Family;
use rigbake_rig::params::Presence;

use super::{pressed, pressed_with};
use crate::app::keying::KeyEdits;
use crate::app::open::Open;
use crate::app::theme::{ERROR, WARNING};

pub(super) fn history(ui: &mut egui::Ui, open: &mut Open) {
    let [can_undo, can_redo] = open.editor.as_ref().map_or([false; 2], |editor| editor.can_step());
    // This one first, since Ctrl+Z also matches when Shift is down.
    let wants_redo =
        pressed_with(ui, Modifiers::COMMAND | Modifiers::SHIFT, Key::Z) || pressed_with(ui, Modifiers::COMMAND, Key::Y);
    if ui.add_enabled(can_undo, Button::new("Undo")).on_hover_text("Ctrl+Z").clicked()
        || pressed_with(ui, Modifiers::COMMAND, Key::Z)
    {
        open.step_history(true);
    }
    if ui.add_enabled(can_redo, Button::new("Redo")).on_hover_text("Ctrl+Shift+Z").clicked() || wants_redo {
        open.step_history(false);
    }
}

/// Laid out from the right.
pub(super) fn show(ui: &mut egui::Ui, open: &mut Open) {
    let (focus, subject) = (open.focus(), open.subject.clone());
    let (Some(editor), Some(subject)) = (&mut open.editor, subject) else { return };
    let here = focus.and_then(|(frame, title)| {
        let ease = frame.keys(editor.keys()).next()?.ease.clone();
        Some((frame, title, ease))
    });
    let delete = ui.add_enabled(here.is_some(), Button::new("Delete"));
    ui.add_enabled_ui(here.is_some(), |ui| {
        let ease = here.as_ref().map_or("ease", |(.., ease)| ease);
        let menu = egui::ComboBox::from_id_salt("ease").width(84.0).selected_text(ease).show_ui(ui, |ui| {
            let eases = subject.loaded.registry.kinds(Family::Ease);
            for kind in
                eases.filter(|kind| kind.params.iter().all(|param| !matches!(param.presence, Presence::Required)))
            {
                if ui.selectable_label(kind.name == ease, &*kind.name).on_hover_text(&*kind.doc).clicked() {
                    here.iter().for_each(|(frame, ..)| editor.edit(|keys| keys.set_ease(frame, &kind.name)));
                }
            }
        });
        menu.response.on_hover_text("The way from this key to the next");
    });
    if let Some((frame, title, _)) = here
        && (delete.on_hover_text(format!("The keys of {title} at this frame (Delete)")).clicked()
            || pressed(ui, Key::Delete))
    {
        editor.edit(|keys| keys.delete_keys(&frame));
    }
    let title = if editor.is_auto_keying { RichText::new("Auto-key").color(ERROR) } else { "Auto-key".into() };
    ui.checkbox(&mut editor.is_auto_keying, title).on_hover_text("Keys each change as it is made");
    let is_moved = !editor.unkeyed().is_empty();
    let title = if is_moved { RichText::new("Set key").color(WARNING) } else { "Set key".into() };
    let button = ui.add_enabled(is_moved || open.choices.selected.is_some(), Button::new(title));
    if button.on_hover_text("Keys the selection, and all that has been moved in this frame (K)").clicked()
        || pressed(ui, Key::K)
    {
        open.key_pose();
    }
}
