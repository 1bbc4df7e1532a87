//! The one exception to purity: what depends on its own past is stepped through a clip once, at a fixed rate, and
//! from then on read like a curve. So it is the same at any bake rate, and frames stay independent.

use glam::DVec3;

use crate::{Fault, Pose};

/// The part of a constraint or deformer that remembers.
pub(crate) trait Simulated: Send + Sync {
    /// How many vectors its state has: those that are recorded, then those that only stepping needs.
    ///
    /// Record offsets from the animated pose in preference to world positions. Those repeat in a loop that travels,
    /// and interpolate well.
    fn state_size(&self) -> (usize, usize);

    /// Brings the state, which starts as zeros, up to the time of `pose`. That is as the constraint would find it,
    /// and may be changed along the way, since it is put back.
    fn advance(&self, pose: &mut Pose, time_step: TimeStep, state: &mut [DVec3]) -> Result<(), Fault>;

    /// How a clip begins.
    fn start(&self) -> Start {
        Start::Settled
    }

    /// Whether the recorded state jumps between two steps, so that it must not be blended.
    fn jumps(&self, _before: &[DVec3], _after: &[DVec3]) -> bool {
        false
    }
}

/// What a simulation does before the first frame.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Start {
    /// It comes to rest in the first pose. In a loop it is then run in until the seam closes.
    Settled,
    /// It starts at once. In a loop it is run in until the seam closes.
    RunIn,
    /// It starts afresh, in a loop too.
    Fresh,
}

/// One step.
#[derive(Clone, Copy)]
pub(crate) struct TimeStep {
    /// Zero at the start of the clip, and of each round of a loop: the pose may have jumped there, so take it up
    /// without moving.
    pub(crate) seconds: f64,
    /// Whether the state is still all zeros.
    pub(crate) is_first: bool,
    /// The length of the clip, if it loops.
    pub(crate) period: Option<f64>,
}
