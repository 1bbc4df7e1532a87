use glam::DVec3;
use rigbake_math::invert;

use super::{Built, Constraint, Site, Solver, declare};
use crate::params::{Args, Param, Type};
use crate::{Fault, Kind, Pose, Signal};

pub(super) fn kind() -> Kind {
    let params = vec![
        Param::new("target", Type::Node, "A node that carries the plane. Without it, the world does.").optional(),
        Param::new("point", Type::VECTOR_SIGNAL, "A point on the plane, in the space of what carries it.")
            .or(DVec3::ZERO),
        Param::new("normal", Type::VECTOR_SIGNAL, "The direction across the plane, in the same space.").or("+y"),
    ];
    declare("in_plane", "Moves a node to the nearest point of a plane.", params, build)
}

struct InPlane {
    node: usize,
    target: Option<usize>,
    point: Signal,
    normal: Signal,
}

fn build(args: &Args, site: &Site) -> Built {
    let normal: Signal = args.get("normal");
    if normal.as_constant().is_some_and(|normal| normal.lanes().truncate() == DVec3::ZERO) {
        return Err(Fault::new("`normal` is zero", "Give the direction across the plane, such as \"+y\"."));
    }
    Ok(Solver::pure(InPlane { node: site.node, target: args.get("target"), point: args.get("point"), normal }))
}

impl Constraint for InPlane {
    fn moves(&self) -> &[usize] {
        std::slice::from_ref(&self.node)
    }

    fn solve(&self, pose: &mut Pose) -> Result<f64, Fault> {
        let (mut point, mut normal) = (self.point.vector(pose)?, self.normal.vector(pose)?);
        if let Some(target) = self.target {
            let world = pose.world(target);
            point = world.transform_point3(point);
            normal = match invert(&world) {
                Some(back) => back.matrix3.transpose() * normal,
                None => pose.world_trs(target).rotation * normal,
            };
        }
        let (own, normal) = (pose.world_position(self.node), normal.normalize_or_zero());
        pose.set_world_position(self.node, own - normal * normal.dot(own - point));
        Ok(0.0)
    }
}
