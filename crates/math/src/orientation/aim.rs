//! Look-at rotations, with an optional up vector.

use glam::{DQuat, DVec3};

use super::{arc, signed_angle};

/// Turns `current` until the body's `axis` points along `direction`. With `up`, it then rolls until that pair's
/// first, an axis of the body, leans toward its second.
///
/// Body axes are in the body's space, and the rest in the space that `current` turns it into.
pub fn aim(current: DQuat, axis: DVec3, direction: DVec3, up: Option<(DVec3, DVec3)>) -> DQuat {
    let Some(direction) = direction.try_normalize() else { return current };
    let swung = (arc(current * axis, direction) * current).normalize();
    let Some((body_up, wanted_up)) = up else { return swung };
    // Looking along `wanted_up` leaves the roll undefined, so it fades out over the last degree.
    let clearance = (wanted_up.normalize_or_zero().cross(direction).length() / 1f64.to_radians()).min(1.0);
    let roll = signed_angle(swung * body_up, wanted_up, direction) * clearance;
    (DQuat::from_axis_angle(direction, roll) * swung).normalize()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{rotation, seeded, vector};

    proptest! {
        #![proptest_config(seeded())]
        #[test]
        fn points_at_the_target_and_stays_level(current in rotation(), direction in vector()) {
            prop_assume!(direction.normalize().y.abs() < 0.99);
            let aimed = aim(current, DVec3::Z, direction, Some((DVec3::Y, DVec3::Y)));
            prop_assert!((aimed * DVec3::Z).abs_diff_eq(direction.normalize(), 1e-9));
            prop_assert!((aimed * DVec3::X).y.abs() < 1e-9);
            prop_assert!((aimed * DVec3::Y).y > 0.0);
        }
    }

    #[test]
    fn straight_up_is_a_plain_swing() {
        let aimed = aim(DQuat::IDENTITY, DVec3::Z, DVec3::Y, Some((DVec3::Y, DVec3::Y)));
        assert!(aimed.abs_diff_eq(DQuat::from_rotation_x(-90f64.to_radians()), 1e-12));
    }
}
