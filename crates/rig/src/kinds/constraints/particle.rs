//! A point mass in free flight, which may respawn.

use glam::DVec3;
use rigbake_math::Trs;
use rigbake_math::oscillator::Oscillator;

use super::{Built, Dynamic, Site, Solver, declare};
use crate::kinds::dynamics::Forces;
use crate::params::{Args, Param, Type};
use crate::traits::{Simulated, Start, TimeStep};
use crate::{Fault, Kind, Pose, Signal};

/// The fractions of its life in which a particle grows in and shrinks away, which hide its return to the start.
const GROWING: f64 = 0.05;
const SHRINKING: f64 = 0.15;

pub(super) fn kind() -> Kind {
    let doc = "Launches a node from its animated position as a free point mass. `scene:add_particles` makes many.";
    let lifetime = "Seconds from one launch to the next; the node grows in and shrinks away. Without it there is one flight. \
                    In a loop it is rounded to fit the clip.";
    let own = vec![
        Param::new("velocity", Type::VECTOR_SIGNAL, "At launch, in world space.").or(DVec3::ZERO),
        Param::new(
            "inherit",
            Type::NUMBER,
            "The fraction of the node's own velocity that is added: 1 for a thing let go.",
        )
        .or(0)
        .range(0.0, 1.0),
        Param::new("start", Type::NUMBER, "When it is first launched, in seconds. Until then it stays where it is.")
            .or(0)
            .range(0.0, f64::INFINITY),
        Param::new("scatter", Type::VECTOR, "Is added to the velocity.").or(DVec3::ZERO),
        Param::new("lifetime", Type::NUMBER, lifetime).optional().range(0.05, f64::INFINITY),
        Param::new("phase", Type::NUMBER, "A further delay, as a fraction of the `lifetime`.")
            .optional()
            .range(0.0, 1.0),
        Param::new("drag", Type::NUMBER, "Force for each unit of speed.").or(0).range(0.0, 1e9),
    ];
    declare("particle", doc, [own, Forces::params(-9.81)].concat(), build)
}

struct Particle {
    node: usize,
    velocity: Signal,
    scatter: DVec3,
    lifetime: Option<f64>,
    start: f64,
    phase: f64,
    inherit: f64,
    drag: f64,
    forces: Forces,
}

fn build(args: &Args, site: &Site) -> Built {
    let (lifetime, phase): (Option<f64>, Option<f64>) = (args.get("lifetime"), args.get("phase"));
    if lifetime.is_none() && phase.is_some() {
        return Err(Fault::new("it has a `phase` but no `lifetime`", "To launch it later, give `start` in seconds."));
    }
    let forces = Forces::new(args, site.contacts)?;
    Ok(Solver::dynamic(Particle {
        node: site.node,
        velocity: args.get("velocity"),
        scatter: args.get("scatter"),
        lifetime,
        start: args.get("start"),
        phase: phase.unwrap_or(0.0),
        inherit: args.get("inherit"),
        drag: args.get::<f64>("drag") / forces.mass,
        forces,
    }))
}

impl Particle {
    /// Whether it has one flight, from partway through the clip, even in a loop.
    fn is_let_go(&self) -> bool {
        self.lifetime.is_none() && self.start > 0.0
    }

    /// The seconds since its launch, which are negative before the first, and its size.
    fn age_and_size(&self, time: f64, period: Option<f64>) -> (f64, f64) {
        let time = time - self.start;
        let life = match (self.lifetime, period.filter(|period| *period > 0.0)) {
            (None, None) => return (time, 1.0),
            (None, Some(_)) if self.is_let_go() => return (time, 1.0),
            (Some(life), None) => life,
            (life, Some(period)) => period / life.map_or(1.0, |life| (period / life).round().max(1.0)),
        };
        let lives = time / life - self.phase + 1e-9;
        let spent = if lives < 0.0 && period.is_none() { lives } else { lives.rem_euclid(1.0) } - 1e-9;
        (spent * life, (spent / GROWING).min((1.0 - spent) / SHRINKING).clamp(0.0, 1.0))
    }
}

impl Simulated for Particle {
    /// Its position, its age and size; then its velocity, and where the node last was.
    fn state_size(&self) -> (usize, usize) {
        (2, 2)
    }

    fn start(&self) -> Start {
        if self.is_let_go() { Start::Fresh } else { Start::RunIn }
    }

    fn jumps(&self, before: &[DVec3], after: &[DVec3]) -> bool {
        after[1].x < before[1].x
    }

    fn advance(&self, pose: &mut Pose, time_step: TimeStep, state: &mut [DVec3]) -> Result<(), Fault> {
        let [position, life, velocity, last_animated] = state else { return Ok(()) };
        let animated = pose.world_position(self.node);
        let shift = animated - std::mem::replace(last_animated, animated);
        let (age, size) = self.age_and_size(pose.time(), time_step.period);
        let mut seconds = time_step.seconds;
        if time_step.is_first || life.x < -1e-6 || age < life.x - 1e-6 {
            let inherited = if seconds > 0.0 { shift * (self.inherit / seconds) } else { DVec3::ZERO };
            (*position, *velocity) = (animated, self.velocity.vector(pose)? + self.scatter + inherited);
            seconds = age.clamp(0.0, time_step.seconds);
        }
        *life = DVec3::new(age, size, 0.0);
        let posed_forces = self.forces.at(pose)?;
        let midway = *position + *velocity * (seconds / 2.0);
        (*position, *velocity) =
            Oscillator::new(0.0, self.drag, seconds).step(*position, *velocity, posed_forces.acceleration(midway));
        posed_forces.collide(position, velocity);
        Ok(())
    }
}

impl Dynamic for Particle {
    fn moves(&self) -> &[usize] {
        std::slice::from_ref(&self.node)
    }

    fn solve(&self, pose: &mut Pose, state: &[DVec3]) -> Result<(), Fault> {
        if state[1].x >= -1e-6 {
            pose.set_world_position(self.node, state[0]);
        }
        // The bake measures a scale's error relative to the scale, so a size that is only rounding must be exactly 0.
        let (local, size) = (pose.local(self.node), if state[1].y < 1e-4 { 0.0 } else { state[1].y });
        pose.set_local(self.node, Trs { scale: local.scale * size, ..local });
        Ok(())
    }
}
