//! Dual quaternion skinning, which blends rigid motions and not matrices, so that a twisted or bent joint keeps its volume.

use glam::{Affine3A, Mat3A, Quat, Vec3};
use rigbake_math::Trs;

/// A joint's motion from rest, in the world: a stretch about the joint, then a rigid motion.
pub(super) struct Joint {
    real: Quat,
    dual: Quat,
    stretch: Affine3A,
}

impl Joint {
    /// `center` is where the joint is before the motion. A stretch about any other point would drag the blend aside.
    pub(super) fn new(motion: &Affine3A, center: Vec3) -> Self {
        let real = Trs::from_affine(&motion.as_daffine3(), &Trs::IDENTITY).rotation.as_quat();
        let translation = motion.transform_point3(center) - real * center;
        let dual = Quat::from_vec4(translation.extend(0.0)) * real * 0.5;
        let matrix3 = Mat3A::from_quat(real.conjugate()) * motion.matrix3;
        Self { real, dual, stretch: Affine3A { matrix3, translation: (center - matrix3 * center).into() } }
    }
}

/// A vertex's transform under these joints and weights, of which there is at least one.
pub(super) fn blend(influences: &[(u32, f32)], joints: &[Joint]) -> Affine3A {
    let zero = Quat::from_xyzw(0.0, 0.0, 0.0, 0.0);
    let (mut real, mut dual, mut stretch) = (zero, zero, Affine3A::ZERO);
    // The heaviest, so that the order in which a vertex lists its joints does not matter.
    let heaviest = influences.iter().max_by(|a, b| a.1.total_cmp(&b.1).then(b.0.cmp(&a.0)));
    let pivot = heaviest.map_or(Quat::IDENTITY, |(joint, _)| joints[*joint as usize].real);
    for &(joint, weight) in influences {
        let joint = &joints[joint as usize];
        // q and -q are one turn, and only those on the same side blend the short way.
        let signed = weight.copysign(joint.real.dot(pivot));
        (real, dual) = (real + joint.real * signed, dual + joint.dual * signed);
        stretch.matrix3 += joint.stretch.matrix3 * weight;
        stretch.translation += joint.stretch.translation * weight;
    }
    let scale = real.length_recip();
    let (real, dual) = (real * scale, dual * scale);
    let translation: Vec3 = (dual * real.conjugate()).xyz() * 2.0;
    Affine3A::from_rotation_translation(real, translation) * stretch
}
