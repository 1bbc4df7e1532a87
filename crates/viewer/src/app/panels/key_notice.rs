//! The bar under the toolbar that says what is amiss with the keys.

use eframe::egui::{self, Color32, Frame, Panel};
use rigbake_files::plain_text;
use rigbake_host::lua_string;

use crate::app::keying::KeyEdits;
use crate::app::open::Open;
use crate::app::theme::WARNING;

pub(super) fn show(ui: &mut egui::Ui, open: &mut Open) {
    let (Some(subject), Some(editor)) = (&open.subject, &mut open.editor) else { return };
    let path = editor.store.path.clone();
    let name = path.strip_prefix(open.file.parent().unwrap_or(&open.file)).unwrap_or(&path).to_string_lossy();
    let is_ignored = subject.loaded.key_file.as_ref() != Some(&path) && !editor.keys().clips.is_empty();
    let unread = editor.store.keys.as_ref().err().filter(|_| open.problem.is_none()).cloned();
    let orphans = editor.keys().orphans(&subject.names, subject.loaded.rig.blueprint());
    if !is_ignored && !editor.is_stale && unread.is_none() && orphans.is_empty() {
        return;
    }
    let frame = Frame::new().fill(Color32::from_rgb(52, 43, 24)).inner_margin(egui::vec2(10.0, 5.0));
    // Gives whether its button was clicked.
    let notice = |ui: &mut egui::Ui, text: String, code: Option<&str>, button: Option<&str>| {
        let row = ui.horizontal_wrapped(|ui| {
            ui.colored_label(WARNING, plain_text(&text));
            code.into_iter().for_each(|code| _ = ui.code(plain_text(code)));
            button.is_some_and(|button| ui.button(button).clicked())
        });
        row.inner
    };
    Panel::top("key notice").frame(frame).show(ui, |ui| {
        if is_ignored {
            let line = format!("scene:load_keys({})", lua_string(&name));
            let text = match open.file.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("lua")) {
                true => "A bake leaves these keys out until the script has this line, before its `return`:",
                false => "To bake these keys, make a script with `rigbake init`, and give it this line:",
            };
            if notice(ui, text.into(), Some(&line), Some("Copy the line")) {
                ui.ctx().copy_text(line + "\n");
            }
        }
        if let Some(fault) = unread {
            notice(ui, format!("{name} was not read: {}. {}", fault.message, fault.help), None, None);
        }
        if editor.is_stale
            && notice(ui, format!("{name} has changed on disk, and you have unsaved keys."), None, Some("Load it"))
        {
            editor.revert();
        }
        if let Some((clip, target)) = orphans.first() {
            let others = if orphans.len() > 1 { format!(" and {} more", orphans.len() - 1) } else { String::new() };
            let text = format!("Keys are kept for what is gone: {target} in the clip {clip:?}{others}.");
            if notice(ui, text, None, Some("Delete them")) {
                editor.edit(|keys| orphans.iter().for_each(|(clip, target)| keys.delete_track(clip, target)));
            }
        }
    });
}
