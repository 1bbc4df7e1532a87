use glam::DVec3;

use super::{Built, Dynamic, Site, Solver, declare};
use crate::params::Args;
use crate::simulation::{Medium, Simulated, Spring, Start, Tick};
use crate::{Fault, Kind, Pose};

pub(super) fn kind() -> Kind {
    let doc = "Ties a node to its animated position by a damped spring, so that it lags and overshoots.";
    declare("spring", doc, [Spring::params(false), Medium::params(0.0)].concat(), build)
}

struct SprungNode {
    node: usize,
    spring: Spring,
    medium: Medium,
}

fn build(args: &Args, site: &Site) -> Built {
    Ok(Solver::dynamic(SprungNode {
        node: site.node,
        spring: Spring::new(args),
        medium: Medium::new(args, site.contacts)?,
    }))
}

impl Simulated for SprungNode {
    fn state_size(&self) -> (usize, usize) {
        (Spring::LANES, Spring::LANES)
    }

    fn start(&self) -> Start {
        self.spring.start
    }

    fn advance(&self, pose: &mut Pose, tick: Tick, state: &mut [DVec3]) -> Result<(), Fault> {
        let (stride, surroundings, goal) =
            (self.spring.stride(pose, tick)?, self.medium.at(pose)?, pose.world_position(self.node));
        for (mass, memory) in Spring::masses(state) {
            stride.advance(mass, memory, goal, surroundings.acceleration(goal + mass[0]));
            let mut position = goal + mass[0];
            if surroundings.collide(&mut position, &mut mass[1]) {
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
