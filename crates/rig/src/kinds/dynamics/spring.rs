//! A damped spring to a moving goal, stepped by the oscillator's exact solution so that no stiffness is unstable.

use glam::DVec3;
use rigbake_math::oscillator::Oscillator;

use crate::params::{Args, Param, Type};
use crate::traits::{Start, TimeStep};
use crate::{Fault, Pose, Signal};

/// A goal whose speed grows by this factor in one step has jumped, as at a step key, and is not moving fast.
const LEAP_RATIO: f64 = 20.0;

/// What ties a mass to its goal, the position where the animation has it.
pub(crate) struct Spring {
    stiffness: Signal,
    damping: Signal,
    mass: f64,
    is_relative: bool,
    pub(crate) start: Start,
}

/// A spring over one step.
pub(crate) struct SpringStep {
    oscillator: Oscillator,
    /// The damping against the air, per unit of mass.
    drag: f64,
    time_step: TimeStep,
}

impl Spring {
    /// Each mass records its offset from its goal and its velocity, and remembers its goal and the goal's velocity.
    pub(crate) const LANES: usize = 2;

    pub(crate) fn params(is_relative: bool) -> Vec<Param> {
        let relative = "Whether damping resists motion against the animation, so that steady travel leaves no lag, or against the air.";
        vec![
            Param::new(
                "stiffness",
                Type::NUMBER_SIGNAL,
                "Force for each unit of distance. It swings √(stiffness / mass) / 2π times a second.",
            )
            .or(100)
            .range(0.0, 1e9),
            Param::new(
                "damping",
                Type::NUMBER_SIGNAL,
                "Force for each unit of speed. At 2√(stiffness · mass) it no longer overshoots.",
            )
            .or(8)
            .range(0.0, 1e9),
            Param::new("relative", Type::Bool, relative).or(is_relative),
            Param::new("settle", Type::Bool, "Whether it comes to rest under its forces before the clip starts.")
                .or(true),
        ]
    }

    pub(crate) fn new(args: &Args) -> Self {
        let start = if args.get("settle") { Start::Settled } else { Start::RunIn };
        Self {
            stiffness: args.get("stiffness"),
            damping: args.get("damping"),
            mass: args.get("mass"),
            is_relative: args.get("relative"),
            start,
        }
    }

    pub(crate) fn spring_step(&self, pose: &Pose, time_step: TimeStep) -> Result<SpringStep, Fault> {
        let (stiffness, damping) = (self.stiffness.number(pose)? / self.mass, self.damping.number(pose)? / self.mass);
        Ok(SpringStep {
            oscillator: Oscillator::new(stiffness, damping, time_step.seconds),
            drag: if self.is_relative { 0.0 } else { damping },
            time_step,
        })
    }

    /// Each mass's recorded and remembered lanes.
    pub(crate) fn masses(state: &mut [DVec3]) -> impl Iterator<Item = (&mut [DVec3; 2], &mut [DVec3; 2])> {
        let (recorded, remembered) = state.split_at_mut(state.len() / 2);
        recorded.as_chunks_mut().0.iter_mut().zip(remembered.as_chunks_mut().0)
    }
}

impl SpringStep {
    /// Steps one mass, whose goal is now `goal`.
    pub(crate) fn advance(
        &self,
        [offset, velocity]: &mut [DVec3; 2],
        [last_goal, last_goal_velocity]: &mut [DVec3; 2],
        goal: DVec3,
        acceleration: DVec3,
    ) {
        let shift = goal - std::mem::replace(last_goal, goal);
        if self.time_step.seconds == 0.0 {
            return;
        }
        // The goal moves evenly through a step, unless it has leapt: a step key takes effect at its own time.
        let goal_velocity = shift / self.time_step.seconds;
        let has_leapt =
            goal_velocity.length() > LEAP_RATIO * std::mem::replace(last_goal_velocity, goal_velocity).length();
        let (goal_velocity, leap) = if has_leapt { (DVec3::ZERO, shift) } else { (goal_velocity, DVec3::ZERO) };
        let (moved, relative) =
            self.oscillator.step(*offset, *velocity - goal_velocity, acceleration - goal_velocity * self.drag);
        (*offset, *velocity) = (moved - leap, relative + goal_velocity);
    }
}
