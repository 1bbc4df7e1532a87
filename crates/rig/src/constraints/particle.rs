use glam::DVec3;
use rigbake_math::Trs;
use rigbake_math::oscillator::Oscillator;

use super::{Built, Dynamic, Site, Solver, declare};
use crate::params::{Args, Param, Type};
use crate::simulation::{Medium, Simulated, Start, Tick};
use crate::{Fault, Kind, Pose, Signal};

pub(super) fn kind() -> Kind {
    let doc = "Launches a node from its animated position as a free point mass. `scene:add_particles` makes many.";
    let lifetime = "Seconds from one launch to the next; the node grows in and shrinks away. Without it there is one flight. \
                    In a loop it is rounded to fit the clip.";
    let own = vec![
        Param::new("velocity", Type::VECTOR_SIGNAL, "At launch, in world space.").or(DVec3::ZERO),
        Param::new("scatter", Type::VECTOR, "Is added to the velocity.").or(DVec3::ZERO),
        Param::new("lifetime", Type::NUMBER, lifetime).optional().range(0.05, f64::INFINITY),
        Param::new("delay", Type::NUMBER, "Of its first launch, as a share of the lifetime.").or(0).range(0.0, 1.0),
        Param::new("drag", Type::NUMBER, "Force for each unit of speed.").or(0).range(0.0, 1e9),
    ];
    declare("particle", doc, [own, Medium::params(-9.81)].concat(), build)
}

struct Particle {
    node: usize,
    velocity: Signal,
    scatter: DVec3,
    lifetime: Option<f64>,
    delay: f64,
    drag: f64,
    medium: Medium,
}

fn build(args: &Args, site: &Site) -> Built {
    let (velocity, scatter, lifetime, delay) =
        (args.get("velocity"), args.get("scatter"), args.get("lifetime"), args.get("delay"));
    let medium = Medium::new(args, site.contacts)?;
    Ok(Solver::dynamic(Particle {
        node: site.node,
        velocity,
        scatter,
        lifetime,
        delay,
        drag: args.get::<f64>("drag") / medium.mass,
        medium,
    }))
}

impl Particle {
    /// The seconds since its launch, which are negative before the first, and its size.
    fn age_and_size(&self, time: f64, period: Option<f64>) -> (f64, f64) {
        let life = match (self.lifetime, period.filter(|period| *period > 0.0)) {
            (None, None) => return (time, 1.0),
            (Some(life), None) => life,
            (life, Some(period)) => period / life.map_or(1.0, |life| (period / life).round().max(1.0)),
        };
        let lives = time / life - self.delay + 1e-9;
        let spent = if lives < 0.0 && period.is_none() { lives } else { lives.rem_euclid(1.0) } - 1e-9;
        (spent * life, (spent / 0.05).min((1.0 - spent) / 0.15).clamp(0.0, 1.0))
    }
}

impl Simulated for Particle {
    /// Its position, its age and size; then its velocity.
    fn state_size(&self) -> (usize, usize) {
        (2, 1)
    }

    fn start(&self) -> Start {
        Start::RunIn
    }

    fn jumps(&self, before: &[DVec3], after: &[DVec3]) -> bool {
        after[1].x < before[1].x
    }

    fn advance(&self, pose: &mut Pose, tick: Tick, state: &mut [DVec3]) -> Result<(), Fault> {
        let [position, life, velocity] = state else { return Ok(()) };
        let (age, size) = self.age_and_size(pose.time(), tick.period);
        let mut seconds = tick.seconds;
        if tick.is_first || life.x < -1e-6 || age < life.x - 1e-6 {
            (*position, *velocity) = (pose.world_position(self.node), self.velocity.vector(pose)? + self.scatter);
            seconds = age.clamp(0.0, tick.seconds);
        }
        *life = DVec3::new(age, size, 0.0);
        let surroundings = self.medium.at(pose)?;
        let midway = *position + *velocity * (seconds / 2.0);
        (*position, *velocity) =
            Oscillator::new(0.0, self.drag, seconds).step(*position, *velocity, surroundings.acceleration(midway));
        surroundings.collide(position, velocity);
        Ok(())
    }
}

impl Dynamic for Particle {
    fn moves(&self) -> &[usize] {
        std::slice::from_ref(&self.node)
    }

    fn solve(&self, pose: &mut Pose, state: &[DVec3]) -> Result<(), Fault> {
        pose.set_world_position(self.node, state[0]);
        // A size that is only rounding would be held to a share of itself by the bake.
        let (local, size) = (pose.local(self.node), if state[1].y < 1e-4 { 0.0 } else { state[1].y });
        pose.set_local(self.node, Trs { scale: local.scale * size, ..local });
        Ok(())
    }
}
