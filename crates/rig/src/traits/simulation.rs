//! The one exception to purity: what depends on its own past is stepped through a clip once, at a fixed rate, and
//! from then on read like a curve. So it is the same at any bake rate, and frames stay independent.

use std::any::Any;

use glam::DVec3;

use crate::{Fault, Pose};

/// What one simulation keeps while one clip is stepped.
#[doc(hidden)]
pub type Memory = Option<Box<dyn Any>>;

/// The part of a constraint or deformer that remembers.
pub trait Simulated: Send + Sync {
    /// How many vectors its state has: those that are recorded, of which there is at least one, then those that only stepping needs.
    ///
    /// Record offsets from the animated pose in preference to world positions. Those repeat in a loop that travels,
    /// and interpolate well.
    fn state_size(&self) -> (usize, usize);

    /// Brings the state, which starts as zeros, up to the time of `pose`. That is as the constraint would find it,
    /// and may be changed along the way, since it is put back.
    fn advance(&self, pose: &mut Pose, time_step: TimeStep, state: &mut [DVec3]) -> Result<(), Fault>;

    /// As [`advance`](Self::advance), with a place for whatever does not fit in vectors. That starts empty in each clip.
    #[doc(hidden)]
    fn advance_with(
        &self,
        pose: &mut Pose,
        time_step: TimeStep,
        state: &mut [DVec3],
        _memory: &mut Memory,
    ) -> Result<(), Fault> {
        self.advance(pose, time_step, state)
    }

    /// Whether it is a script's, whose vectors are single precision.
    #[doc(hidden)]
    fn is_scripted(&self) -> bool {
        false
    }

    /// Whether its recorded state may hold values that grow from one round of a loop to the next.
    #[doc(hidden)]
    fn counts_up(&self) -> bool {
        false
    }

    /// For one that never comes quite to rest: the seconds after which it counts as settled, or as run in.
    #[doc(hidden)]
    fn settling_seconds(&self) -> f64 {
        f64::INFINITY
    }

    /// What went wrong in a clip, given what it kept while it was stepped.
    #[doc(hidden)]
    fn warning(&self, _memory: &Memory) -> Option<Fault> {
        None
    }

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
#[non_exhaustive]
pub enum Start {
    /// It comes to rest in the first pose. In a loop it is then run in until the seam closes.
    Settled,
    /// It starts at once. In a loop it is run in until the seam closes.
    RunIn,
    /// It starts afresh, in a loop too.
    Fresh,
}

/// One step.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct TimeStep {
    /// Zero at the start of the clip, and of each round of a loop: the pose may have jumped there, so take it up
    /// without moving.
    pub seconds: f64,
    /// Whether the state is still all zeros.
    pub is_first: bool,
    /// The length of the clip, if it loops.
    pub period: Option<f64>,
}
