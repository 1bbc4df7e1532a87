use glam::DVec3;
use rigbake_math::oscillator::Oscillator;

use super::{Start, Tick};
use crate::params::{Args, Param, Type};
use crate::{Fault, Pose, Signal};

/// What ties a mass to its goal, the place where the animation has it.
pub(crate) struct Spring {
    stiffness: Signal,
    damping: Signal,
    mass: f64,
    is_relative: bool,
    pub(crate) start: Start,
}

/// A spring over one step.
pub(crate) struct Stride {
    oscillator: Oscillator,
    /// The damping against the air, per unit of mass.
    drag: f64,
    tick: Tick,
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

    pub(crate) fn stride(&self, pose: &Pose, tick: Tick) -> Result<Stride, Fault> {
        let (stiffness, damping) = (self.stiffness.number(pose)? / self.mass, self.damping.number(pose)? / self.mass);
        Ok(Stride {
            oscillator: Oscillator::new(stiffness, damping, tick.seconds),
            drag: if self.is_relative { 0.0 } else { damping },
            tick,
        })
    }

    /// Each mass's recorded and remembered lanes.
    pub(crate) fn masses(state: &mut [DVec3]) -> impl Iterator<Item = (&mut [DVec3; 2], &mut [DVec3; 2])> {
        let (recorded, remembered) = state.split_at_mut(state.len() / 2);
        recorded.as_chunks_mut().0.iter_mut().zip(remembered.as_chunks_mut().0)
    }
}

impl Stride {
    /// Steps one mass, whose goal is now `goal`.
    pub(crate) fn advance(
        &self,
        [offset, velocity]: &mut [DVec3; 2],
        [last_goal, last_pace]: &mut [DVec3; 2],
        goal: DVec3,
        acceleration: DVec3,
    ) {
        let shift = goal - std::mem::replace(last_goal, goal);
        if self.tick.seconds == 0.0 {
            return;
        }
        // The goal moves evenly through a step, unless it has leapt: a step key takes effect at its own time.
        let pace = shift / self.tick.seconds;
        let has_leapt = pace.length() > 20.0 * std::mem::replace(last_pace, pace).length();
        let (pace, leap) = if has_leapt { (DVec3::ZERO, shift) } else { (pace, DVec3::ZERO) };
        let (moved, relative) = self.oscillator.step(*offset, *velocity - pace, acceleration - pace * self.drag);
        (*offset, *velocity) = (moved - leap, relative + pace);
    }
}
