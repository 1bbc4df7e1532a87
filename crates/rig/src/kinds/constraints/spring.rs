use glam::DVec3;

use super::{Built, Dynamic, Site, Solver, declare};
use crate::kinds::dynamics::{Forces, Spring};
use crate::params::Args;
use crate::traits::{Simulated, Start, TimeStep};
use crate::{Fault, Kind, Pose};

pub(super) fn kind() -> Kind {
    let doc = "Ties a node to its animated position by a damped spring, so that it lags and overshoots.";
    declare("spring", doc, [Spring::params(false), Forces::params(0.0)].concat(), build)
}

struct SprungNode {
    node: usize,
    spring: Spring,
    forces: Forces,
}

fn build(args: &Args, site: &Site) -> Built {
    Ok(Solver::dynamic(SprungNode {
        node: site.node,
        spring: Spring::new(args),
        forces: Forces::new(args, site.contacts)?,
    }))
}

impl Simulated for SprungNode {
    fn state_size(&self) -> (usize, usize) {
        (Spring::LANES, Spring::LANES)
    }

    fn start(&self) -> Start {
        self.spring.start
    }

    fn advance(&self, pose: &mut Pose, time_step: TimeStep, state: &mut [DVec3]) -> Result<(), Fault> {
        let (spring_step, posed_forces, goal) =
            (self.spring.spring_step(pose, time_step)?, self.forces.at(pose)?, pose.world_position(self.node));
        for (mass, memory) in Spring::masses(state) {
            spring_step.advance(mass, memory, goal, posed_forces.acceleration(goal + mass[0]));
            let mut position = goal + mass[0];
            if posed_forces.collide(&mut position, &mut mass[1]) {
                mass[0] = position - goal;
            }
        }
        Ok(())
    }
}

impl Dynamic for SprungNode {
    fn moves(&self) -> &[usize] {
        std::slice::from_ref(&self.node)
    }

    fn solve(&self, pose: &mut Pose, state: &[DVec3]) -> Result<(), Fault> {
        if state[0] != DVec3::ZERO {
            pose.set_world_position(self.node, pose.world_position(self.node) + state[0]);
        }
        Ok(())
    }
}
