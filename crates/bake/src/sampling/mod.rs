//! Chooses the moments at which a clip is sampled, so that straight lines between them follow its motion.

mod bisection;
mod curves;
mod seeds;

pub(crate) use bisection::{Motion, sample_adaptively};
pub(crate) use curves::{CostlyMotion, Source, Traced, trace};
pub(crate) use seeds::{Seeds, is_off_frame};

/// The moments at which one motion was sampled, and what is known of it between them.
#[derive(Clone, Default)]
pub(crate) struct Samples {
    /// Rising, from 0 to the clip's duration. Every frame is among them.
    pub(crate) times: Vec<f64>,
    /// Rising. The motion jumps between each of these samples and the next, which is an instant later.
    pub(crate) jumps: Vec<usize>,
    /// For each sample, how far the motion strays from the straight lines to its neighbours, as a fraction of the
    /// error budget. A fit must leave that much unused at the sample.
    pub(crate) margins: Vec<f64>,
    /// Whether the motion was probed between all samples and found to follow those lines.
    pub(crate) is_resolved: bool,
    /// The moments that stray farthest among those that could not be resolved, or of which the samples are least sure.
    /// Measure the output there.
    pub(crate) strays: Vec<f64>,
}

impl Samples {
    /// Samples with nothing known between them.
    pub(crate) fn unprobed(times: Vec<f64>) -> Self {
        Self { margins: vec![0.0; times.len()], times, ..Self::default() }
    }
}
