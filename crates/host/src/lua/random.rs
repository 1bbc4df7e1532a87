//! `math.random`, made repeatable. The script's body draws from one fixed sequence. A function that runs per frame
//! draws from a sequence seeded by its arguments, so that frames can still be evaluated in any order.

use std::cell::Cell;

use rigbake_math::SplitMix64;

thread_local! {
    static STATE: Cell<SplitMix64> = const { Cell::new(SplitMix64::new(0)) };
}

/// At least 0, and below 1.
pub(super) fn next() -> f64 {
    let mut generator = STATE.get();
    let number = generator.next_f64();
    STATE.set(generator);
    number
}

pub(super) fn reseed(seed: u64) {
    STATE.set(SplitMix64::new(SplitMix64::mix(seed)));
}

/// Does `work` with its own sequence, then goes back to the one before.
pub(super) fn seeded<T>(seed: u64, work: impl FnOnce() -> T) -> T {
    let outer = STATE.replace(SplitMix64::new(SplitMix64::mix(seed)));
    let result = work();
    STATE.set(outer);
    result
}
