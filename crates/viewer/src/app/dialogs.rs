//! Open and Export, each on a thread of its own so that the window goes on.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::{Duration, Instant};

use eframe::egui;
use rigbake_host::{Job, RunOptions};
use rigbake_rig::Fault;

use crate::snapshot::Subject;

/// A dialog that returns sooner than this never opened.
const QUICKEST_DISMISSAL: Duration = Duration::from_millis(300);

pub(super) fn no_dialog() -> Fault {
    let help = "Install xdg-desktop-portal or zenity. Or drop a file on the window, and export with `rigbake bake`.";
    Fault::new("this desktop has no file dialog", help)
}

pub(super) enum Answer {
    Open(PathBuf),
    Exported(Result<PathBuf, Fault>),
    /// The dialog came back before anyone could have closed it.
    NoDialog,
}

pub(super) struct Dialogs {
    pub(super) answers: Receiver<Answer>,
    sender: Sender<Answer>,
    context: egui::Context,
}

impl Dialogs {
    pub(super) fn new(context: egui::Context) -> Self {
        let (sender, answers) = channel();
        Self { answers, sender, context }
    }

    fn ask(
        &self,
        dialog: impl Future<Output = Option<rfd::FileHandle>> + Send + 'static,
        then: impl FnOnce(PathBuf) -> Answer + Send + 'static,
    ) {
        let (sender, context) = (self.sender.clone(), self.context.clone());
        std::thread::spawn(move || {
            let asked = Instant::now();
            let answer = match pollster::block_on(dialog) {
                Some(chosen) => then(chosen.path().into()),
                None if asked.elapsed() < QUICKEST_DISMISSAL => Answer::NoDialog,
                None => return,
            };
            sender.send(answer).ok();
            context.request_repaint();
        });
    }

    pub(super) fn open(&self) {
        self.ask(
            rfd::AsyncFileDialog::new()
                .add_filter("Scripts and models", &["lua", "glb", "gltf", "vrm", "vrma", "fbx", "bvh"])
                .pick_file(),
            Answer::Open,
        );
    }

    pub(super) fn export(&self, file: &Path, subject: Arc<Subject>, options: RunOptions) {
        let name = file.with_extension("glb").file_name().unwrap_or_default().to_string_lossy().into_owned();
        let dialog = rfd::AsyncFileDialog::new()
            .add_filter("glTF", &["glb", "gltf", "vrm", "vrma"])
            .set_file_name(name)
            .save_file();
        let file = file.to_owned();
        self.ask(dialog, move |output| {
            Answer::Exported(Job::new(file, output.clone(), options).export(&subject.loaded).map(|_| output))
        });
    }
}
