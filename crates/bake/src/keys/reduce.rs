//! Chooses the frames that become keys.

use std::f64::consts::FRAC_PI_2;

use rigbake_scene::{Channel, Interpolation};

use super::Track;
use super::between::{Key, Plan};
use crate::padding::{held_channel, key_time};

/// A channel that is within `allowance` of the track in every frame.
pub(super) fn to_channel(track: &Track, times: &[f64], allowance: &[f64], plan: &Plan) -> Channel {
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
            _ => farthest_key(track, times, allowance, from, extra.map_or(last, |(frame, _)| *frame)),
        };
        keys.push(key(from));
    }
    let interpolation = if plan.is_stepped { Interpolation::Step } else { Interpolation::Linear };
    pack(
        track,
        if track.is_rotation() && !plan.is_stepped { split_wide_turns(track, keys) } else { keys },
        interpolation,
    )
}

/// The farthest frame up to `limit` that a straight segment from `from` can reach, by doubling and then halving.
fn farthest_key(track: &Track, times: &[f64], allowance: &[f64], from: usize, limit: usize) -> usize {
    let mut played = vec![0.0; track.width()];
    let mut reaches = |to: usize| {
        let (start, end) = (track.sample(from), track.sample(to));
        // Short of a quarter turn by more than single precision can add.
        let is_narrow = !track.is_rotation() || track.distance(start, end) < FRAC_PI_2 - 1e-5;
        is_narrow
            && (from + 1..to).all(|frame| {
                track.interpolate(start, end, (times[frame] - times[from]) / (times[to] - times[from]), &mut played);
                track.distance(track.sample(frame), &played) <= allowance[frame]
            })
    };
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
        if let Some((start_time, start)) =
            split.last().filter(|(_, start)| track.distance(start, &value) > FRAC_PI_2 - 1e-5).cloned()
        {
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
