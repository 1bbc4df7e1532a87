//! Chooses the frames that become keys.

use rigbake_scene::{Channel, Interpolation};

use super::Track;
use super::between::{Key, Plan};
use super::cubic;
use super::linear::Corridor;
use crate::padding::{held_channel, key_time};

/// What a fit may try.
#[derive(Clone, Copy)]
pub(super) struct Means {
    /// How many ways the search for linear keys follows at a time.
    pub(super) breadth: usize,
    pub(super) cubic: bool,
}

/// A channel that is within the corridor at every sample.
pub(super) fn to_channel(corridor: &Corridor, plan: &Plan, means: Means) -> Channel {
    let Corridor { track, times, allowance, .. } = *corridor;
    let is_held = |key: usize, frame: usize| track.distance(track.sample(frame), track.sample(key)) <= allowance[frame];
    if plan.extra_keys.is_empty() && (1..times.len()).all(|frame| is_held(0, frame)) {
        return held_channel(track.target.clone(), track.sample(0));
    }
    let key = |frame: usize| (times[frame], track.sample(frame).to_vec());
    let mut keys = vec![key(0)];
    let (mut from, last) = (0, times.len() - 1);
    while from < last {
        let extra = plan.extra_keys.range(from..).next();
        from = match extra {
            _ if plan.is_stepped => (from + 1..last).find(|&frame| !is_held(from, frame)).unwrap_or(last),
            Some((&frame, extra_keys)) if frame == from => {
                keys.extend(extra_keys.iter().cloned());
                from + 1
            }
            _ => {
                let to = extra.map_or(last, |(frame, _)| *frame);
                keys.extend(corridor.keys(from, to, means.breadth));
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
    let tries_cubic = means.cubic && plan.extra_keys.is_empty();
    tries_cubic.then(|| cubic::to_channel(corridor, numbers(&linear))).flatten().unwrap_or(linear)
}

/// How many numbers a channel stores.
pub(super) fn numbers(channel: &Channel) -> usize {
    channel.times.len() + channel.values.len()
}

/// The farthest frame up to `limit` that a segment from `from` reaches, by doubling and then halving.
pub(super) fn farthest(from: usize, limit: usize, mut reaches: impl FnMut(usize) -> bool) -> usize {
    let (mut good, mut bad) = (from + 1, limit + 1);
    while good + 1 < bad {
        let trial = if bad > limit { (2 * good - from).min(limit) } else { good.midpoint(bad) };
        *(if reaches(trial) { &mut good } else { &mut bad }) = trial;
    }
    good
}

/// Some engines blend quaternions in a straight line, which strays on a turn of more than 90°.
fn split_wide_turns(track: &Track, keys: Vec<Key>) -> Vec<Key> {
    let mut split: Vec<Key> = Vec::with_capacity(keys.len());
    for (time, value) in keys {
        if let Some((start_time, start)) = split.last().filter(|(_, start)| !track.is_narrow(start, &value)).cloned() {
            for share in [1.0 / 3.0, 2.0 / 3.0] {
                let mut between = vec![0.0; 4];
                track.interpolate(&start, &value, share, &mut between);
                split.push((start_time + (time - start_time) * share, between));
            }
        }
        split.push((time, value));
    }
    split
}

fn pack(track: &Track, keys: Vec<Key>, interpolation: Interpolation) -> Channel {
    let (mut times, mut values) = (Vec::<f32>::new(), Vec::<f32>::new());
    for (time, value) in keys {
        // Late in a long clip, single precision cannot tell close keys apart. The later one wins.
        if times.pop_if(|last| *last >= key_time(time)).is_some() {
            values.truncate(values.len() - value.len());
        }
        let previous = &values[values.len().saturating_sub(value.len())..];
        let is_opposed =
            track.is_rotation() && previous.iter().zip(&value).map(|(a, b)| f64::from(*a) * b).sum::<f64>() < 0.0;
        times.push(key_time(time));
        values.extend(value.iter().map(|lane| if is_opposed { -lane } else { *lane } as f32 + 0.0));
    }
    Channel { target: track.target.clone(), interpolation, times: times.into(), values: values.into(), source: None }
}
