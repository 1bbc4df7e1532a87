//! The worker that runs and bakes a file, again after each save.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use eframe::egui;
use rigbake_bake::Baked;
use rigbake_files::{decode_text, read_bounded};
use rigbake_host::{RunOptions, Watch};
use rigbake_rig::Fault;

use crate::snapshot::{Subject, Textures};

/// What has happened, in order.
pub(super) enum LoadEvent {
    Running,
    /// It can be shown at once; the bake follows.
    Ran(Arc<Subject>),
    /// With the time from the start of the run.
    Baked(Arc<Baked>, Duration),
    Failed(Problem),
}

/// A fault with the text of its line.
#[derive(Clone)]
pub(super) struct Problem {
    pub(super) fault: Fault,
    pub(super) line: Option<String>,
}

impl From<Fault> for Problem {
    fn from(fault: Fault) -> Self {
        let line = fault.origin.as_ref().and_then(|origin| {
            let bytes = read_bounded(&origin.file, 16 << 20).ok()?;
            Some(decode_text(&bytes).lines().nth(origin.line.checked_sub(1)?)?.trim().chars().take(300).collect())
        });
        Self { fault, line }
    }
}

/// Dropping it stops the worker.
pub(super) struct Loader {
    pub(super) news: Receiver<LoadEvent>,
    watch: Watch,
}

impl Loader {
    pub(super) fn start(
        file: PathBuf,
        options: RunOptions,
        poll: Option<Duration>,
        context: egui::Context,
    ) -> Result<Self, Fault> {
        let (watch, (sender, news)) = (Watch::with_spelling(poll, options.spelling)?, channel());
        let worker = watch.clone();
        std::thread::spawn(move || {
            let tell = |news| {
                // The window may have moved on to another file.
                sender.send(news).ok();
                context.request_repaint();
            };
            let mut textures = Textures::default();
            let stopped = worker.run(&options, None, |options| {
                tell(LoadEvent::Running);
                let started = Instant::now();
                let baked = rigbake_host::run(&file, &options, &mut Vec::new()).and_then(|loaded| {
                    let subject = Arc::new(Subject::new(loaded, &mut textures));
                    tell(LoadEvent::Ran(subject.clone()));
                    subject.loaded.bake(&[], &options)
                });
                match baked {
                    Ok(baked) => tell(LoadEvent::Baked(Arc::new(baked), started.elapsed())),
                    Err(_) if options.cancel.load(Ordering::Relaxed) => {}
                    Err(fault) => tell(LoadEvent::Failed(fault.into())),
                }
                Ok(())
            });
            if let Err(fault) = stopped {
                tell(LoadEvent::Failed(fault.into()));
            }
        });
        Ok(Self { news, watch })
    }
}

impl Drop for Loader {
    fn drop(&mut self) {
        self.watch.stop();
    }
}
