//! Slerp, shortest-arc rotations and angles between rotations.

use glam::{DQuat, DVec2, DVec3, DVec4};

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

/// Slerp between unit quaternions, for a `fraction` within 0..1. Neighbouring keys are mostly close, and then the
/// ratio of sines that weighs each is a quick series in the cosine between them.
#[doc(hidden)]
#[inline(always)]
pub fn slerp_keys(from: DQuat, to: DQuat, fraction: f64) -> DQuat {
    /// Down to this cosine, each term is under a hundredth of the one before, so `TERMS` reach double precision.
    const LEAST_COSINE: f64 = 0.98;
    const TERMS: u8 = 7;
    let cosine = from.dot(to);
    if cosine.abs() < LEAST_COSINE {
        return slerp(from, to, fraction);
    }
    let (fractions, gap) = (DVec2::new(1.0 - fraction, fraction), cosine.abs() - 1.0);
    let mut series = DVec2::ONE;
    for term in (1..=TERMS).rev().map(f64::from) {
        series = 1.0 + series * ((fractions * fractions - term * term) * (gap * (term * (2.0 * term + 1.0)).recip()));
    }
    let weights = fractions * series;
    from * weights.x + to * weights.y.copysign(cosine)
}

/// The angle of the turn from one rotation to the other, 0 to π.
#[inline]
pub fn angle_between(a: DQuat, b: DQuat) -> f64 {
    // From the chord: the arc cosine of the dot product loses half its digits on small angles.
    let (a, b) = (DVec4::from(a), DVec4::from(b));
    let chord = (a - b).length_squared().min((a + b).length_squared()).sqrt();
    let (sine, square) = (chord / 2.0, chord * chord / 4.0);
    // Most angles are small errors, for which four terms of the arc sine's series reach double precision.
    if sine < 0.01 {
        return 4.0 * sine * (1.0 + square * (1.0 / 6.0 + square * (3.0 / 40.0 + square * (5.0 / 112.0))));
    }
    4.0 * sine.min(1.0).asin()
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

#[test]
fn a_rotation_turns_at_constant_speed_between_near_keys_and_far() {
    let (start, axis) = (DQuat::from_rotation_x(0.7), DVec3::new(0.6, 0.0, 0.8));
    for (degrees, sign) in [0.0_f64, 1e-4, 0.5, 8.0, 22.9, 23.0, 170.0].into_iter().zip([1.0, -1.0].into_iter().cycle())
    {
        let turned = |fraction: f64| start * DQuat::from_axis_angle(axis, fraction * degrees.to_radians());
        for fraction in [0.0, 0.01, 0.3, 0.5, 0.9, 1.0] {
            let played = slerp_keys(start, turned(1.0) * sign, fraction);
            assert!(played.abs_diff_eq(turned(fraction), 1e-14), "{played} at {fraction} of {degrees}°");
        }
    }
}

#[test]
fn the_angle_is_exact_on_both_sides_of_the_series() {
    for angle in [1e-9, 1e-3, 0.0399, 0.0401, 3.0] {
        assert!((angle_between(DQuat::IDENTITY, DQuat::from_rotation_y(angle)) / angle - 1.0).abs() < 1e-14, "{angle}");
    }
}
