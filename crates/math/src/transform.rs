//! Transforms as translation, rotation and scale, and their conversion to and from matrices.

use glam::{DAffine3, DMat3, DQuat, DVec3};

use crate::orientation::{from_columns, slerp};

/// Translation, rotation and scale, applied to a point from last to first.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs, reason = "the names say it all")]
pub struct Trs {
    pub translation: DVec3,
    pub rotation: DQuat,
    pub scale: DVec3,
}

impl Default for Trs {
    fn default() -> Self {
        Self::IDENTITY
    }
}

impl Trs {
    /// Changes nothing.
    pub const IDENTITY: Self = Self { translation: DVec3::ZERO, rotation: DQuat::IDENTITY, scale: DVec3::ONE };

    /// The same transform as a matrix.
    #[inline]
    pub fn to_affine(&self) -> DAffine3 {
        DAffine3::from_scale_rotation_translation(self.scale, self.rotation, self.translation)
    }

    /// The parts of `affine`, without its shear.
    ///
    /// A matrix does not say which axes are mirrored, nor how a flattened one is turned. Those are taken from
    /// `like`, so that a mirror stays on one axis from frame to frame.
    pub fn from_affine(affine: &DAffine3, like: &Trs) -> Self {
        let matrix = affine.matrix3;
        let mut signs = like.scale.signum();
        if matrix.determinant() * signs.element_product() < 0.0 {
            let flipped = signs.min_position();
            signs[flipped] *= -1.0;
        }
        let lengths = DVec3::new(matrix.x_axis.length(), matrix.y_axis.length(), matrix.z_axis.length());
        let rotation = from_columns(matrix * DMat3::from_diagonal(signs)).unwrap_or(like.rotation);
        Self { translation: affine.translation, rotation, scale: lengths * signs }
    }

    /// The transform a `t` of the way to `other`.
    pub fn blend(&self, other: &Trs, t: f64) -> Self {
        Self {
            translation: self.translation.lerp(other.translation, t),
            rotation: slerp(self.rotation, other.rotation, t),
            scale: self.scale.lerp(other.scale, t),
        }
    }

    /// Whether no part is infinite or NaN.
    pub fn is_finite(&self) -> bool {
        self.translation.is_finite() && self.rotation.is_finite() && self.scale.is_finite()
    }
}

/// The inverse, or `None` for a transform that flattens space.
pub fn invert(affine: &DAffine3) -> Option<DAffine3> {
    let matrix = affine.matrix3;
    let longest =
        matrix.x_axis.length_squared().max(matrix.y_axis.length_squared()).max(matrix.z_axis.length_squared());
    // Relative, so that a uniformly tiny armature is still invertible.
    let solid = matrix.determinant().abs() > 1e-14 * longest * longest.sqrt();
    solid.then(|| affine.inverse()).filter(DAffine3::is_finite)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{rotation, seeded, vector};

    proptest! {
        #![proptest_config(seeded())]
        #[test]
        fn decomposing_keeps_the_mirror_on_its_axis(translation in vector(), rotation in rotation(), scale in vector()) {
            prop_assume!(scale.abs().min_element() > 1e-3);
            let trs = Trs { translation, rotation, scale };
            let hinted = Trs::from_affine(&trs.to_affine(), &Trs { scale, ..Trs::IDENTITY });
            prop_assert!(hinted.scale.abs_diff_eq(scale, 1e-9));
            prop_assert!(hinted.to_affine().abs_diff_eq(trs.to_affine(), 1e-9));
            let unhinted = Trs::from_affine(&trs.to_affine(), &Trs::IDENTITY);
            prop_assert!(unhinted.to_affine().abs_diff_eq(trs.to_affine(), 1e-9));
        }
    }

    #[test]
    fn flat_transforms_decompose_but_do_not_invert() {
        for scale in [DVec3::ZERO, DVec3::X, DVec3::new(0.0, 2.0, 3.0)] {
            let flat = Trs { rotation: DQuat::from_rotation_z(0.7), scale, ..Trs::IDENTITY }.to_affine();
            assert!(Trs::from_affine(&flat, &Trs::IDENTITY).to_affine().abs_diff_eq(flat, 1e-12));
            assert!(invert(&flat).is_none());
        }
        assert!(invert(&DAffine3::from_scale(DVec3::splat(1e-9))).is_some());
    }
}
