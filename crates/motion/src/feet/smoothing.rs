//! Spreads corrections over time.

use glam::DVec3;

/// The samples around each sample of a clip, with weights that fall off evenly and sum to 1.
#[derive(Clone, Copy)]
pub(super) struct Window {
    radius: usize,
    /// The clip's last sample, which in a loop is the same moment as its first.
    last: usize,
    is_loop: bool,
}

impl Window {
    /// Reaches `seconds` to each side, among `count` samples that are `step` seconds apart.
    pub(super) fn new(seconds: f64, step: f64, count: usize, is_loop: bool) -> Self {
        Self { radius: ((seconds / step).ceil() as usize).min(count), last: count - 1, is_loop }
    }

    pub(super) fn around(self, sample: usize) -> impl Iterator<Item = (usize, f64)> {
        let Self { radius, last, is_loop } = self;
        (0..=2 * radius).map(move |step| {
            let index = (sample + step) as isize - radius as isize;
            let index = if is_loop { index.rem_euclid(last as isize) } else { index.clamp(0, last as isize) };
            (index as usize, (1 + radius - step.abs_diff(radius)) as f64 / ((radius + 1) * (radius + 1)) as f64)
        })
    }

    pub(super) fn mean(self, values: &[f64], sample: usize) -> f64 {
        self.around(sample).map(|(at, weight)| values[at] * weight).sum()
    }
}

/// Fills the gaps between held samples: each end's value fades over `fade` samples, or across the gap if that is less.
pub(super) fn fade_between(held: &[Option<DVec3>], fade: f64, is_loop: bool) -> Vec<DVec3> {
    // The nearest held sample on one side of each, and how far away it is. A loop is walked twice.
    let nearest = |order: Vec<usize>| {
        let (mut found, mut latest) = (vec![None; held.len()], None);
        for round in 0..=usize::from(is_loop) {
            for &sample in &order[round..] {
                latest = held[sample].map(|value| (value, 0.0)).or(latest.map(|(value, away)| (value, away + 1.0)));
                found[sample] = latest;
            }
        }
        if is_loop {
            found[order[0]] = found[order[held.len() - 1]];
        }
        found
    };
    let (before, after) = (nearest((0..held.len()).collect()), nearest((0..held.len()).rev().collect()));
    let blend = |sample: usize| {
        let gap =
            before[sample].zip(after[sample]).map_or(f64::INFINITY, |(a, b): ((DVec3, f64), (DVec3, f64))| a.1 + b.1);
        let ends = [before[sample], after[sample]].into_iter().flatten();
        ends.map(|(value, away)| value * smoothstep(1.0 - away / fade.min(gap))).sum()
    };
    (0..held.len()).map(|sample| held[sample].unwrap_or_else(|| blend(sample))).collect()
}

fn smoothstep(t: f64) -> f64 {
    let t = t.clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}
