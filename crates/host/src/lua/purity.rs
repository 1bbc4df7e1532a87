//! Refuses a function whose result depends on earlier calls, since its bake would differ between runs.
//!
//! Most scripts change nothing once their body has run, and a look at the [`Snapshot`] shows it. In one that does, each
//! call is made again, and once more with the variables as the body left them. A cache gives the same result each time.

use std::cell::Cell;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use mlua::Lua;
use rigbake_rig::{Fault, FaultKind};

use super::errors::to_fault;
use super::snapshot::Snapshot;
use super::state::{StateData, shared};
use crate::sync::locked;

/// How many table entries, or their worth in upvalues, may be compared at first, and for each call after that. Most
/// scripts are looked at after each of their first thousand calls, which takes some thousandths of a second.
const FIRST_CELLS: usize = 100_000;
const CELLS_PER_CALL: usize = 8;
/// A rewound cache is empty, so a call can take far longer than usual. Such calls get this much time, and then as much
/// as the real ones take.
const FIRST_REWIND_TIME: Duration = Duration::from_millis(500);
/// This many are made however long they take, so that a slow or busy machine still finds what is remembered.
const LEAST_REWINDS: usize = 4;

thread_local! {
    /// Whether this thread is in a call. One within it needs no check, since it shows in the outer one's result.
    static IS_CALLING: Cell<bool> = const { Cell::new(false) };
    static IS_REPEATING: Cell<bool> = const { Cell::new(false) };
}

/// What is known of the functions of one Lua state.
pub(super) struct Purity {
    pub(super) snapshot: Snapshot,
    /// Held through a call and its repeats, so that no other thread meets rewound variables.
    phase: Mutex<Phase>,
}

enum Phase {
    NoCallsYet,
    /// Nothing has been seen to change.
    Unchanged {
        calls: usize,
        cells: usize,
        allowance: usize,
    },
    /// Something is kept, which may be no more than a cache.
    Changed {
        rewinds: usize,
        spent: Duration,
        allowance: Duration,
    },
    /// There is no snapshot, so calls can only be repeated.
    Unknown,
}

/// Whether the call that is running is only a check, and so should print nothing.
pub(super) fn is_repeating() -> bool {
    IS_REPEATING.get()
}

/// Makes a call again, and fails unless its result has the same digest.
pub(super) fn repeat<T>(digest: u64, call: &impl Fn() -> Result<(T, u64), Fault>) -> Result<(), Fault> {
    let outer = IS_REPEATING.replace(true);
    let again = call();
    IS_REPEATING.set(outer);
    match again {
        Ok((_, again)) if again == digest => Ok(()),
        Err(fault) if matches!(fault.kind, FaultKind::Cancelled | FaultKind::Limit) => Err(fault),
        _ => Err(Fault::new(
            "this function gave two results for the same arguments",
            "Frames are evaluated in any order, so a function cannot remember earlier calls, in a variable or in a \
             table. Work the value out from its arguments alone. For motion that lags, use the \"spring\" constraint.",
        )),
    }
}

/// Makes a call after the script has returned, and checks it. `call` gives its result with a digest of it.
pub(super) fn checked<T>(lua: &Lua, call: impl Fn() -> Result<(T, u64), Fault>) -> Result<(T, u64), Fault> {
    if IS_CALLING.replace(true) {
        return call();
    }
    let result = check(lua, &shared(lua), call);
    IS_CALLING.set(false);
    result
}

fn check<T>(lua: &Lua, shared: &StateData, call: impl Fn() -> Result<(T, u64), Fault>) -> Result<(T, u64), Fault> {
    let (snapshot, mut phase) = (&shared.purity.snapshot, locked(&shared.purity.phase));
    let fault = |error| to_fault(lua, &error, "");
    let call = || shared.key_order.start_call().map_err(fault).and_then(|()| call());
    phase.begin(lua, shared);
    let started = Instant::now();
    let (result, digest) = call()?;
    if let Phase::Unchanged { calls, cells, allowance } = &mut *phase {
        *calls += 1;
        *allowance += CELLS_PER_CALL;
        // However large the snapshot is, it is looked at whenever the number of calls has doubled.
        if *allowance < *cells && !calls.is_power_of_two() {
            return Ok((result, digest));
        }
        *allowance = allowance.saturating_sub(*cells);
        if !shared.watchdog.unwatched(|| snapshot.has_changed()).map_err(fault)? {
            return Ok((result, digest));
        }
        *phase = Phase::Changed { rewinds: 0, spent: Duration::ZERO, allowance: FIRST_REWIND_TIME };
    }
    repeat(digest, &call)?;
    if let Phase::Changed { rewinds, spent, allowance } = &mut *phase {
        *allowance += started.elapsed();
        if *rewinds < LEAST_REWINDS || spent < allowance {
            *rewinds += 1;
            let started = Instant::now();
            shared.watchdog.unwatched(|| snapshot.rewind()).map_err(fault)?;
            let verdict = repeat(digest, &call);
            shared.watchdog.unwatched(|| snapshot.resume()).map_err(fault)?;
            *spent += started.elapsed();
            verdict?;
        }
    }
    Ok((result, digest))
}

/// Makes a call that cannot be repeated, since it changes its state. It must change nothing else.
pub(super) fn once<T>(lua: &Lua, call: impl FnOnce() -> Result<T, Fault>) -> Result<T, Fault> {
    let shared = shared(lua);
    if !shared.session.is_finished() || IS_CALLING.replace(true) {
        return call();
    }
    let check = || {
        let (mut phase, fault) = (locked(&shared.purity.phase), |error| to_fault(lua, &error, ""));
        phase.begin(lua, &shared);
        shared.key_order.start_call().map_err(fault)?;
        let result = call()?;
        if let Phase::Unchanged { cells, allowance, .. } = &mut *phase {
            *allowance += CELLS_PER_CALL;
            let Some(left) = allowance.checked_sub(*cells) else { return Ok(result) };
            *allowance = left;
            if shared.watchdog.unwatched(|| shared.purity.snapshot.has_changed()).map_err(fault)? {
                let help = "Clips are stepped in any order, each with a state of its own. Have `start` return a new \
                            table, and keep all that changes in it.";
                return Err(Fault::new("this function changed a variable or a table outside its state", help));
            }
        }
        Ok(result)
    };
    let result = check();
    IS_CALLING.set(false);
    result
}

impl Phase {
    /// Takes the snapshot before the first call.
    fn begin(&mut self, lua: &Lua, shared: &StateData) {
        if let Phase::NoCallsYet = *self {
            let modules = locked(&shared.modules.by_name).values().cloned().collect();
            // Whatever stops the copy, such as a lack of memory, the calls can still be repeated.
            let cells = shared.watchdog.unwatched(|| shared.purity.snapshot.take(lua, modules)).ok().flatten();
            *self = cells.map_or(Phase::Unknown, |cells| Phase::Unchanged { calls: 0, cells, allowance: FIRST_CELLS });
        }
    }
}

impl Purity {
    pub(super) fn new(lua: &Lua) -> mlua::Result<Self> {
        Ok(Self { snapshot: Snapshot::new(lua)?, phase: Mutex::new(Phase::NoCallsYet) })
    }
}
