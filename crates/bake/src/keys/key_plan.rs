//! Decides what a track needs besides ordinary keys: STEP interpolation, a pair of keys at each jump, or more keys
//! in a spin that is too fast for one a frame.

use std::collections::BTreeMap;
use std::f64::consts::FRAC_PI_2;

use rigbake_rig::Fault;

use super::Track;
use crate::sampling::Samples;

/// A jump that is put off to the end of its frame is two keys this many seconds apart.
const JUMP_SECONDS: f64 = 1e-3;
/// A change of this many times those in the frames beside it is a jump, even when it cannot be probed.
const EVIDENT_JUMP: f64 = 4.0;
/// A change of this many times those beside it is probed, if it is also `LEAST_JUMP` times the error budget.
const SUSPECTED_JUMP: f64 = 3.0;
const LEAST_JUMP: f64 = 4.0;
/// A change of this fraction of the budget, or of the frame's whole change, counts as none.
const UNCHANGED: f64 = 1e-3;
/// The golden section, at which no spin of whole turns is back where it started.
const PROBE_FRACTION: f64 = 0.381_966;
const MOST_KEYS_IN_A_FRAME: f64 = 256.0;

/// A key's time and value.
pub(super) type Key = (f64, Vec<f64>);

/// What a track needs beyond keys on frames.
#[derive(Default)]
pub(super) struct KeyPlan {
    /// It only ever holds and jumps.
    pub(super) is_stepped: bool,
    /// Keys to put after a frame. That frame and the next must be keys too.
    pub(super) extra_keys: BTreeMap<usize, Vec<Key>>,
}

impl KeyPlan {
    /// From what sampling found, when it has resolved the motion.
    pub(super) fn of_resolved(track: &Track, samples: &Samples, budget: &[f64]) -> Self {
        let change = |sample: usize| track.distance(track.sample(sample), track.sample(sample + 1));
        let is_held = |sample: usize| change(sample) <= UNCHANGED * budget[sample];
        let only_jumps = || {
            (0..samples.times.len() - 1).all(|sample| is_held(sample) || samples.jumps.binary_search(&sample).is_ok())
        };
        if track.is_stepped || track.is_flag() || (!samples.jumps.iter().all(|&jump| is_held(jump)) && only_jumps()) {
            return Self { is_stepped: true, ..Self::default() };
        }
        let own_jumps = samples.jumps.iter().filter(|&&jump| change(jump) > budget[jump] + budget[jump + 1]);
        Self { is_stepped: false, extra_keys: own_jumps.map(|&jump| (jump, Vec::new())).collect() }
    }

    /// `value_at` evaluates the rig. It is asked only where the frames alone leave a doubt.
    /// Without `seeks_jumps`, only a change that dwarfs those beside it is taken for a jump.
    pub(super) fn probe(
        track: &Track,
        times: &[f64],
        budget: &[f64],
        seeks_jumps: bool,
        mut value_at: impl FnMut(f64) -> Result<Vec<f64>, Fault>,
    ) -> Result<Self, Fault> {
        if track.is_stepped || track.is_flag() {
            return Ok(Self { is_stepped: true, ..Self::default() });
        }
        let changes: Vec<f64> =
            (1..times.len()).map(|next| track.distance(track.sample(next - 1), track.sample(next))).collect();
        let turn =
            |frame: usize| if track.is_rotation() { track.angles_turned(frame).max(changes[frame]) } else { 0.0 };
        let within = |frame: usize, fraction: f64| times[frame] + (times[frame + 1] - times[frame]) * fraction;

        let mut plan = Self::default();
        for frame in
            (0..changes.len()).filter(|&frame| changes[frame] > UNCHANGED * budget[frame] || turn(frame) > FRAC_PI_2)
        {
            let inside = value_at(within(frame, PROBE_FRACTION))?;
            plan.is_stepped = [frame, frame + 1]
                .into_iter()
                .any(|end| track.distance(track.sample(end), &inside) <= UNCHANGED * changes[frame]);
            if !plan.is_stepped {
                break;
            }
        }
        if plan.is_stepped {
            return Ok(plan);
        }

        for (frame, &change) in changes.iter().enumerate() {
            let nearby = [frame.wrapping_sub(1), frame + 1].map(|other| changes.get(other).copied().unwrap_or(0.0));
            let stands_out = seeks_jumps
                && change > LEAST_JUMP * budget[frame]
                && change > SUSPECTED_JUMP * nearby[0].max(nearby[1]);
            let is_fast = turn(frame) > FRAC_PI_2;
            let jump_start = (times[frame + 1] - JUMP_SECONDS).max(within(frame, 0.75));
            if !stands_out && !is_fast {
                if change > LEAST_JUMP * budget[frame] && change > EVIDENT_JUMP * nearby[0].max(nearby[1]) {
                    plan.extra_keys.insert(frame, vec![(jump_start, track.sample(frame).to_vec())]);
                }
                continue;
            }
            if let Some(before) = value_before_jump(track, frame, times, &mut value_at)? {
                plan.extra_keys.insert(frame, vec![(jump_start, before)]);
            } else if is_fast {
                let parts = (1.5 * turn(frame) / FRAC_PI_2).ceil().min(MOST_KEYS_IN_A_FRAME);
                let inside = (1..parts as usize).map(|part| within(frame, part as f64 / parts));
                plan.extra_keys
                    .insert(frame, inside.map(|time| Ok((time, value_at(time)?))).collect::<Result<_, Fault>>()?);
            }
        }
        Ok(plan)
    }
}

/// Halves the frame again and again. If the change stays whole in one half each time, it is a jump.
fn value_before_jump(
    track: &Track,
    frame: usize,
    times: &[f64],
    value_at: &mut impl FnMut(f64) -> Result<Vec<f64>, Fault>,
) -> Result<Option<Vec<f64>>, Fault> {
    let [mut early, mut late] = [frame, frame + 1].map(|frame| (times[frame], track.sample(frame).to_vec()));
    let whole = track.distance(&early.1, &late.1);
    for _ in 0..8 {
        let time = early.0.midpoint(late.0);
        let middle = (time, value_at(time)?);
        let (first, second) = (track.distance(&early.1, &middle.1), track.distance(&middle.1, &late.1));
        if first.max(second) <= 0.6 * whole || whole < 1e-9 {
            return Ok(None);
        }
        *(if first > second { &mut late } else { &mut early }) = middle;
    }
    Ok(Some(early.1))
}
