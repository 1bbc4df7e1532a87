//! The list of clips.

use eframe::egui::{self, Align, Layout, ScrollArea};
use rigbake_host::NewClip;

use super::{ROW_HEIGHT, row};
use crate::app::open::Open;
use crate::app::state::Prompt;
use crate::app::theme::heading;

pub(super) fn show(ui: &mut egui::Ui, open: &mut Open, prompt: &mut Option<Prompt>) {
    ui.horizontal(|ui| {
        heading(ui, "Clips");
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            if ui.add_enabled(open.editor.is_some(), egui::Button::new("New…")).clicked() {
                *prompt = Some(Prompt::NewClip(String::new(), NewClip::default()));
            }
        });
    });
    let Some(subject) = open.subject.clone() else { return };
    let clips = subject.loaded.rig.clips();
    if clips.is_empty() {
        ui.weak("None yet.");
    }
    ui.scope(|ui| {
        ui.spacing_mut().item_spacing.y = 1.0;
        let list = ScrollArea::vertical().id_salt("clips").max_height(ui.available_height() * 0.38);
        // A clip that was not chosen by a click is scrolled into view.
        let (id, chosen) = (ui.scope_id().with("shown clip"), open.choices.clip.unwrap_or_default());
        let is_new = ui.data_mut(|data| std::mem::replace(data.get_temp_mut_or_default::<usize>(id), chosen)) != chosen;
        let list = if is_new {
            list.vertical_scroll_offset(chosen.saturating_sub(2) as f32 * (ROW_HEIGHT + 1.0))
        } else {
            list
        };
        list.show_rows(ui, ROW_HEIGHT, clips.len(), |ui, rows| {
            for (index, clip) in rows.map(|index| (index, &clips[index])) {
                let name = subject.names.clip_name(clip.index()).unwrap_or_default();
                let keyed = open.editor.as_ref().and_then(|editor| editor.keys().clips.get(name));
                let note = format!("{}{:.2} s", if keyed.is_some() { "keyed, " } else { "" }, clip.duration);
                let deletion =
                    keyed.map(|keyed| if keyed.new.is_some() { "Delete this clip" } else { "Delete its keys" });
                let response = row(ui, open.choices.clip == Some(index), 0.0, &clip.label, &note);
                if response.clicked() {
                    ui.data_mut(|data| _ = data.insert_temp(id, index));
                    (open.choices.clip, open.choices.wanted_clip, open.choices.time) = (Some(index), None, 0.0);
                }
                if let Some((deletion, editor)) = deletion.zip(open.editor.as_mut()) {
                    response.context_menu(|ui| {
                        if ui.button(deletion).clicked() {
                            editor.edit(|keys| _ = keys.clips.remove(name));
                        }
                    });
                }
            }
        });
    });
}
