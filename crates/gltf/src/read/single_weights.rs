//! Joins the pointers to single morph weights of a node into one ordinary channel, which every engine plays.

use rigbake_scene::{Channel, Interpolation, Target};

/// A channel, and the one weight that it animates, or `None` when it animates them all.
pub(super) type Part = (Option<usize>, Channel);

/// The key times of the joined channel. One just before each jump keeps the jump sharp.
pub(super) fn times(parts: &[Part]) -> Vec<f32> {
    let is_stepped = interpolation(parts) == Interpolation::Step;
    let mut times = Vec::new();
    for (_, channel) in parts {
        times.extend_from_slice(&channel.times);
        let jumps =
            channel.times.windows(2).filter(|it| channel.interpolation == Interpolation::Step || it[0] == it[1]);
        times.extend(jumps.filter(|it| !is_stepped && it[1] > 0.0).map(|it| it[1].next_down()));
    }
    times.sort_by(f32::total_cmp);
    times.dedup();
    times
}

/// The simplest that can hold every part.
fn interpolation(parts: &[Part]) -> Interpolation {
    let is_used = |wanted: &Interpolation| parts.iter().any(|(_, channel)| channel.interpolation == *wanted);
    [Interpolation::CubicSpline, Interpolation::Linear].into_iter().find(is_used).unwrap_or(Interpolation::Step)
}

/// A channel that plays as the parts do together. A weight that none of them animates stays at `rest`.
pub(super) fn join(node: usize, rest: &[f32], parts: &[Part], times: Vec<f32>) -> Channel {
    let width = rest.len();
    let mut whole_first: Vec<_> = parts.iter().collect();
    whole_first.sort_by_key(|(weight, _)| weight.is_some());
    let sample = |time: f64| {
        let mut weights: Vec<_> = rest.iter().copied().map(f64::from).collect();
        for (weight, channel) in &whole_first {
            channel.sample(time, &mut weights[weight.map_or(0..width, |weight| weight..weight + 1)]);
        }
        weights
    };
    let interpolation = interpolation(parts);
    let mut values = Vec::new();
    for (key, &time) in times.iter().enumerate() {
        let toward = |other: Option<&f32>| match other {
            Some(&other) if other != time.next_up() && other != time.next_down() => slopes(&sample, time, other),
            _ => vec![0.0; width],
        };
        let row = match interpolation {
            Interpolation::CubicSpline => {
                [toward(times[..key].last()), sample(time.into()), toward(times.get(key + 1))].concat()
            }
            _ => sample(time.into()),
        };
        values.extend(row.into_iter().map(|value| value.clamp(f32::MIN.into(), f32::MAX.into()) as f32));
    }
    let source = parts.first().and_then(|(_, channel)| channel.source);
    Channel { target: Target::Weights(node), interpolation, times: times.into(), values: values.into(), source }
}

/// The slopes at `time`, on the side of the key at `other`. Between keys each weight is a cubic, so four samples are exact.
fn slopes(sample: &dyn Fn(f64) -> Vec<f64>, time: f32, other: f32) -> Vec<f64> {
    let span = f64::from(other) - f64::from(time);
    let [a, b, c, d] = [0.0, 1.0, 2.0, 3.0].map(|thirds| sample(f64::from(time) + span * thirds / 3.0));
    (0..a.len()).map(|i| (18.0 * (b[i] - a[i]) - 9.0 * (c[i] - a[i]) + 2.0 * (d[i] - a[i])) / (2.0 * span)).collect()
}
