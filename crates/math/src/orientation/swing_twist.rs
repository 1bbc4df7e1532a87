//! Swing-twist decomposition.

use glam::{DQuat, DVec3};

/// How far a rotation rolls about a unit `axis`: −π to π. A half turn across the axis has no roll.
pub fn twist_angle(rotation: DQuat, axis: DVec3) -> f64 {
    let rotation = if rotation.w < 0.0 { -rotation } else { rotation };
    let along = rotation.xyz().dot(axis);
    if along.hypot(rotation.w) < 1e-9 { 0.0 } else { 2.0 * along.atan2(rotation.w) }
}

/// Splits a rotation into `swing * twist`: a roll about a unit `axis`, and then a turn across it.
pub fn swing_twist(rotation: DQuat, axis: DVec3) -> (DQuat, DQuat) {
    let twist = DQuat::from_axis_angle(axis, twist_angle(rotation, axis));
    (rotation * twist.inverse(), twist)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::orientation::{angle_between, arc};
    use crate::testing::{seeded, vector};

    proptest! {
        #![proptest_config(seeded())]
        #[test]
        fn finds_the_parts_it_was_made_from(axis in vector(), toward in vector(), roll in -3.1..3.1) {
            let axis = axis.normalize();
            let rotation = arc(axis, toward) * DQuat::from_axis_angle(axis, roll);
            for rotation in [rotation, -rotation] {
                prop_assert!((twist_angle(rotation, axis) - roll).abs() < 1e-9);
                prop_assert!(angle_between(swing_twist(rotation, axis).0, arc(axis, toward)) < 1e-9);
            }
        }
    }

    #[test]
    fn a_half_turn_across_the_axis_has_no_roll() {
        assert_eq!(twist_angle(DQuat::from_xyzw(1.0, 1e-17, 0.0, 0.0), DVec3::Y), 0.0);
    }
}
