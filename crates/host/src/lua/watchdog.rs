//! Stops Lua that runs too long or is cancelled.
//!
//! Lua interrupts itself at every call and loop, far too often to read the clock. So a thread raises a flag on each
//! tick, and sleeps while no Lua runs.

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::time::{Duration, Instant};

use mlua::{Lua, VmState};
use rigbake_rig::{Fault, Origin, Spelling};

use super::errors::{caller, raise};
use crate::RunOptions;
use crate::session::locked;

const TICK: Duration = Duration::from_millis(10);

pub(super) struct Watchdog {
    state: Mutex<State>,
    wake: Condvar,
    is_due: AtomicBool,
    timeout: Duration,
    cancel: Arc<AtomicBool>,
    spelling: Spelling,
}

struct State {
    /// Threads that are in Lua, or waiting to be.
    callers: usize,
    since: Instant,
    asleep: bool,
    closed: bool,
    /// Once set, every call fails with it, so that neither `pcall` nor the next frame starts over.
    verdict: Option<Fault>,
    last_seen: Option<Origin>,
}

thread_local! {
    /// A call back into Lua from a call out of it runs on the outer call's clock.
    static DEPTH: Cell<usize> = const { Cell::new(0) };
}

impl Watchdog {
    pub(super) fn start(lua: &Lua, options: &RunOptions) -> std::io::Result<Arc<Self>> {
        let state =
            State { callers: 0, since: Instant::now(), asleep: false, closed: false, verdict: None, last_seen: None };
        let watchdog = Arc::new(Self {
            state: state.into(),
            wake: Condvar::new(),
            is_due: false.into(),
            timeout: options.timeout,
            cancel: options.cancel.clone(),
            spelling: options.spelling,
        });
        let (judge, ticker) = (watchdog.clone(), watchdog.clone());
        lua.set_interrupt(
            move |lua| if judge.is_due.load(Ordering::Relaxed) { judge.judge(lua) } else { Ok(VmState::Continue) },
        );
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

    /// Does `work`, which calls into Lua, against the clock.
    pub(super) fn guard<T>(&self, work: impl FnOnce() -> Result<T, Fault>) -> Result<T, Fault> {
        {
            let mut state = locked(&self.state);
            // What a cancelled run made can be used again once the flag is down.
            state.verdict.take_if(|verdict| verdict.is_cancellation() && !self.cancel.load(Ordering::Relaxed));
            if let Some(verdict) = &state.verdict {
                return Err(verdict.clone());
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
        state.verdict.clone().map_or(result, Err)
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

    fn judge(&self, lua: &Lua) -> mlua::Result<VmState> {
        let origin = caller(lua);
        let mut state = locked(&self.state);
        if state.verdict.is_none() && self.cancel.load(Ordering::Relaxed) {
            state.verdict = Some(Fault::cancelled());
        } else if state.verdict.is_none() && state.since.elapsed() > self.timeout {
            let message = format!("Lua ran for more than {} s without returning", self.timeout.as_secs_f32());
            let timeout = self.spelling.name("timeout");
            let help = format!("Look for an endless loop here. If the script needs the time, raise {timeout}.");
            state.verdict = Some(Fault::new(message, help).at(&origin).at(&state.last_seen));
        }
        state.last_seen = origin.or(state.last_seen.take());
        self.is_due.store(state.verdict.is_some(), Ordering::Relaxed);
        state.verdict.clone().map_or(Ok(VmState::Continue), |verdict| Err(raise(verdict)))
    }
}
