//! What every fit of keys has to stay within, and the search for the longest segment that does.

use rigbake_scene::Channel;

use super::Track;

/// A track's samples, and how far the keys may stray from each.
#[derive(Clone, Copy)]
pub(super) struct ToleranceBand<'a> {
    pub(super) track: &'a Track,
    pub(super) times: &'a [f64],
    pub(super) budget: &'a [f64],
    /// See [`ErrorBudget::bulge`](super::error_budget::ErrorBudget::bulge).
    pub(super) bulge: &'a [f64],
}

impl ToleranceBand<'_> {
    /// Whether a channel is within it at every sample.
    pub(super) fn contains(&self, channel: &Channel) -> bool {
        let mut samples = self.times.iter().zip(self.budget).enumerate();
        samples.all(|(sample, (&time, &budget))| self.track.distance_to(channel, sample, time) <= budget)
    }

    /// How far a sample's time is along the way between two others, from 0 to 1.
    pub(super) fn fraction(&self, from: usize, to: usize, sample: usize) -> f64 {
        (self.times[sample] - self.times[from]) / (self.times[to] - self.times[from])
    }
}

/// The farthest sample up to `limit` that a segment from `from` reaches, by doubling and then halving.
pub(super) fn farthest(from: usize, limit: usize, mut reaches: impl FnMut(usize) -> bool) -> usize {
    let (mut good, mut bad) = (from + 1, limit + 1);
    while good + 1 < bad {
        let trial = if bad > limit { (2 * good - from).min(limit) } else { good.midpoint(bad) };
        *(if reaches(trial) { &mut good } else { &mut bad }) = trial;
    }
    good
}
