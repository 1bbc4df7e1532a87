//! Stops Lua that runs too long or is cancelled.
//!
//! Lua interrupts itself at every call and loop, far too often to read the clock. So a thread raises a flag on each
//! tick, and sleeps while no Lua runs.

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::time::{Duration, Instant};

use mlua::{Lua, VmState};
use rigbake_rig::{Fault, FaultKind, Origin, Spelling};

use super::chunks::caller;
use crate::options::RunOptions;
use crate::sync::locked;

/// How often running Lua checks the clock and the cancel flag.
const TICK: Duration = Duration::from_millis(10);

pub(super) struct Watchdog {
    state: Mutex<State>,
    wake: Condvar,
    /// Whether the next interrupt should check the clock.
    is_due: AtomicBool,
    timeout: Duration,
    cancel: Arc<AtomicBool>,
    spelling: Spelling,
}

struct State {
    /// Threads that are in Lua, or waiting to be.
    callers: usize,
    /// When the outermost call into Lua began.
    since: Instant,
    asleep: bool,
    closed: bool,
    /// Once set, every call fails with it, so that neither `pcall` nor the next frame starts over.
    stop_reason: Option<Fault>,
    last_seen: Option<Origin>,
}

thread_local! {
    /// How many calls into Lua this thread is nested in. A nested call does not restart the timeout.
    static DEPTH: Cell<usize> = const { Cell::new(0) };
    static IS_UNWATCHED: Cell<bool> = const { Cell::new(false) };
}

impl Watchdog {
    pub(super) fn start(lua: &Lua, options: &RunOptions) -> std::io::Result<Arc<Self>> {
        let state = State {
            callers: 0,
            since: Instant::now(),
            asleep: false,
            closed: false,
            stop_reason: None,
            last_seen: None,
        };
        let watchdog = Arc::new(Self {
            state: state.into(),
            wake: Condvar::new(),
            is_due: false.into(),
            timeout: options.timeout,
            cancel: options.cancel.clone(),
            spelling: options.spelling,
        });
        let (checker, ticker) = (watchdog.clone(), watchdog.clone());
        lua.set_interrupt(move |lua| {
            if checker.is_due.load(Ordering::Relaxed) { checker.check(lua) } else { Ok(VmState::Continue) }
        });
        std::thread::Builder::new().name("lua watchdog".into()).spawn(move || ticker.tick_until_closed())?;
        Ok(watchdog)
    }

    pub(super) fn close(&self) {
        locked(&self.state).closed = true;
        self.wake.notify_one();
    }

    /// The line that Lua was on at the last tick.
    pub(super) fn last_seen(&self) -> Option<Origin> {
        locked(&self.state).last_seen.clone()
    }

    /// Does `work`, which calls into Lua, under the timeout.
    pub(super) fn guard<T>(&self, work: impl FnOnce() -> Result<T, Fault>) -> Result<T, Fault> {
        {
            let mut state = locked(&self.state);
            // A cancelled rig can be evaluated again once the cancel flag is cleared.
            state
                .stop_reason
                .take_if(|stop_reason| stop_reason.is_cancellation() && !self.cancel.load(Ordering::Relaxed));
            if let Some(stop_reason) = &state.stop_reason {
                return Err(stop_reason.clone());
            }
            if DEPTH.get() == 0 || state.callers == 0 {
                state.since = Instant::now();
            }
            state.callers += 1;
            if std::mem::take(&mut state.asleep) {
                self.wake.notify_one();
            }
        }
        DEPTH.set(DEPTH.get() + 1);
        let result = work();
        DEPTH.set(DEPTH.get() - 1);
        let mut state = locked(&self.state);
        state.callers -= 1;
        state.stop_reason.clone().map_or(result, Err)
    }

    /// Does `work`, which runs only Rigbake's own Lua, to its end. Stopping it halfway would leave the state broken.
    pub(super) fn unwatched<T>(&self, work: impl FnOnce() -> T) -> T {
        let outer = IS_UNWATCHED.replace(true);
        let result = work();
        IS_UNWATCHED.set(outer);
        result
    }

    /// Does `work`, which is Rigbake's own and may rightly take long, with the clock stopped.
    pub(super) fn excused<T>(&self, work: impl FnOnce() -> T) -> T {
        let used = locked(&self.state).since.elapsed();
        let result = self.unwatched(work);
        locked(&self.state).since = Instant::now().checked_sub(used).unwrap_or_else(Instant::now);
        result
    }

    fn tick_until_closed(&self) {
        let mut state = locked(&self.state);
        while !state.closed {
            if state.callers == 0 && state.since.elapsed() > TICK {
                state.asleep = true;
                state = self.wake.wait(state).unwrap_or_else(PoisonError::into_inner);
            } else {
                state = self.wake.wait_timeout(state, TICK).unwrap_or_else(PoisonError::into_inner).0;
                if state.callers > 0 {
                    self.is_due.store(true, Ordering::Relaxed);
                }
            }
        }
    }

    /// Runs inside Lua after each tick, and stops it if it has been cancelled or is out of time.
    fn check(&self, lua: &Lua) -> mlua::Result<VmState> {
        if IS_UNWATCHED.get() {
            return Ok(VmState::Continue);
        }
        let origin = caller(lua);
        let mut state = locked(&self.state);
        if state.stop_reason.is_none() && self.cancel.load(Ordering::Relaxed) {
            state.stop_reason = Some(Fault::cancelled());
        } else if state.stop_reason.is_none() && state.since.elapsed() > self.timeout {
            let message = format!("Lua ran for more than {} s without returning", self.timeout.as_secs_f32());
            let timeout = self.spelling.name("timeout");
            let help = format!("Look for an endless loop here. If the script needs the time, raise {timeout}.");
            state.stop_reason =
                Some(Fault::new(message, help).of_kind(FaultKind::Limit).at(&origin).at(&state.last_seen));
        }
        state.last_seen = origin.or(state.last_seen.take());
        self.is_due.store(state.stop_reason.is_some(), Ordering::Relaxed);
        state.stop_reason.clone().map_or(Ok(VmState::Continue), |stop_reason| Err(mlua::Error::external(stop_reason)))
    }
}
