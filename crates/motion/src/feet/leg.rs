//! A leg of two bones, and how to move its ankle without turning its foot.

use glam::{DAffine3, DQuat, DVec3};
use rigbake_math::orientation::arc;
use rigbake_math::{Trs, invert};
use rigbake_scene::Scene;

use crate::skeleton::Skeleton;

/// The joints of one leg. Each hangs from the one before, though others may lie between.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Leg {
    /// The top of the thigh.
    pub hip: usize,
    /// The top of the shin.
    pub knee: usize,
    /// The top of the foot.
    pub ankle: usize,
    /// The joint that is held on the ground: the toes, or the ankle itself.
    pub planted: usize,
}

impl Leg {
    /// The leg that ends in a joint. A joint that lies flat ahead of its parent is taken for the toes, and any other for
    /// the ankle. `None` when there are not two bones above the ankle.
    pub fn ending_in(scene: &Scene, planted: usize) -> Option<Self> {
        let lineage: Vec<_> = scene.lineage(planted).take(4).collect();
        let position = |index: usize| scene.rest_world(lineage[index]).translation;
        let is_toes = lineage.len() == 4 && position(0).distance(position(1)) < 0.6 * position(1).distance(position(2))
            || lineage.len() == 4 && (position(0) - position(1)).normalize_or_zero().y > -0.8;
        match lineage[usize::from(is_toes)..] {
            [ankle, knee, hip, ..] => Some(Self { hip, knee, ankle, planted }),
            _ => None,
        }
    }

    pub(crate) fn points(&self, skeleton: &Skeleton, pose: &[Trs]) -> [DVec3; 3] {
        [self.hip, self.knee, self.ankle].map(|joint| skeleton.world(pose, joint).translation)
    }

    /// The axis that the knee bends about, in the thigh's space, as these poses show it. A single nearly straight pose
    /// could not tell, and would let the knee flip.
    pub(crate) fn hinge(&self, skeleton: &Skeleton, poses: &[Vec<Trs>]) -> DVec3 {
        let bends = poses.iter().map(|pose| {
            let [hip, knee, ankle] = self.points(skeleton, pose);
            rotation(&skeleton.world(pose, self.hip)).inverse() * (knee - hip).cross(ankle - knee)
        });
        let sideways = rotation(&skeleton.rest[self.hip]).inverse() * DVec3::X;
        let size = skeleton.position(self.hip).distance_squared(skeleton.position(self.knee));
        (bends.sum::<DVec3>() + sideways * 1e-3 * size).normalize_or(sideways)
    }

    /// Two-bone IK by the law of cosines: bends the knee, and swings the leg by the shortest arc.
    pub(crate) fn reach(&self, skeleton: &Skeleton, pose: &mut [Trs], hinge: DVec3, target: DVec3) {
        let [hip, knee, ankle] = self.points(skeleton, pose);
        let foot = rotation(&skeleton.world(pose, self.ankle));
        let (thigh, shin) = (knee - hip, ankle - knee);
        let axis = rotation(&skeleton.world(pose, self.hip)) * hinge;
        // Only the parts of the bones that are square to the hinge turn against one another.
        let (flat_thigh, flat_shin) = (thigh.reject_from_normalized(axis), shin.reject_from_normalized(axis));
        let flat_reach = target.distance_squared(hip) - (thigh + shin).dot(axis).powi(2);
        let cosine = (flat_reach - flat_thigh.length_squared() - flat_shin.length_squared())
            / (2.0 * flat_thigh.length() * flat_shin.length());
        if cosine.is_finite() {
            let bend = flat_thigh.cross(flat_shin).dot(axis).atan2(flat_thigh.dot(flat_shin));
            // A knee that is bent backward a little stays so until it has to bend further than that.
            let wanted = cosine.clamp(-1.0, 1.0).acos();
            let wanted = if bend < 0.0 && wanted <= -bend + 1e-9 { -wanted } else { wanted };
            turn(skeleton, pose, self.knee, DQuat::from_axis_angle(axis, wanted - bend));
        }
        turn(skeleton, pose, self.hip, arc(skeleton.world(pose, self.ankle).translation - hip, target - hip));
        turn(skeleton, pose, self.ankle, foot * rotation(&skeleton.world(pose, self.ankle)).inverse());
    }
}

/// Of a world transform, leaving out its scale.
pub(crate) fn rotation(world: &DAffine3) -> DQuat {
    Trs::from_affine(world, &Trs::IDENTITY).rotation
}

/// Turns a joint about itself, by a rotation in the world.
pub(crate) fn turn(skeleton: &Skeleton, pose: &mut [Trs], joint: usize, in_world: DQuat) {
    let parent = skeleton.parent(joint).map_or(DAffine3::IDENTITY, |parent| skeleton.world(pose, parent));
    let Some(back) = invert(&parent) else { return };
    // An axis of rotation keeps its sense through a mirrored parent only by changing sign.
    let axis = back.transform_vector3(in_world.xyz()).normalize_or_zero() * parent.matrix3.determinant().signum();
    let in_parent = DQuat::from_vec4((axis * in_world.xyz().length()).extend(in_world.w));
    pose[joint].rotation = (in_parent * pose[joint].rotation).normalize();
}

/// Moves a joint by a vector in the world.
pub(crate) fn shift(skeleton: &Skeleton, pose: &mut [Trs], joint: usize, in_world: DVec3) {
    let parent = skeleton.parent(joint).map_or(DAffine3::IDENTITY, |parent| skeleton.world(pose, parent));
    pose[joint].translation += invert(&parent).map_or(DVec3::ZERO, |back| back.transform_vector3(in_world));
}
