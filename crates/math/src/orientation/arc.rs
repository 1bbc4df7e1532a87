//! Slerp, shortest-arc rotations and angles between rotations.

use glam::{DQuat, DVec3, DVec4};

/// Turns at constant speed from `from` to `to`, the short way. A `t` outside 0..1 carries on past the ends.
#[inline]
pub fn slerp(from: DQuat, to: DQuat, t: f64) -> DQuat {
    let to = if from.dot(to) < 0.0 { -to } else { to };
    let cosine = from.dot(to);
    // Near zero the sines below vanish, and the chord is the arc.
    if cosine > 1.0 - 1e-10 {
        return (from + (to - from) * t).normalize();
    }
    let angle = cosine.acos();
    (from * ((1.0 - t) * angle).sin() + to * (t * angle).sin()).normalize()
}

/// The angle of the turn from one rotation to the other, 0 to π.
#[inline]
pub fn angle_between(a: DQuat, b: DQuat) -> f64 {
    // From the chord: the arc cosine of the dot product loses half its digits on small angles.
    let (a, b) = (DVec4::from(a), DVec4::from(b));
    let chord = (a - b).length_squared().min((a + b).length_squared()).sqrt();
    4.0 * (chord / 2.0).min(1.0).asin()
}

/// The least turn that takes one direction to another. Neither need be unit; a zero gives no turn.
pub fn arc(from: DVec3, to: DVec3) -> DQuat {
    let (Some(from), Some(to)) = (from.try_normalize(), to.try_normalize()) else { return DQuat::IDENTITY };
    let cross = from.cross(to);
    let axis = if cross.length_squared() > 1e-24 { cross.normalize() } else { from.any_orthonormal_vector() };
    DQuat::from_axis_angle(axis, cross.length().atan2(from.dot(to)))
}

/// As [`arc`], but between opposite directions, where any axis would do, it turns about `axis`.
pub fn arc_about(from: DVec3, to: DVec3, axis: DVec3) -> DQuat {
    let (from, to) = (from.normalize_or_zero(), to.normalize_or_zero());
    let opposite = from.dot(to) < 0.0 && from.cross(to).length() < 1e-6;
    let Some(axis) = axis.reject_from_normalized(from).try_normalize().filter(|_| opposite) else {
        return arc(from, to);
    };
    arc(-from, to) * DQuat::from_axis_angle(axis, std::f64::consts::PI)
}

/// The right-handed turn about a unit `axis` from one vector to another, seen along the axis: −π to π.
pub(crate) fn signed_angle(from: DVec3, to: DVec3, axis: DVec3) -> f64 {
    let (from, to) = (from.reject_from_normalized(axis), to.reject_from_normalized(axis));
    from.cross(to).dot(axis).atan2(from.dot(to))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{rotation, seeded, vector};

    #[test]
    fn a_third_of_a_half_turn() {
        let third = slerp(DQuat::IDENTITY, DQuat::from_xyzw(0.0, 1.0, 0.0, 0.0), 1.0 / 3.0);
        assert!(third.abs_diff_eq(DQuat::from_xyzw(0.0, 0.5, 0.0, 0.866025), 1e-6));
    }

    proptest! {
        #![proptest_config(seeded())]
        #[test]
        fn slerp_keeps_a_constant_speed(a in rotation(), b in rotation(), t in 0.0..1.0) {
            let whole = angle_between(a, b);
            prop_assert!((angle_between(a, slerp(a, b, t)) - t * whole).abs() < 1e-9);
            prop_assert!((angle_between(b, slerp(a, -b, t)) - (1.0 - t) * whole).abs() < 1e-9);
        }

        #[test]
        fn an_arc_arrives(from in vector(), other in vector()) {
            for to in [other, from, -from] {
                prop_assert!((arc(from, to) * from.normalize()).abs_diff_eq(to.normalize(), 1e-9));
            }
        }
    }
}
