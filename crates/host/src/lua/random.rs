//! `math.random`, made repeatable. The script's body draws from one fixed sequence. A function that runs per frame
//! draws from a sequence seeded by its arguments, so that frames can still be evaluated in any order.

use std::cell::Cell;

thread_local! {
    static STATE: Cell<u64> = const { Cell::new(0) };
}

/// The SplitMix64 finaliser.
pub(super) fn mix(state: u64) -> u64 {
    let state = (state ^ (state >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let state = (state ^ (state >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    state ^ (state >> 31)
}

/// At least 0, and below 1.
pub(super) fn next() -> f64 {
    STATE.set(STATE.get().wrapping_add(0x9e37_79b9_7f4a_7c15));
    (mix(STATE.get()) >> 11) as f64 / (1u64 << 53) as f64
}

pub(super) fn reseed(seed: u64) {
    STATE.set(mix(seed));
}

/// Does `work` with its own sequence, then goes back to the one before.
pub(super) fn seeded<T>(seed: u64, work: impl FnOnce() -> T) -> T {
    let outer = STATE.replace(mix(seed));
    let result = work();
    STATE.set(outer);
    result
}
