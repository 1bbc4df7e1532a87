use glam::{DQuat, DVec3};
use rigbake_math::orientation::{aim, angle_between, slerp};

use super::{Built, Constraint, Site, Solver, declare};
use crate::params::{Args, Param, Type};
use crate::{Fault, Kind, Pose, Signal};

pub(super) fn kind() -> Kind {
    let params = vec![
        Param::new("target", Type::VECTOR_SIGNAL, "The point to look at, in world space."),
        Site::forward_param("points at the target"),
        Param::new(
            "up",
            Type::Axis,
            "The node's own axis that leans toward `world_up`. Without it, a camera stays level and any other node turns the least it can.",
        )
        .optional(),
        Param::new("world_up", Type::VECTOR_SIGNAL, "A direction in world space.").or("+y"),
        Param::new("limit", Type::NUMBER_SIGNAL, "The most that the node may turn, in degrees.")
            .or(180)
            .range(0.0, 180.0),
        Param::new("keep_offset", Type::Bool, "Keeps the turn by which it misses the target at rest.").or(false),
    ];
    declare("aim", "Turns a node so that one of its axes points at a target.", params, build)
}

struct Aim {
    node: usize,
    target: Signal,
    axis: DVec3,
    up: Option<DVec3>,
    world_up: Signal,
    limit: Signal,
    /// From the aimed rotation to the wanted one, in the node's own axes.
    offset: DQuat,
}

fn build(args: &Args, site: &Site) -> Built {
    let axis = site.forward(args);
    let level = site.scene.nodes[site.node].camera.filter(|_| axis.y.abs() < 0.999).map(|_| DVec3::Y);
    let up = args.try_get("up").or(level);
    if up.is_some_and(|up| up.cross(axis).length() < 1e-6) {
        return Err(Fault::new("`up` is in line with `axis`", "Choose an `up` across `axis`, or leave it out."));
    }
    let (target, world_up, limit) = (args.get("target"), args.get("world_up"), args.get("limit"));
    let mut aim = Aim { node: site.node, target, axis, up, world_up, limit, offset: DQuat::IDENTITY };
    if args.get("keep_offset") {
        aim.offset = aim.aimed(site.rest)?.conjugate() * site.rest.local(site.node).rotation;
    }
    Ok(Solver::pure(aim))
}

impl Aim {
    /// The local rotation that points at the target.
    fn aimed(&self, pose: &Pose) -> Result<DQuat, Fault> {
        let local = pose.local(self.node);
        // Lines stay lines under any transform, so aiming in the parent's space is exact in the world.
        let Some(to_parent) = pose.world_to_parent(self.node) else { return Ok(local.rotation) };
        let scaled = |axis: DVec3| (axis * local.scale).normalize_or(axis);
        let direction = to_parent.transform_point3(self.target.vector(pose)?) - local.translation;
        let up = self.up.map(scaled).zip(Some(to_parent.transform_vector3(self.world_up.vector(pose)?)));
        Ok(aim(local.rotation * self.offset.conjugate(), scaled(self.axis), direction, up) * self.offset)
    }
}

impl Constraint for Aim {
    fn moves(&self) -> &[usize] {
        std::slice::from_ref(&self.node)
    }

    fn solve(&self, pose: &mut Pose) -> Result<f64, Fault> {
        let (current, aimed) = (pose.local(self.node).rotation, self.aimed(pose)?);
        let (turn, limit) = (angle_between(current, aimed), self.limit.number(pose)?.to_radians());
        pose.set_rotation(self.node, if turn > limit { slerp(current, aimed, limit / turn) } else { aimed });
        Ok(0.0)
    }
}
