//! The rotation of a matrix, by Newton's iteration for the polar decomposition.

use glam::{DMat3, DQuat, DVec3};

/// An iteration about halves a large stretch, so this covers nearly flat matrices.
const MOST_ITERATIONS: usize = 48;

/// The rotation nearest to the directions of a matrix's columns, or `None` when all are zero.
///
/// This mends a drifted or sheared matrix without favouring an axis. The columns must not be mirrored.
pub fn from_columns(matrix: DMat3) -> Option<DQuat> {
    let mut columns = [matrix.x_axis, matrix.y_axis, matrix.z_axis].map(DVec3::normalize_or_zero);
    let mut nearest = DMat3::from_cols(columns[0], columns[1], columns[2]);
    if nearest.determinant() < 1e-9 {
        // Flat: trust the first column there is, then the next that is not in line with it.
        let first = columns.iter().position(|column| *column != DVec3::ZERO)?;
        let (second, third) = ((first + 1) % 3, (first + 2) % 3);
        let across = [columns[second].reject_from_normalized(columns[first]), columns[third].cross(columns[first])];
        columns[second] = across
            .into_iter()
            .find(|across| across.length() > 1e-9)
            .map_or_else(|| columns[first].any_orthonormal_vector(), DVec3::normalize);
        columns[third] = columns[first].cross(columns[second]);
        nearest = DMat3::from_cols(columns[0], columns[1], columns[2]);
    }
    Some(DQuat::from_mat3(&polar(nearest)).normalize())
}

/// The orthogonal factor of a matrix that is not flat.
pub(super) fn polar(mut nearest: DMat3) -> DMat3 {
    // Averaging with the inverse transpose converges quadratically.
    for _ in 0..MOST_ITERATIONS {
        let next = (nearest + nearest.inverse().transpose()) * 0.5;
        let settled = next.abs_diff_eq(nearest, 1e-9);
        nearest = next;
        if settled {
            break;
        }
    }
    nearest
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::orientation::angle_between;
    use crate::testing::{rotation, seeded};

    proptest! {
        #![proptest_config(seeded())]
        #[test]
        fn an_even_shear_leaves_the_rotation(rotation in rotation(), shear in -0.5..0.5) {
            let even = DMat3::from_cols(DVec3::new(1.0, shear, 0.0), DVec3::new(shear, 1.0, 0.0), DVec3::Z);
            let found = from_columns(DMat3::from_quat(rotation) * even).unwrap();
            prop_assert!(angle_between(found, rotation) < 1e-9);
        }
    }
}
