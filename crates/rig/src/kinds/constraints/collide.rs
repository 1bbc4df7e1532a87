use super::{Built, Constraint, Site, Solver, declare};
use crate::contact::Colliders;
use crate::params::{Args, Param, Presence, Type};
use crate::{Fault, Kind, Pose, Signal};

pub(super) fn kind() -> Kind {
    let doc = "Keeps a node out of planes, spheres, capsules and meshes, by the shortest move that clears them all.";
    let params = vec![
        Param { presence: Presence::Required, ..Colliders::param() },
        Param::new("radius", Type::NUMBER_SIGNAL, "Of a ball around the node, in world units.")
            .or(0)
            .range(0.0, f64::INFINITY),
    ];
    declare("collide", doc, params, build)
}

struct Collide {
    node: usize,
    colliders: Colliders,
    radius: Signal,
}

fn build(args: &Args, site: &Site) -> Built {
    Ok(Solver::pure(Collide {
        node: site.node,
        colliders: site.colliders(args, "colliders")?,
        radius: args.get("radius"),
    }))
}

impl Constraint for Collide {
    fn moves(&self) -> &[usize] {
        std::slice::from_ref(&self.node)
    }

    fn solve(&self, pose: &mut Pose) -> Result<f64, Fault> {
        let from = pose.world_position(self.node);
        let (freed, overlap) = self.colliders.at(pose)?.push_out(from, self.radius.number(pose)?);
        if freed != from {
            pose.set_world_position(self.node, freed);
        }
        Ok(overlap)
    }
}
