//! Cuts, speeds up and reverses keys without resampling them. Only the two ends gain keys.

use glam::DVec4;
use rigbake_scene::{Channel, Interpolation, Target};

/// A key within this many seconds of an end is that end. Key times are single precision.
const SAME_TIME: f64 = 1e-5;
/// How long a reversed step channel shows the value that the original reaches only in its last instant.
const INSTANT: f64 = 2e-5;
/// How near a cut cubic rotation stays to the original, as a distance between quaternions.
const SAME_ROTATION: f64 = 1e-6;
/// Each halving of a span divides that distance by 16, so this many are enough for any turn.
const MOST_HALVINGS: usize = 6;

/// A part of a clip, and how fast to play it.
#[derive(Clone, Copy, Debug)]
pub struct Cut {
    /// In the clip's seconds.
    pub from: f64,
    /// After `from`.
    pub to: f64,
    /// Not zero. A negative one plays from `to` back to `from`.
    pub speed: f64,
}

/// A time, with the arriving slope, the value and the leaving slope. Only a cubic key has slopes.
type Key = (f64, [Vec<f64>; 3]);

impl Cut {
    /// In seconds of the result.
    pub fn duration(&self) -> f64 {
        (self.to - self.from) / self.speed.abs()
    }

    /// The clip's time at the start of the result.
    pub fn origin(&self) -> f64 {
        if self.speed < 0.0 { self.to } else { self.from }
    }

    /// The same motion over the cut's own time.
    pub fn channel(&self, channel: &Channel) -> Channel {
        let mut keys = self.keys(channel);
        if self.speed < 0.0 {
            keys.reverse();
            keys.iter_mut().for_each(|(_, parts)| parts.reverse());
        }
        keys.iter_mut().for_each(|(time, _)| *time = ((*time - self.origin()) / self.speed).max(0.0));
        if self.speed < 0.0 && channel.interpolation == Interpolation::Step {
            // A step holds after its key, so in reverse each value starts at the key before it.
            (1..keys.len()).rev().for_each(|key| keys[key].0 = keys[key - 1].0.max(INSTANT));
            keys[0].0 = 0.0;
            keys.dedup_by(|later, earlier| later.1 == earlier.1);
        }
        keys.dedup_by(|later, earlier| later.0 as f32 == earlier.0 as f32);
        let factors = [self.speed, 1.0, self.speed];
        let values = keys.iter().flat_map(|(_, parts)| parts.iter().zip(factors));
        let values = values.flat_map(|(part, factor)| part.iter().map(move |lane| (lane * factor) as f32)).collect();
        Channel { times: keys.iter().map(|(time, _)| *time as f32).collect(), values, source: None, ..channel.clone() }
    }

    /// A channel of the result that stops early, with one more key that holds it to the end.
    pub fn held_to_end(&self, channel: &Channel) -> Channel {
        let (mut values, width) = (channel.values.to_vec(), channel.width());
        let [_, last, _] = stored(channel, channel.times.len() - 1);
        let last = last.into_iter().map(|lane| lane as f32);
        if channel.interpolation == Interpolation::CubicSpline {
            let flat = || std::iter::repeat_n(0.0, width);
            values.truncate(values.len() - width);
            values.extend(flat().chain(flat()).chain(last).chain(flat()));
        } else {
            values.extend(last);
        }
        let times = channel.times.iter().copied().chain([self.duration() as f32]).collect();
        Channel { times, values: values.into(), ..channel.clone() }
    }

    /// The keys inside the cut, with one at each end that the channel moves through.
    fn keys(&self, channel: &Channel) -> Vec<Key> {
        let times = || channel.times.iter().map(|&time| f64::from(time));
        let end = |time: f64| match times().position(|key| (key - time).abs() <= SAME_TIME) {
            Some(key) => Some((time, stored(channel, key))),
            None if times().next()? < time && time < times().next_back()? => Some((time, between(channel, time))),
            None => None,
        };
        let inside =
            times().enumerate().filter(|(_, time)| self.from + SAME_TIME < *time && *time < self.to - SAME_TIME);
        let inside = inside.map(|(key, time)| (time, stored(channel, key)));
        let mut keys: Vec<_> = end(self.from).into_iter().chain(inside).chain(end(self.to)).collect();
        if channel.interpolation == Interpolation::CubicSpline && matches!(channel.target, Target::Rotation(_)) {
            let is_new = |key: &Key| times().all(|time| (time - key.0).abs() > SAME_TIME);
            if let [.., _, last] = &keys[..]
                && is_new(last)
            {
                let span = keys.len() - 2;
                follow_rotation(channel, &mut keys, span, MOST_HALVINGS);
            }
            if keys.len() > 1 && is_new(&keys[0]) {
                follow_rotation(channel, &mut keys, 0, MOST_HALVINGS);
            }
        }
        if !keys.is_empty() {
            return keys;
        }
        let held = if f64::from(channel.times[0]) > self.to { 0 } else { channel.times.len() - 1 };
        vec![(self.origin(), stored(channel, held))]
    }
}

/// A player normalises a cubic rotation, and a part of such a curve is not one itself. So the span after `keys[span]` is
/// halved until it follows the original.
fn follow_rotation(channel: &Channel, keys: &mut Vec<Key>, span: usize, halvings: usize) {
    let (start, end) = (keys[span].0, keys[span + 1].0);
    // The part of a slope that only changes the length has no effect at its key, and would spoil the fit beside it.
    let [[from, leaving], [to, arriving]] = [(span, 2), (span + 1, 0)].map(|(key, side)| {
        let parts = &mut keys[key].1;
        let value = DVec4::from_slice(&parts[1]);
        let slope = DVec4::from_slice(&parts[side]).reject_from_normalized(value.normalize_or_zero());
        parts[side] = slope.to_array().into();
        [value, slope * (end - start)]
    });
    let is_near = |u: f64| {
        let mut wanted = [0.0; 4];
        channel.sample(start + u * (end - start), &mut wanted);
        let found = from.lerp(to, u * u * (3.0 - 2.0 * u)) + u * (1.0 - u) * ((1.0 - u) * leaving - u * arriving);
        found.normalize_or_zero().distance(wanted.into()) <= SAME_ROTATION
    };
    if halvings == 0 || end - start <= 4.0 * SAME_TIME || [0.25, 0.5, 0.75].into_iter().all(is_near) {
        return;
    }
    let middle = start.midpoint(end);
    keys.insert(span + 1, (middle, between(channel, middle)));
    for half in [span + 1, span] {
        follow_rotation(channel, keys, half, halvings - 1);
    }
}

fn stored(channel: &Channel, key: usize) -> [Vec<f64>; 3] {
    let row = |row: usize| {
        channel.values[row * channel.width()..][..channel.width()].iter().copied().map(f64::from).collect()
    };
    match channel.interpolation {
        Interpolation::CubicSpline => [0, 1, 2].map(|part| row(3 * key + part)),
        _ => [Vec::new(), row(key), Vec::new()],
    }
}

/// A new key between two others that leaves the motion as it is.
fn between(channel: &Channel, time: f64) -> [Vec<f64>; 3] {
    let mut value = vec![0.0; channel.width()];
    channel.sample(time, &mut value);
    if channel.interpolation != Interpolation::CubicSpline {
        return [Vec::new(), value, Vec::new()];
    }
    let key = channel.times.partition_point(|&key| f64::from(key) <= time) - 1;
    let ([_, from, leaving], [arriving, to, _]) = (stored(channel, key), stored(channel, key + 1));
    let span = f64::from(channel.times[key + 1]) - f64::from(channel.times[key]);
    let u = (time - f64::from(channel.times[key])) / span;
    let slopes = (0..value.len()).map(|lane| {
        let mean = (to[lane] - from[lane]) / span;
        6.0 * u * (1.0 - u) * mean + (1.0 - u) * (1.0 - 3.0 * u) * leaving[lane] + u * (3.0 * u - 2.0) * arriving[lane]
    });
    let mut slopes: Vec<_> = slopes.collect();
    if matches!(channel.target, Target::Rotation(_)) {
        // The value was normalised, as a key must be, so its slope shrinks or grows with it.
        let mut raw = [0.0; 4];
        Channel { target: Target::Foreign, ..channel.clone() }.sample(time, &mut raw);
        let length = DVec4::from(raw).length().max(1e-9);
        slopes.iter_mut().for_each(|slope| *slope /= length);
    }
    [slopes.clone(), value, slopes]
}

#[cfg(test)]
mod tests {
    use rigbake_math::SplitMix64;

    use super::*;

    #[test]
    fn a_cut_plays_what_the_original_does_at_any_speed() {
        let mut random = SplitMix64::new(16);
        for round in 0..300 {
            let interpolation = [Interpolation::Step, Interpolation::Linear, Interpolation::CubicSpline][round % 3];
            let times: Vec<_> =
                (0..1 + round % 7).map(|key| 0.5 + key as f32 + 0.5 * random.next_f64() as f32).collect();
            let count = times.len() * if interpolation == Interpolation::CubicSpline { 9 } else { 3 };
            let values = (0..count).map(|_| random.next_f64() as f32).collect();
            let channel =
                Channel { target: Target::Translation(0), interpolation, times: times.into(), values, source: None };
            let from = if round % 5 == 0 { channel.times[0].into() } else { 4.0 * random.next_f64() };
            let cut = Cut { from, to: from + 0.1 + 4.0 * random.next_f64(), speed: [1.0, -1.0, 2.5, -0.4][round % 4] };
            let result = cut.channel(&channel);
            assert!(result.times.len() <= channel.times.len() + 2 && result.times.is_sorted_by(|a, b| a < b));
            for time in [0.0, random.next_f64(), random.next_f64()].map(|fraction| fraction * cut.duration()) {
                let [mut found, mut wanted] = [[0.0; 3]; 2];
                result.sample(time, &mut found);
                channel.sample(cut.origin() + time * cut.speed, &mut wanted);
                assert!(glam::DVec3::from(found).abs_diff_eq(wanted.into(), 1e-5), "{channel:?} {cut:?} at {time}");
            }
        }
    }

    #[test]
    fn a_cut_through_a_cubic_rotation_follows_it() {
        let mut random = SplitMix64::new(17);
        for round in 0..100 {
            let mut lanes = || DVec4::from([(); 4].map(|()| random.next_f64() - 0.5));
            let rows = (0..3).flat_map(|_| [lanes(), (lanes() + 0.7 * DVec4::W).normalize(), lanes()]);
            let channel = Channel {
                target: Target::Rotation(0),
                interpolation: Interpolation::CubicSpline,
                times: [0.0, 1.0, 2.0].into(),
                values: rows.flat_map(|row| row.as_vec4().to_array()).collect(),
                source: None,
            };
            let from = random.next_f64();
            let cut = Cut { from, to: from + 0.1 + 0.9 * random.next_f64(), speed: [1.0, -2.0][round % 2] };
            let result = cut.channel(&channel);
            for time in (0..=20).map(|step| cut.duration() * f64::from(step) / 20.0) {
                let [mut found, mut wanted] = [[0.0; 4]; 2];
                result.sample(time, &mut found);
                channel.sample(cut.origin() + time * cut.speed, &mut wanted);
                assert!(DVec4::from(found).distance(wanted.into()) < 3e-6, "{channel:?} {cut:?} at {time}");
            }
        }
    }
}
