//! The local rotation that gives a wanted world rotation under a parent with uneven scale.

use glam::{DMat3, DQuat, DVec3};

use super::matrix::polar;

/// The rotation that, under a `parent` which is not flat, [`from_columns`](super::from_columns) reads as `wanted`.
/// `signs` are the axes on which the parent counts as mirrored.
pub fn rotation_under(parent: DMat3, signs: DVec3, wanted: DQuat) -> DQuat {
    let pulled_back = parent.transpose() * DMat3::from_quat(wanted) * DMat3::from_diagonal(signs);
    // With the lengths of the result's columns known this is a polar decomposition, so refine the two in turn.
    let (mut lengths, mut rotation) = (DVec3::ONE, DMat3::IDENTITY);
    // Even scale needs one pass, and the more uneven it is, the more it takes.
    for _ in 0..1024 {
        let matrix = pulled_back * DMat3::from_diagonal(lengths);
        rotation = polar(matrix * matrix.determinant().abs().cbrt().recip());
        let next = DVec3::from_array([0, 1, 2].map(|axis| (parent * rotation.col(axis)).length()));
        let next = next / next.max_element();
        if next.abs_diff_eq(lengths, 1e-12) {
            break;
        }
        lengths = next;
    }
    DQuat::from_mat3(&rotation).normalize()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::orientation::{angle_between, from_columns};
    use crate::testing::{rotation, seeded, vector};

    proptest! {
        #![proptest_config(seeded())]
        #[test]
        fn undoes_any_parent(turn in rotation(), scale in vector(), local in rotation()) {
            prop_assume!(scale.abs().min_element() > 0.1);
            let parent = DMat3::from_quat(turn) * DMat3::from_diagonal(scale);
            let seen = from_columns(parent * DMat3::from_quat(local) * DMat3::from_diagonal(scale.signum())).unwrap();
            prop_assert!(angle_between(rotation_under(parent, scale.signum(), seen), local) < 1e-8);
        }
    }
}
