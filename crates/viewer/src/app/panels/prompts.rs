//! The questions that hold up the window: unsaved keys, a key file that has changed, and a new clip.

use eframe::egui::{self, Button, DragValue, Modal};
use rigbake_files::plain_text;
use rigbake_host::NewClip;

use crate::app::open::Open;
use crate::app::state::{Exit, Prompt, State};
use crate::app::theme::{WARNING, heading};

pub(super) fn show(ui: &egui::Ui, state: &mut State) {
    let Some(mut prompt) = state.prompt.take() else { return };
    let shown = Modal::new(ui.scope_id().with("prompt")).show(ui.ctx(), |ui| {
        ui.set_width(400.0);
        ui.spacing_mut().item_spacing.y = 9.0;
        match &mut prompt {
            Prompt::Unsaved(exit) => unsaved(ui, state, exit),
            Prompt::Conflict(exit) => conflict(ui, state, exit),
            Prompt::NewClip(name, clip) => state.open.as_mut().is_none_or(|open| new_clip(ui, open, name, clip)),
        }
    });
    if !shown.inner && !shown.should_close() {
        state.prompt = Some(prompt);
    }
}

/// A row of buttons, each with whether it is enabled, and Cancel after them. Gives the index of the one that was clicked.
fn buttons(ui: &mut egui::Ui, choices: &[(&str, bool)]) -> Option<usize> {
    let all = choices.iter().chain(&[("Cancel", true)]);
    let clicks = ui.horizontal(|ui| {
        all.map(|&(name, is_enabled)| ui.add_enabled(is_enabled, Button::new(name)).clicked()).collect()
    });
    Vec::into_iter(clicks.inner).position(|is_clicked: bool| is_clicked)
}

fn file_name(path: &std::path::Path) -> String {
    plain_text(&path.file_name().unwrap_or_default().to_string_lossy()).into_owned()
}

/// Each of these gives whether it has been answered.
fn unsaved(ui: &mut egui::Ui, state: &mut State, exit: &Exit) -> bool {
    let Some(editor) = state.editor() else { return true };
    heading(ui, "Save your keys?");
    ui.label(format!("You have changes that are not in {} yet.", file_name(&editor.store.path)));
    let answer = buttons(ui, &[("Save them", true), ("Discard them", true)]);
    match answer {
        Some(0) => state.ask_to_save(Some(exit.clone())),
        Some(1) => state.leave(exit.clone()),
        _ => {}
    }
    answer.is_some()
}

fn conflict(ui: &mut egui::Ui, state: &mut State, exit: &Option<Exit>) -> bool {
    let Some(editor) = state.editor() else { return true };
    let [name, backup] = [&editor.store.path, &editor.store.backup_path()].map(|path| file_name(path));
    heading(ui, &format!("{name} is not what you were editing"));
    match &editor.store.keys {
        Ok(_) => ui.label("It has changed on disk since the window read it."),
        Err(fault) => ui.colored_label(WARNING, plain_text(&fault.message)),
    };
    ui.label(format!("If you save over it, it is kept as {backup}. If you load it, Undo brings back your keys."));
    let answer = buttons(ui, &[("Save over it", true), ("Load it instead", true)]);
    match answer {
        Some(0) => state.save(exit.clone()),
        Some(1) => editor.revert(),
        _ => {}
    }
    answer.is_some()
}

fn new_clip(ui: &mut egui::Ui, open: &mut Open, name: &mut String, clip: &mut NewClip) -> bool {
    let shown = open.place().clip.zip(open.clip().map(|shown| (shown.duration, shown.fps, shown.spec.looping)));
    let (Some(subject), Some(editor)) = (&open.subject, &mut open.editor) else { return true };
    heading(ui, "New clip");
    let field = ui.add(egui::TextEdit::singleline(name).hint_text("Name").desired_width(f32::INFINITY));
    let is_entered = field.lost_focus() && ui.input(|input| input.key_pressed(egui::Key::Enter));
    if name.is_empty() && ui.memory(|memory| memory.focused().is_none()) {
        field.request_focus();
    }
    ui.horizontal(|ui| {
        ui.add(DragValue::new(&mut clip.duration).range(0.01..=3600.0).speed(0.02).max_decimals(3).suffix(" s"));
        ui.add(DragValue::new(&mut clip.fps).range(1.0..=240.0).speed(0.2).max_decimals(2).suffix(" fps"));
        ui.checkbox(&mut clip.looping, "Loop");
    });
    if let Some((base, timing)) = shown
        && ui.checkbox(&mut clip.base.is_some(), format!("Start from {}", plain_text(&base))).changed()
    {
        clip.base = clip.base.is_none().then_some(base);
        (clip.duration, clip.fps, clip.looping) = timing;
    }
    let (name, clips) = (name.trim(), &subject.loaded.rig.blueprint().clips);
    let is_named = |spec: &rigbake_rig::ClipSpec| spec.name.as_deref() == Some(name);
    let is_taken = clips.iter().any(is_named) || editor.keys().clips.get(name).is_some_and(|keyed| keyed.new.is_some());
    if is_taken {
        ui.colored_label(WARNING, "There is a clip of that name already.");
    }
    let is_valid = !name.is_empty() && !is_taken;
    let answer = buttons(ui, &[("Make it", is_valid)]).or((is_entered && is_valid).then_some(0));
    if answer == Some(0) {
        editor.edit(|keys| keys.clips.entry(name.into()).or_default().new = Some(clip.clone()));
        (open.choices.wanted_clip, open.choices.time) = (Some(name.into()), 0.0);
    }
    answer.is_some()
}
