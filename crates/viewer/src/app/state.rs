//! What the window knows, and what it asks before it lets keys go.

use std::path::PathBuf;
use std::time::Duration;

use eframe::egui;
use rigbake_host::{NewClip, RunOptions};

use super::dialogs::{Answer, Dialogs, no_dialog};
use super::keying::Editor;
use super::open::{Open, Status};
use crate::Overlays;

pub(super) struct State {
    pub(super) options: RunOptions,
    poll: Option<Duration>,
    context: egui::Context,
    pub(super) dialogs: Dialogs,
    /// Whether an attempt to open a file from the start screen found that the desktop has no file dialog.
    pub(super) lacks_dialogs: bool,
    pub(super) overlays: Overlays,
    /// `None` on the start screen.
    pub(super) open: Option<Open>,
    pub(super) prompt: Option<Prompt>,
    /// Whether the user has agreed to close the window.
    pub(super) is_quitting: bool,
}

/// A way of leaving the file that is open.
#[derive(Clone)]
pub(super) enum Exit {
    Quit,
    Open(PathBuf),
}

/// A question that the user must answer first.
pub(super) enum Prompt {
    Unsaved(Exit),
    /// The key file is not what the window read. After a save, it may go on to leave.
    Conflict(Option<Exit>),
    NewClip(String, NewClip),
}

impl State {
    pub(super) fn new(context: &egui::Context, options: RunOptions, poll: Option<Duration>) -> Self {
        let overlays = Overlays::named(&["grid", "locators", "paths", "lattices", "source"].map(String::from));
        let (context, dialogs) = (context.clone(), Dialogs::new(context.clone()));
        Self {
            options,
            poll,
            context,
            lacks_dialogs: false,
            dialogs,
            overlays,
            open: None,
            prompt: None,
            is_quitting: false,
        }
    }

    pub(super) fn open(&mut self, file: PathBuf) {
        // A model from the command line was meant for the script that came with it.
        if self.open.is_some() {
            self.options.input = None;
        }
        let name = file.file_name().unwrap_or_default().to_string_lossy();
        self.context
            .send_viewport_cmd(egui::ViewportCommand::Title(format!("{} - Rigbake", rigbake_files::plain_text(&name))));
        self.open = Some(Open::start(file, self.options.clone(), self.poll, &self.context));
    }

    pub(super) fn editor(&mut self) -> Option<&mut Editor> {
        self.open.as_mut()?.editor.as_mut()
    }

    /// Leaves, or asks first if there are unsaved keys.
    pub(super) fn ask_to_leave(&mut self, exit: Exit) {
        match self.editor().is_some_and(|editor| editor.is_unsaved()) {
            true => self.prompt = Some(Prompt::Unsaved(exit)),
            false => self.leave(exit),
        }
    }

    pub(super) fn leave(&mut self, exit: Exit) {
        match exit {
            Exit::Open(file) => self.open(file),
            Exit::Quit => {
                self.is_quitting = true;
                self.context.send_viewport_cmd(egui::ViewportCommand::Close);
            }
        }
    }

    /// Saves the keys, or asks first if that would replace what the window has not read.
    pub(super) fn ask_to_save(&mut self, exit: Option<Exit>) {
        match self.editor().is_some_and(|editor| editor.has_conflict()) {
            true => self.prompt = Some(Prompt::Conflict(exit)),
            false => self.save(exit),
        }
    }

    /// It leaves only if the save succeeds.
    pub(super) fn save(&mut self, exit: Option<Exit>) {
        match (self.editor().map_or(Ok(()), Editor::save), &mut self.open) {
            (Err(fault), Some(open)) => open.problem = Some(fault.into()),
            _ => exit.into_iter().for_each(|exit| self.leave(exit)),
        }
    }

    /// Takes in whatever the dialogs and the workers have finished.
    pub(super) fn receive(&mut self) {
        for answer in self.dialogs.answers.try_iter().collect::<Vec<_>>() {
            match (answer, &mut self.open) {
                (Answer::Open(file), _) => self.ask_to_leave(Exit::Open(file)),
                (Answer::Exported(Ok(output)), Some(open)) => open.status = Status::Exported(output),
                (Answer::Exported(Err(fault)), Some(open)) => open.problem = Some(fault.into()),
                (Answer::Exported(_), None) => {}
                (Answer::NoDialog, Some(open)) => open.problem = Some(no_dialog().into()),
                (Answer::NoDialog, None) => self.lacks_dialogs = true,
            }
        }
        self.open.iter_mut().for_each(|open| open.receive(&self.context));
    }
}
