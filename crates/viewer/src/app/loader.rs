//! The worker that runs and bakes a file, again after each save.

use std::path::PathBuf;
use std::sync::atomic::Ordering;
use std::sync::mpsc::{Receiver, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use eframe::egui;
use rigbake_bake::Baked;
use rigbake_files::{decode_text, read_bounded};
use rigbake_host::{KeyFile, RunOptions, Watch};
use rigbake_rig::{Fault, Origin};

use crate::snapshot::{Subject, Textures};

/// What has happened, in order.
pub(super) enum LoadEvent {
    /// With the number of the [`Loader::offer_keys`] that it has taken in.
    Running(usize),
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

/// The text of a line, as its file is now.
pub(super) fn line_at(origin: &Origin) -> Option<String> {
    let bytes = read_bounded(&origin.file, 16 << 20).ok()?;
    Some(decode_text(&bytes).lines().nth(origin.line.checked_sub(1)?)?.trim().chars().take(300).collect())
}

impl From<Fault> for Problem {
    fn from(fault: Fault) -> Self {
        let line = fault.origin.as_ref().and_then(line_at);
        Self { fault, line }
    }
}

/// Keys to run the script with, in place of those on disk and whether it loads them or not.
#[derive(Clone)]
pub(super) struct EditedKeys {
    pub(super) path: PathBuf,
    pub(super) keys: Arc<KeyFile>,
}

impl PartialEq for EditedKeys {
    fn eq(&self, other: &Self) -> bool {
        self.path == other.path && Arc::ptr_eq(&self.keys, &other.keys)
    }
}

/// Dropping it stops the worker.
pub(super) struct Loader {
    news: Receiver<LoadEvent>,
    watch: Watch,
    /// The latest keys for the worker, and how many it has been offered.
    offer: Arc<Mutex<(Option<EditedKeys>, usize)>>,
    /// The number of the offer that the worker is running with, and of the last that ended in a rig or a fault.
    running: usize,
    answered: usize,
    /// Whether that was a rig.
    has_rig: bool,
}

impl Loader {
    pub(super) fn start(
        file: PathBuf,
        options: RunOptions,
        poll: Option<Duration>,
        context: egui::Context,
    ) -> Result<Self, Fault> {
        let (watch, (sender, news)) = (Watch::with_spelling(poll, options.spelling)?, channel());
        let offer = Arc::new(Mutex::new((None, 0)));
        let (worker, offered) = (watch.clone(), offer.clone());
        std::thread::spawn(move || {
            let tell = |news| {
                // The window may have moved on to another file.
                sender.send(news).ok();
                context.request_repaint();
            };
            let mut textures = Textures::default();
            let stopped = worker.run(&options, None, |mut options| {
                let (edited, number) = offered.lock().unwrap_or_else(PoisonError::into_inner).clone();
                if let Some(EditedKeys { path, keys }) = edited {
                    options.files.insert(&path, keys.to_text().into_bytes().into());
                    options.keys = Some(path);
                }
                tell(LoadEvent::Running(number));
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
        Ok(Self { news, watch, offer, running: 0, answered: 0, has_rig: false })
    }

    pub(super) fn next_event(&mut self) -> Option<LoadEvent> {
        let event = self.news.try_recv().ok()?;
        match event {
            LoadEvent::Running(number) => self.running = number,
            LoadEvent::Ran(_) => (self.answered, self.has_rig) = (self.running, true),
            LoadEvent::Failed(_) if self.answered != self.running => {
                (self.answered, self.has_rig) = (self.running, false)
            }
            _ => {}
        }
        Some(event)
    }

    #[cfg(test)]
    pub(super) fn has_answered(&self) -> bool {
        self.offer.lock().unwrap().1 == self.answered
    }

    /// Has the script run with these keys or, with `None`, those on disk. Gives whether the latest rig has them. New keys
    /// wait until the last have been answered, so that a long drag does not cancel every run.
    pub(super) fn offer_keys(&mut self, edited: Option<EditedKeys>) -> bool {
        let mut offer = self.offer.lock().unwrap_or_else(PoisonError::into_inner);
        if offer.1 == self.answered && offer.0 != edited {
            *offer = (edited, offer.1 + 1);
            self.watch.run_again();
        }
        offer.1 == self.answered && self.has_rig
    }
}

impl Drop for Loader {
    fn drop(&mut self) {
        self.watch.stop();
    }
}
