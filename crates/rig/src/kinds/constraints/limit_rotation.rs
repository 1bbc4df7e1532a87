use glam::{DQuat, DVec3};
use rigbake_math::orientation::{EulerOrder, angle_between, slerp, swing_twist, twist_angle};

use super::bounds::{AxisBounds, Bounds};
use super::{Built, Constraint, Site, Solver, declare};
use crate::params::{Args, Param, Type};
use crate::{Fault, Kind, Pose, Signal};

pub(super) fn kind() -> Kind {
    let space = "`\"local\"` measures from the rest pose and moves with the parent, as a joint's limits do. \
                 `\"world\"` measures from the world's axes.";
    let mut params = AxisBounds::params("its turn, in degrees, about", space, "local");
    params.extend([
        Param::new("swing", Type::NUMBER_SIGNAL, "The most that `axis` may lean, in degrees.")
            .optional()
            .range(0.0, 180.0),
        Bounds::param("twist", "The range of its roll about `axis`, in degrees.".into()),
        Param::new("axis", Type::Axis, "The node's own axis for `swing` and `twist`.").or("+y"),
    ]);
    let doc = "Limits a node's rotation: by Euler angles about x, then y, then z, or by a swing cone and a twist.";
    declare("limit_rotation", doc, params, build)
}

struct LimitRotation {
    node: usize,
    bounds: AxisBounds,
    swing: Option<Signal>,
    twist: Bounds,
    axis: DVec3,
    rest: DQuat,
}

fn build(args: &Args, site: &Site) -> Built {
    let (bounds, twist) = (AxisBounds::new(args)?, Bounds::named(args, "twist")?);
    let swing: Option<Signal> = args.get("swing");
    let help = "Give ranges such as x = { -10, 90 }, or else `swing` and `twist`.";
    match (bounds.is_free(), swing.is_none() && twist.is_free()) {
        (true, true) => return Err(Fault::new("it limits nothing", help)),
        (false, false) => return Err(Fault::new("it has both limits by axis and `swing` or `twist`", help)),
        _ => {}
    }
    let rest = site.rest.local(site.node);
    let axis = args.get::<DVec3>("axis") * rest.scale.signum();
    Ok(Solver::pure(LimitRotation { node: site.node, bounds, swing, twist, axis, rest: rest.rotation }))
}

impl LimitRotation {
    fn limit(&self, pose: &Pose, rotation: DQuat) -> Result<DQuat, Fault> {
        if self.bounds.is_free() { self.by_cone(pose, rotation) } else { self.by_axis(pose, rotation) }
    }

    fn by_axis(&self, pose: &Pose, rotation: DQuat) -> Result<DQuat, Fault> {
        // Two sets of angles give each rotation. The smaller lets y pass a quarter turn without a flip.
        let first = EulerOrder::DEFAULT.to_degrees(rotation);
        let second = (first - first.signum() * 180.0) * DVec3::new(1.0, -1.0, 1.0);
        let mut degrees = if second.abs().element_sum() < first.abs().element_sum() { second } else { first };
        for (axis, bounds) in self.bounds.each.iter().enumerate() {
            degrees[axis] = bounds.clamp_degrees(pose, degrees[axis])?;
        }
        Ok(EulerOrder::DEFAULT.to_rotation(degrees))
    }

    fn by_cone(&self, pose: &Pose, rotation: DQuat) -> Result<DQuat, Fault> {
        let (swing, _) = swing_twist(rotation, self.axis);
        let lean = angle_between(DQuat::IDENTITY, swing);
        let most = self.swing.as_ref().map_or(Ok(180.0), |swing| swing.number(pose))?.to_radians();
        let swing = if lean > most { slerp(DQuat::IDENTITY, swing, most / lean) } else { swing };
        let roll = self.twist.clamp_degrees(pose, twist_angle(rotation, self.axis).to_degrees())?;
        Ok(swing * DQuat::from_axis_angle(self.axis, roll.to_radians()))
    }
}

impl Constraint for LimitRotation {
    fn moves(&self) -> &[usize] {
        std::slice::from_ref(&self.node)
    }

    fn solve(&self, pose: &mut Pose) -> Result<f64, Fault> {
        if self.bounds.is_local {
            let turn = self.limit(pose, self.rest.inverse() * pose.local(self.node).rotation)?;
            pose.set_rotation(self.node, (self.rest * turn).normalize());
        } else {
            pose.set_world_rotation(self.node, self.limit(pose, pose.world_trs(self.node).rotation)?);
        }
        Ok(0.0)
    }
}
