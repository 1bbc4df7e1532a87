//! Twist distribution, by a swing-twist decomposition of the wrist.

use glam::{DQuat, DVec3};
use rigbake_math::orientation::twist_angle;
use rigbake_math::{Trs, invert};

use super::{Built, Constraint, Site, Solver, declare};
use crate::params::{Args, Param, Type};
use crate::{Fault, Kind, Pose, Signal};

pub(super) fn kind() -> Kind {
    let doc = "Spreads the roll of a wrist or the like over other joints, up to half a turn each way from rest. \
               Put it on the wrist with `root`, or on a twist joint beside the wrist with `target`.";
    let root = "The highest joint to roll. The roll grows evenly from there to the node, which stays as it is.";
    let axis = "The wrist's own axis that it rolls about. Without it, the line from its parent.";
    let fraction = "How much of the roll to pass on. Without it, 1 with `root` and 0.5 with `target`.";
    let params = vec![
        Param::new("root", Type::Member, root).optional(),
        Param::new("target", Type::Node, "The joint whose roll the node takes part of.").optional(),
        Param::new("axis", Type::Axis, axis).optional(),
        Param::new("share", Type::NUMBER_SIGNAL, fraction).optional().range(-1.0, 1.0),
    ];
    declare("twist", doc, params, build)
}

struct Twist {
    /// From the root to the node, or the node alone when it follows a target.
    joints: Vec<usize>,
    /// The joint whose roll is measured.
    source: usize,
    source_rest: DQuat,
    /// In the space of the source's parent.
    axis: DVec3,
    /// With a target: the same axis in the space of the node's parent, reversed if a mirror lies between.
    follower_axis: Option<DVec3>,
    fraction: Option<Signal>,
}

fn build(args: &Args, site: &Site) -> Built {
    let help = "Give `root`, a joint above the node, or `target`, a joint beside it.";
    let (source, joints) = match (args.get::<Option<usize>>("root"), args.get::<Option<usize>>("target")) {
        (None, Some(target)) => (target, vec![site.node]),
        (Some(root), None) if root != site.node && site.hierarchy.contains(root, site.node) => {
            let mut joints: Vec<_> = site.scene.lineage(site.node).take_while(|&at| at != root).chain([root]).collect();
            joints.reverse();
            (site.node, joints)
        }
        (Some(_), None) => return Err(Fault::new("`root` is not above the node", help)),
        _ => return Err(Fault::new("it needs just one of `root` and `target`", help)),
    };
    let rest = site.rest.local(source);
    let given = args.get::<Option<DVec3>>("axis").map(|axis| rest.rotation * (axis * rest.scale.signum()));
    let axis = given.or(rest.translation.try_normalize()).unwrap_or(rest.rotation * DVec3::Y);
    let follower_axis = (joints.len() == 1).then(|| {
        let across = invert(&site.rest.parent_world(site.node)).unwrap_or_default() * site.rest.parent_world(source);
        (across.matrix3 * axis).normalize_or(axis) * across.matrix3.determinant().signum()
    });
    Ok(Solver::pure(Twist {
        joints,
        source,
        source_rest: rest.rotation,
        axis,
        follower_axis,
        fraction: args.get("share"),
    }))
}

impl Twist {
    /// Rolls each joint about the line to the next, and turns the next back by as much.
    fn spread(&self, pose: &mut Pose, roll: f64) {
        let positions: Vec<_> = self.joints.iter().map(|&joint| pose.world_position(joint)).collect();
        let mut roll = if self.axis.dot(pose.local(self.source).translation) < 0.0 { -roll } else { roll };
        for (index, pair) in self.joints.windows(2).enumerate().rev() {
            let (joint, next): (Trs, Trs) = (pose.local(pair[0]), pose.local(pair[1]));
            let line = next.translation.normalize_or(self.axis);
            let fraction = (index + 1) as f64 / self.joints.len() as f64;
            pose.set_rotation(pair[1], (DQuat::from_axis_angle(line, -roll * fraction) * next.rotation).normalize());
            // Seen from above a mirror, the same roll goes the other way.
            roll *= joint.scale.signum().element_product();
            let turn = DQuat::from_axis_angle((line * joint.scale).normalize_or(line), roll * fraction);
            pose.set_rotation(pair[0], (joint.rotation * turn).normalize());
        }
        // Uneven scale within the chain would otherwise move them.
        self.joints
            .iter()
            .zip(positions)
            .skip(1)
            .for_each(|(&joint, position)| pose.set_world_position(joint, position));
    }
}

impl Constraint for Twist {
    fn moves(&self) -> &[usize] {
        &self.joints
    }

    fn solve(&self, pose: &mut Pose) -> Result<f64, Fault> {
        let roll = twist_angle(pose.local(self.source).rotation * self.source_rest.inverse(), self.axis);
        let fraction = self.fraction.as_ref().map(|fraction| fraction.number(pose)).transpose()?;
        if let Some(axis) = self.follower_axis {
            let (node, turn) = (self.joints[0], DQuat::from_axis_angle(axis, roll * fraction.unwrap_or(0.5)));
            pose.set_rotation(node, (turn * pose.local(node).rotation).normalize());
        } else {
            self.spread(pose, roll * fraction.unwrap_or(1.0));
        }
        Ok(0.0)
    }
}
