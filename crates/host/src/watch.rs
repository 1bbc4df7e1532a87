//! Follows the files that a run reads, and says when to run again.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::time::{Duration, Instant};

use notify::{EventKind, RecommendedWatcher, RecursiveMode, Watcher};
use rigbake_files::{absolute, has_wildcards, links_to, matches_wildcards};
use rigbake_rig::{Fault, FaultKind, Spelling};

use crate::options::RunOptions;
use crate::stamp::{Stamp, own_stamp};
use crate::sync::locked;

/// A save is several events in a row, and is taken to be over after this long without one.
const DEBOUNCE: Duration = Duration::from_millis(12);

/// Runs work again whenever a file that it read changes. Clones share one watch.
///
/// It watches folders, so that an editor that saves by renaming is still seen, and it sleeps between events.
#[derive(Clone)]
pub struct Watch {
    changes: Arc<Changes>,
    /// `None` when polling.
    folders: Option<Arc<Mutex<Folders>>>,
    spelling: Spelling,
}

struct Folders {
    watcher: RecommendedWatcher,
    watched: BTreeSet<PathBuf>,
}

/// What the thread that sees changes shares with the one that runs the work.
#[derive(Default)]
struct Changes {
    state: Mutex<State>,
    wake: Condvar,
}

#[derive(Default)]
struct State {
    /// The files that the current run has read, each with its stamp at the first read.
    files: BTreeMap<PathBuf, Stamp>,
    /// The time of the latest change that no run has seen yet.
    changed: Option<Instant>,
    /// The paths that events have named since the last run began.
    reported: BTreeSet<PathBuf>,
    cancel: Arc<AtomicBool>,
    is_stopped: bool,
}

impl Changes {
    /// Notes a change, and cancels the run in progress.
    fn record(&self, state: &mut State) {
        state.changed = Some(Instant::now());
        state.cancel.store(true, Ordering::Relaxed);
        self.wake.notify_all();
    }

    fn on_event(&self, event: &notify::Event) {
        let mut state = locked(&self.state);
        // A folder on the way to a file matters when it comes or goes, not when something else in it changes.
        let is_structural =
            !matches!(event.kind, EventKind::Modify(kind) if !matches!(kind, notify::event::ModifyKind::Name(_)));
        let is_new_match = |file: &Path, path: &Path| has_wildcards(file) && matches_wildcards(file, path);
        let concerns = |path: &PathBuf| {
            state
                .files
                .keys()
                .any(|file| file == path || (is_structural && (file.starts_with(path) || is_new_match(file, path))))
        };
        if event.need_rescan() || (!event.kind.is_access() && event.paths.iter().any(concerns)) {
            state.reported.extend(event.paths.iter().cloned());
            self.record(&mut state);
        }
    }

    /// Compares each file with its stamp. Returns whether to go on polling.
    fn poll(&self) -> bool {
        let files = locked(&self.state).files.clone();
        let changed =
            files.into_iter().map(|(file, then)| (own_stamp(&file), then, file)).filter(|(now, then, _)| now != then);
        for (now, _, file) in changed {
            let mut state = locked(&self.state);
            state.files.insert(file, now);
            self.record(&mut state);
        }
        !locked(&self.state).is_stopped
    }
}

impl Watch {
    /// With `poll`, it looks at the files that often, for drives that send no events.
    pub fn new(poll: Option<Duration>) -> Result<Self, Fault> {
        Self::with_spelling(poll, Spelling::default())
    }

    /// As [`new`](Self::new), with how its errors name the settings.
    pub fn with_spelling(poll: Option<Duration>, spelling: Spelling) -> Result<Self, Fault> {
        let changes = Arc::new(Changes::default());
        let listener = Arc::downgrade(&changes);
        let unable = |cause: &dyn Display| cannot_watch("files", cause, spelling);
        if let Some(interval) = poll {
            let poll = move || {
                while listener.upgrade().is_some_and(|changes| changes.poll()) {
                    std::thread::sleep(interval);
                }
            };
            std::thread::Builder::new().name("poll".into()).spawn(poll).map_err(|error| unable(&error))?;
            return Ok(Self { changes, folders: None, spelling });
        }
        let watcher = notify::recommended_watcher(move |event: notify::Result<notify::Event>| {
            if let (Some(changes), Ok(event)) = (listener.upgrade(), event) {
                changes.on_event(&event);
            }
        });
        let folders = Folders { watcher: watcher.map_err(|error| unable(&error))?, watched: BTreeSet::new() };
        Ok(Self { changes, folders: Some(Arc::new(Mutex::new(folders))), spelling })
    }

    /// Does `work` now and after each change, until [`stop`](Self::stop). It is given `options` with a flag that a
    /// change sets, and every file that a run with those reads is followed, except `output`.
    pub fn run(
        &self,
        options: &RunOptions,
        output: Option<&Path>,
        mut work: impl FnMut(RunOptions) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        let (output, failure) = (output.map(absolute), Arc::new(Mutex::new(None)));
        while let Some(cancel) = self.next_run(options) {
            let (mut options, watch, output, failed) = (options.clone(), self.clone(), output.clone(), failure.clone());
            options.cancel = cancel.clone();
            options.on_read = Arc::new(move |path| {
                if Some(absolute(path)) != output
                    && let Err(fault) = watch.follow(path)
                {
                    *locked(&failed) = Some(fault);
                }
            });
            work(options)?;
            // What the run made may still be in use, and must not stay cancelled.
            locked(&self.changes.state).cancel = Arc::default();
            cancel.store(false, Ordering::Relaxed);
            locked(&failure).take().map_or(Ok(()), Err)?;
            let state = self.changes.wake.wait_while(locked(&self.changes.state), |state| state.changed.is_none());
            drop(state);
        }
        Ok(())
    }

    /// Cancels the work in progress and does it again, as if a file had changed.
    #[doc(hidden)]
    pub fn run_again(&self) {
        self.changes.record(&mut locked(&self.changes.state));
    }

    /// Cancels the work in progress, and makes [`run`](Self::run) return.
    pub fn stop(&self) {
        let mut state = locked(&self.changes.state);
        state.is_stopped = true;
        self.changes.record(&mut state);
    }

    /// Waits for a save to end, then forgets the files of the last run.
    fn next_run(&self, options: &RunOptions) -> Option<Arc<AtomicBool>> {
        let mut state = locked(&self.changes.state);
        while let Some(left) = state.changed.and_then(|changed| DEBOUNCE.checked_sub(changed.elapsed())) {
            state = self.changes.wake.wait_timeout(state, left).unwrap_or_else(PoisonError::into_inner).0;
        }
        // Not every system gives a stamp that changes when the size and the time do not.
        options.models.forget(&state.reported);
        *state = State { is_stopped: state.is_stopped, ..State::default() };
        let cancel = (!state.is_stopped).then(|| state.cancel.clone());
        drop(state);
        // A folder may have been replaced, and its watch lost with it, so each is watched anew.
        if let Some(mut folders) = self.folders.as_deref().map(locked) {
            for folder in std::mem::take(&mut folders.watched) {
                folders.watcher.unwatch(&folder).ok();
            }
        }
        cancel
    }

    fn follow(&self, path: &Path) -> Result<(), Fault> {
        // A link can be pointed elsewhere, and what it points to can change.
        for file in links_to(path).into_iter().chain([absolute(path)]) {
            locked(&self.changes.state).files.entry(file.clone()).or_insert_with(|| own_stamp(&file));
            let (Some(folders), Some(folder)) =
                (&self.folders, file.ancestors().skip(1).find(|folder| folder.is_dir()))
            else {
                continue;
            };
            let mut folders = locked(folders);
            if folders.watched.insert(folder.into())
                && let Err(error) = folders.watcher.watch(folder, RecursiveMode::NonRecursive)
                && folder.is_dir()
            {
                return Err(cannot_watch(folder.display(), error, self.spelling));
            }
        }
        Ok(())
    }
}

fn cannot_watch(subject: impl Display, cause: impl Display, spelling: Spelling) -> Fault {
    Fault::new(format!("cannot watch {subject}: {cause}"), format!("Try {}.", spelling.name("poll")))
        .of_kind(FaultKind::File)
}
