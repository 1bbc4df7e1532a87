//! Forward and backward reaching inverse kinematics.

use glam::{DAffine3, DVec3};

use super::{Chain, Freedom};
use crate::invert;

/// Drags the chain by its tip to the goal, then lays it out again from its root, within its limits.
pub(super) fn pass(chain: &mut Chain, goal: DVec3, length: f64) {
    let (points, tips) = (chain.points(), chain.tips());
    let mut dragged = vec![goal; points.len()];
    for index in (0..chain.joints.len()).rev() {
        let bone = points[index] - points[index + 1];
        let direction = (points[index] - dragged[index + 1]).try_normalize();
        dragged[index] = dragged[index + 1] + direction.map_or(bone, |direction| direction * bone.length());
    }
    let mut parent = DAffine3::IDENTITY;
    for index in 0..chain.joints.len() {
        let next = chain.joints.get(index + 1).map_or(chain.tip, |next| next.local.translation);
        let joint = &mut chain.joints[index];
        // The next joint may lie on a hinge's axis, so a joint with one way to move follows the tip instead.
        let (carried, wanted) = match joint.freedom {
            Freedom::Hinge { .. } | Freedom::Slider { .. } => (tips[index + 1], goal),
            Freedom::Free | Freedom::Ball { .. } => (next, dragged[index + 1]),
        };
        if let Some(to_parent) = invert(&parent) {
            joint.move_toward(
                joint.local.to_affine().transform_point3(carried),
                to_parent.transform_point3(wanted),
                length,
            );
        }
        parent *= joint.local.to_affine();
    }
}
