//! Spring bones: a damped mass at the end of each bone, projected back to the bone's length.

use glam::{DQuat, DVec3};
use rigbake_math::orientation::{arc, slerp};

use super::{Built, Dynamic, Site, Solver, declare};
use crate::kinds::dynamics::{Forces, Spring};
use crate::params::{Args, Param, Type};
use crate::traits::{Simulated, Start, TimeStep};
use crate::{Fault, Kind, Pose};

/// Pushing a mass out of a collider changes its bone's length, and mending that may push it back in, so both repeat.
const COLLISION_PASSES: usize = 8;

pub(super) fn kind() -> Kind {
    let doc = "Gives a tail, an ear or a rope follow-through. The end of each bone is a mass on a spring, and bones keep their lengths and collide all along them.";
    let own = vec![
        Param::new(
            "root",
            Type::Member,
            "The first joint to turn, with this node as the last. Without it, the chain runs down from this node.",
        )
        .optional(),
        Param::new(
            "tip",
            Type::VECTOR,
            "The end of the last bone, in the last joint's space. By default the bone before carries straight on.",
        )
        .optional(),
        Param::new("limit", Type::NUMBER, "The most that a bone may turn from its animation, in degrees.")
            .or(90)
            .range(0.0, 175.0),
    ];
    declare("spring_chain", doc, [own, Spring::params(true), Forces::params(0.0)].concat(), build)
}

struct SpringChain {
    joints: Vec<usize>,
    /// In the last joint's space.
    tip: DVec3,
    limit_radians: f64,
    spring: Spring,
    forces: Forces,
}

fn build(args: &Args, site: &Site) -> Built {
    let first_child = |node: &usize| {
        site.hierarchy.children(*node).iter().copied().find(|&child| !site.scene.nodes[child].is_locator)
    };
    let joints = match args.get("root") {
        Some(root) => site.chain_from(root)?,
        None => std::iter::successors(Some(site.node), first_child).collect(),
    };
    let last = site.scene.nodes[joints[joints.len() - 1]].rest;
    let onward =
        rigbake_math::invert(&last.to_affine()).map_or(DVec3::ZERO, |back| back.transform_vector3(last.translation));
    Ok(Solver::dynamic(SpringChain {
        joints,
        tip: args.try_get("tip").unwrap_or(onward),
        limit_radians: args.get::<f64>("limit").to_radians(),
        spring: Spring::new(args),
        forces: Forces::new(args, site.contacts)?,
    }))
}

impl SpringChain {
    /// Where a bone ends as things stand, with the bones above it already turned.
    fn goal(&self, pose: &Pose, bone: usize) -> DVec3 {
        let end = self.joints.get(bone + 1).map_or(self.tip, |&child| pose.local(child).translation);
        pose.world(self.joints[bone]).transform_point3(end)
    }

    fn turn(&self, pose: &mut Pose, bone: usize, goal: DVec3, offset: DVec3) {
        if offset != DVec3::ZERO {
            pose.swing(self.joints[bone], goal, goal + offset);
        }
    }

    /// The nearest point to `position` that a bone from `pivot` to `goal` can turn to.
    fn within_reach(&self, pivot: DVec3, goal: DVec3, position: DVec3) -> DVec3 {
        let turn = arc(goal - pivot, position - pivot);
        let angle = rigbake_math::orientation::angle_between(DQuat::IDENTITY, turn);
        let turn =
            if angle > self.limit_radians { slerp(DQuat::IDENTITY, turn, self.limit_radians / angle) } else { turn };
        pivot + turn * (goal - pivot)
    }
}

impl Simulated for SpringChain {
    fn state_size(&self) -> (usize, usize) {
        (Spring::LANES * self.joints.len(), Spring::LANES * self.joints.len())
    }

    fn start(&self) -> Start {
        self.spring.start
    }

    fn advance(&self, pose: &mut Pose, time_step: TimeStep, state: &mut [DVec3]) -> Result<(), Fault> {
        let (spring_step, posed_forces) = (self.spring.spring_step(pose, time_step)?, self.forces.at(pose)?);
        for (bone, (mass, memory)) in Spring::masses(state).enumerate() {
            let (pivot, goal) = (pose.world_position(self.joints[bone]), self.goal(pose, bone));
            spring_step.advance(mass, memory, goal, posed_forces.acceleration(goal + mass[0]));
            let free = goal + mass[0];
            let mut position = if mass[0] == DVec3::ZERO { goal } else { self.within_reach(pivot, goal, free) };
            // The bone holds the mass back, which takes the speed that carried it too far.
            if time_step.seconds > 0.0 {
                mass[1] += (position - free) / time_step.seconds;
            }
            for _ in 0..COLLISION_PASSES {
                if !posed_forces.collide_bone(pivot, &mut position, &mut mass[1]) {
                    break;
                }
                position = self.within_reach(pivot, goal, position);
            }
            mass[0] = position - goal;
            self.turn(pose, bone, goal, mass[0]);
        }
        Ok(())
    }
}

impl Dynamic for SpringChain {
    fn moves(&self) -> &[usize] {
        &self.joints
    }

    fn solve(&self, pose: &mut Pose, state: &[DVec3]) -> Result<(), Fault> {
        for (bone, mass) in state.chunks(Spring::LANES).enumerate() {
            self.turn(pose, bone, self.goal(pose, bone), mass[0]);
        }
        Ok(())
    }
}
