//! Skinning that blends rigid motions and not matrices, so that a twisted or bent joint keeps its volume.

use glam::{Affine3A, Mat3A, Quat, Vec3};
use rigbake_math::Trs;

/// A joint's skin matrix as a rigid motion, and the scale that comes before it.
pub(super) struct Joint {
    real: Quat,
    dual: Quat,
    stretch: Mat3A,
}

impl Joint {
    pub(super) fn new(matrix: &Affine3A) -> Self {
        let real = Trs::from_affine(&matrix.as_daffine3(), &Trs::IDENTITY).rotation.as_quat();
        let dual = Quat::from_vec4(matrix.translation.extend(0.0)) * real * 0.5;
        Self { real, dual, stretch: Mat3A::from_quat(real.conjugate()) * matrix.matrix3 }
    }
}

/// A vertex's transform under these joints and weights, of which there is at least one.
pub(super) fn blend(influences: &[(u32, f32)], joints: &[Joint]) -> Affine3A {
    let zero = Quat::from_xyzw(0.0, 0.0, 0.0, 0.0);
    let (mut real, mut dual, mut stretch) = (zero, zero, Mat3A::ZERO);
    let pivot = joints[influences[0].0 as usize].real;
    for &(joint, weight) in influences {
        let joint = &joints[joint as usize];
        // q and -q are one turn, and only those on the same side blend the short way.
        let signed = weight.copysign(joint.real.dot(pivot));
        (real, dual, stretch) =
            (real + joint.real * signed, dual + joint.dual * signed, stretch + joint.stretch * weight);
    }
    let scale = real.length_recip();
    let (real, dual) = (real * scale, dual * scale);
    let translation: Vec3 = (dual * real.conjugate()).xyz() * 2.0;
    Affine3A { matrix3: Mat3A::from_quat(real) * stretch, translation: translation.into() }
}
