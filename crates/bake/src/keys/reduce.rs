//! Turns one track's samples into the smallest channel found: a constant, or STEP, LINEAR or CUBICSPLINE keys.

use rigbake_scene::{Channel, Interpolation};

use super::Track;
use super::cubic;
use super::key_plan::{Key, KeyPlan};
use super::linear::LinearFit;
use super::tolerance_band::ToleranceBand;
use crate::channels::{held_channel, key_time, linear_key_time};

/// What a fit may try.
#[derive(Clone, Copy)]
pub(super) struct FitOptions {
    /// How many paths the beam search for linear keys follows at a time.
    pub(super) beam_width: usize,
    /// Whether CUBICSPLINE keys are allowed.
    pub(super) cubic: bool,
}

/// A channel that is within the band at every sample.
pub(super) fn to_channel(band: &ToleranceBand, plan: &KeyPlan, options: FitOptions) -> Channel {
    let ToleranceBand { track, times, budget, .. } = *band;
    let is_held = |key: usize, sample: usize| track.distance(track.sample(sample), track.sample(key)) <= budget[sample];
    if plan.extra_keys.is_empty() && (1..times.len()).all(|sample| is_held(0, sample)) {
        return held_channel(track.target.clone(), track.sample(0));
    }
    let key = |sample: usize| (times[sample], track.sample(sample).to_vec());
    let mut keys = vec![key(0)];
    let (mut from, last) = (0, times.len() - 1);
    while from < last {
        let extra = plan.extra_keys.range(from..).next();
        from = match extra {
            _ if plan.is_stepped => (from + 1..last).find(|&sample| !is_held(from, sample)).unwrap_or(last),
            Some((&sample, extra_keys)) if sample == from => {
                keys.extend(extra_keys.iter().cloned());
                from + 1
            }
            _ => {
                let to = extra.map_or(last, |(sample, _)| *sample);
                keys.extend(LinearFit::new(band).keys(from, to, options.beam_width));
                from = to;
                continue;
            }
        };
        keys.push(key(from));
    }
    if plan.is_stepped {
        return pack(track, keys, Interpolation::Step);
    }
    let linear = pack(track, split_wide_turns(track, keys), Interpolation::Linear);
    let tries_cubic = options.cubic && plan.extra_keys.is_empty();
    tries_cubic.then(|| cubic::to_channel(band, numbers(&linear))).flatten().unwrap_or(linear)
}

/// How many numbers a channel stores.
pub(super) fn numbers(channel: &Channel) -> usize {
    channel.times.len() + channel.values.len()
}

/// Some engines blend quaternions in a straight line, which strays on a turn of more than 90°.
fn split_wide_turns(track: &Track, keys: Vec<Key>) -> Vec<Key> {
    let mut split: Vec<Key> = Vec::with_capacity(keys.len());
    for (time, value) in keys {
        if let Some((start_time, start)) =
            split.last().filter(|(_, start)| !track.is_within_quarter_turn(start, &value)).cloned()
        {
            for fraction in [1.0 / 3.0, 2.0 / 3.0] {
                let mut between = vec![0.0; 4];
                track.interpolate(&start, &value, fraction, &mut between);
                split.push((start_time + (time - start_time) * fraction, between));
            }
        }
        split.push((time, value));
    }
    split
}

pub(super) fn pack(track: &Track, keys: Vec<Key>, interpolation: Interpolation) -> Channel {
    let (mut times, mut values) = (Vec::<f32>::new(), Vec::<f32>::new());
    let exact: Vec<_> = keys.iter().map(|(time, _)| *time).collect();
    for (key, (time, value)) in keys.into_iter().enumerate() {
        let time = if interpolation == Interpolation::Step { key_time(time) } else { linear_key_time(&exact, key) };
        // Late in a long clip, single precision cannot tell close keys apart. The later one wins.
        if times.pop_if(|last| *last >= time).is_some() {
            values.truncate(values.len() - value.len());
        }
        let previous = &values[values.len().saturating_sub(value.len())..];
        let is_opposed =
            track.is_rotation() && previous.iter().zip(&value).map(|(a, b)| f64::from(*a) * b).sum::<f64>() < 0.0;
        times.push(time);
        values.extend(value.iter().map(|lane| if is_opposed { -lane } else { *lane } as f32 + 0.0));
    }
    Channel { target: track.target.clone(), interpolation, times: times.into(), values: values.into(), source: None }
}
