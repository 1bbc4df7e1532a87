//! Motion over the ground: a turn about the world's y, and a move along its x and z.

use glam::{DAffine3, DQuat, DVec3};
use rigbake_math::orientation::swing_twist;
use rigbake_math::{Trs, invert};

/// Of a world transform, without its scale.
pub(super) fn rotation(world: &DAffine3) -> DQuat {
    Trs::from_affine(world, &Trs::IDENTITY).rotation
}

/// The part of the turn from one world rotation to another that is about the world's y.
pub(super) fn turn_between(from: DQuat, to: DQuat) -> DQuat {
    swing_twist(to * from.inverse(), DVec3::Y).1
}

/// The motion that turns about one point and takes it over another.
pub(super) fn ground_motion(from: DVec3, to: DVec3, turn: DQuat) -> DAffine3 {
    DAffine3::from_rotation_translation(turn, (to - turn * from).with_y(0.0))
}

/// A node's local transform after a motion in the world. `parent` takes its parent's space to the world.
pub(super) fn moved(local: Trs, parent: &DAffine3, motion: &DAffine3) -> Trs {
    // A node under a parent with zero scale cannot be moved.
    let Some(back) = invert(parent) else { return local };
    let world = parent.transform_point3(local.translation);
    let translation = local.translation + back.transform_vector3(motion.transform_point3(world) - world);
    Trs { translation, rotation: in_parent(rotation(motion), parent) * local.rotation, ..local }
}

/// A turn in the world, as one in a parent's space.
pub(super) fn in_parent(turn: DQuat, parent: &DAffine3) -> DQuat {
    let Some(back) = invert(parent) else { return DQuat::IDENTITY };
    // An axis of rotation keeps its sense through a mirror only by changing sign.
    let axis = back.transform_vector3(turn.xyz()).normalize_or_zero() * parent.matrix3.determinant().signum();
    DQuat::from_vec4((axis * turn.xyz().length()).extend(turn.w))
}
