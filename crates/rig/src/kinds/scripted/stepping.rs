//! Runs a script's `start` and `step` through a clip, for a constraint or a deformer.

use std::sync::Arc;

use glam::DVec3;

use crate::params::{Arg, Callback};
use crate::traits::{Memory, Start, TimeStep};
use crate::{Fault, Pose};

/// The first step only takes up the opening pose. It is not of zero length, so that a script may divide by it.
const FIRST_STEP_SECONDS: f64 = 1e-6;

/// The functions of a kind that remembers.
#[derive(Clone)]
pub struct Stepping {
    /// Is given a pose and the parameters, and gives the state. Without it the state starts as an empty table.
    pub start: Option<Arc<dyn Callback>>,
    /// Is given the state, a pose, the parameters and the seconds since the last step.
    pub step: Arc<dyn Callback>,
    /// Whether it is stepped in the opening pose until it comes to rest.
    pub settles: bool,
}

/// One use of a kind, while one clip is stepped.
struct Run {
    state: Arg,
    /// Where its node was in the last step.
    last_position: DVec3,
    /// How far the earlier rounds of a loop have travelled.
    travel: DVec3,
}

impl Stepping {
    pub(super) fn start_mode(&self) -> Start {
        if self.settles { Start::Settled } else { Start::RunIn }
    }

    /// `arguments` are a pose and the parameters.
    pub(super) fn first_state(&self, arguments: &[Arg]) -> Result<Arg, Fault> {
        match &self.start {
            Some(start) => start.call_retained(arguments),
            None => self.step.retain(Arg::record([]), false),
        }
    }

    /// Calls `step` with the state and the seconds to step by, unless no time has passed.
    ///
    /// A script's state holds world positions, which would leap back at the seam of a loop that travels. So each round
    /// is shown to it further on, where the last one ended.
    pub(super) fn advance(
        &self,
        (pose, node): (&mut Pose, usize),
        time_step: TimeStep,
        memory: &mut Memory,
        arguments: impl Fn(&Pose) -> Result<[Arg; 2], Fault>,
        step: impl FnOnce(&mut Pose, &Arg, f64) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        let position = pose.world_position(node);
        let Some(run) = memory.as_mut().and_then(|memory| memory.downcast_mut::<Run>()) else {
            let state = self.first_state(&arguments(pose)?)?;
            step(pose, &state, FIRST_STEP_SECONDS)?;
            *memory = Some(Box::new(Run { state, last_position: position, travel: DVec3::ZERO }));
            return Ok(());
        };
        let leap = std::mem::replace(&mut run.last_position, position) - position;
        if time_step.seconds == 0.0 {
            run.travel += leap;
            return Ok(());
        }
        pose.shifted(run.travel, |pose| step(pose, &run.state, time_step.seconds))
    }
}
