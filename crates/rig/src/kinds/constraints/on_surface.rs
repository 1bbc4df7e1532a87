use std::sync::Arc;

use glam::DVec3;

use super::{Built, Constraint, Site, Solver, declare};
use crate::contact::MeshCollider;
use crate::params::{Args, Param, Type};
use crate::{Fault, Kind, Pose, Signal};

pub(super) fn kind() -> Kind {
    let params = vec![
        Param::new("mesh", Type::Node, "The surface."),
        MeshCollider::deformed_param(),
        Param::new("offset", Type::NUMBER_SIGNAL, "How far out along the normal, in world units.").or(0),
        Param::new("align", Type::Bool, "Whether to turn `axis` along the normal.").or(false),
        Param::new("axis", Type::Axis, "The node's own axis that `align` turns.").or("+y"),
    ];
    declare("on_surface", "Moves a node to the nearest point of a mesh.", params, build)
}

struct OnSurface {
    node: usize,
    surface: Arc<MeshCollider>,
    offset: Signal,
    aligned_axis: Option<DVec3>,
}

fn build(args: &Args, site: &Site) -> Built {
    Ok(Solver::pure(OnSurface {
        node: site.node,
        surface: site.contacts.collider(args.get("mesh"), args)?,
        offset: args.get("offset"),
        aligned_axis: args.get::<bool>("align").then(|| args.get("axis")),
    }))
}

impl Constraint for OnSurface {
    fn moves(&self) -> &[usize] {
        std::slice::from_ref(&self.node)
    }

    fn solve(&self, pose: &mut Pose) -> Result<f64, Fault> {
        let Some(contact) = self.surface.at(pose)?.closest(pose.world_position(self.node), f64::MAX) else {
            return Ok(0.0);
        };
        pose.set_world_position(self.node, contact.point + contact.normal * self.offset.number(pose)?);
        if let Some(axis) = self.aligned_axis {
            let world = pose.world(self.node);
            let upright = world.transform_vector3(axis).normalize_or_zero();
            pose.swing(self.node, world.translation + upright, world.translation + contact.normal);
        }
        Ok(0.0)
    }
}
