//! A line on standard error for long work.

use std::io::IsTerminal;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{LazyLock, Mutex, PoisonError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

/// Work that ends sooner than this shows no progress.
const DELAY: Duration = Duration::from_millis(500);
const REDRAW: Duration = Duration::from_millis(100);

static SHOWN: LazyLock<Mutex<ProgressBar>> = LazyLock::new(|| Mutex::new(ProgressBar::hidden()));

/// Shows `done` while `work` runs: as models out of a total, or with no total as frames, of which a bake takes as many
/// passes as it needs.
pub(crate) fn with_progress<T>(done: &AtomicUsize, total: Option<usize>, work: impl FnOnce() -> T) -> T {
    if !std::io::stderr().is_terminal() {
        return work();
    }
    std::thread::scope(|scope| {
        let (_working, finished) = mpsc::channel::<()>();
        scope.spawn(move || {
            let lasts = |time| finished.recv_timeout(time) == Err(RecvTimeoutError::Timeout);
            if !lasts(DELAY) {
                return;
            }
            let (bar, template) = match total {
                Some(total) => (ProgressBar::new(total as u64), "{spinner} {bar:30} {pos} of {len} models"),
                None => (ProgressBar::no_length(), "{spinner} {human_pos} frames evaluated"),
            };
            if let Ok(style) = ProgressStyle::with_template(template) {
                bar.set_style(style);
            }
            *SHOWN.lock().unwrap_or_else(PoisonError::into_inner) = bar.clone();
            while lasts(REDRAW) {
                bar.set_position(done.load(Ordering::Relaxed) as u64);
                bar.tick();
            }
            bar.finish_and_clear();
        });
        work()
    })
}

/// Takes the line away while something else is printed.
pub(super) fn above<T>(print: impl FnOnce() -> T) -> T {
    SHOWN.lock().unwrap_or_else(PoisonError::into_inner).suspend(print)
}
