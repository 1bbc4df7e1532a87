//! Each kind against the continuity that it claims, on uneven keys.

use glam::{DQuat, DVec3, DVec4};
use proptest::prelude::*;

use super::spherical::{Spherical, Way};
use super::*;
use crate::orientation::angle_between;
use crate::testing::{seeded, vector};

/// When closed, the last value is the first.
fn keys() -> impl Strategy<Value = (Vec<f64>, Vec<DVec4>, bool)> {
    (prop::collection::vec((0.3..2.0, vector()), 5..9), any::<bool>()).prop_map(|(keys, closed)| {
        let times = keys.iter().scan(0.0, |time, (span, _)| Some(std::mem::replace(time, *time + span))).collect();
        let mut values: Vec<_> = keys.iter().map(|(_, value)| value.extend(1.0)).collect();
        if closed {
            values[keys.len() - 1] = values[0];
        }
        (times, values, closed)
    })
}

/// The greatest jump in a derivative, up to `order`, at any key or seam. Each side is measured from within its segment.
fn greatest_jump(spline: &dyn Spline, times: &[f64], closed: bool, order: usize) -> f64 {
    let segments = times.len() - 1;
    let derivatives = |segment: usize, u: f64, inward: f64| {
        let step = 1e-4 * inward;
        let [a, b, c, d] = [0.0, 1.0, 2.0, 3.0]
            .map(|count| spline.at(segment, u + count * step / (times[segment + 1] - times[segment])));
        [a, (4.0 * b - 3.0 * a - c) / (2.0 * step), (2.0 * a - 5.0 * b + 4.0 * c - d) / (step * step) * 0.01]
    };
    let joints = (0..segments - usize::from(!closed))
        .map(|segment| (derivatives(segment, 1.0, -1.0), derivatives((segment + 1) % segments, 0.0, 1.0)));
    joints
        .flat_map(|(before, after)| (0..=order).map(move |order| before[order].distance(after[order])))
        .fold(0.0, f64::max)
}

fn passes_through(spline: &dyn Spline, values: &[DVec4]) -> bool {
    values.windows(2).enumerate().all(|(segment, pair)| {
        spline.at(segment, 0.0).abs_diff_eq(pair[0], 1e-9) && spline.at(segment, 1.0).abs_diff_eq(pair[1], 1e-9)
    })
}

proptest! {
    #![proptest_config(seeded())]
    #[test]
    fn interpolating_kinds_hit_their_keys_smoothly((times, values, closed) in keys(), tension in -1.0..1.0, bias in -1.0..1.0) {
        let kinds: [(Box<dyn Spline>, usize); 6] = [
            (Box::new(catmull_rom(&times, &values, closed)), 1),
            (Box::new(parabolic(&times, &values, closed)), 1),
            (Box::new(tcb(&times, &values, &vec![DVec3::new(tension, 0.0, bias); times.len()], closed)), 1),
            (Box::new(monotone(&times, &values, closed)), 1),
            (Box::new(natural(&times, &values, closed)), 2),
            (Box::new(Lagrange::new(&times, &values, 4, closed)), 0),
        ];
        for (kind, (spline, order)) in kinds.iter().enumerate() {
            prop_assert!(passes_through(&**spline, &values), "kind {kind}");
            prop_assert!(greatest_jump(&**spline, &times, closed, *order) < 1e-3, "kind {kind}");
        }
    }

    #[test]
    fn b_splines_are_one_order_short_of_their_degree((times, values, closed) in keys(), degree in 2..4_usize) {
        let make = if closed { Nurbs::periodic } else { Nurbs::clamped };
        let spline = make(&times, &values, &vec![1.0; times.len()], degree);
        prop_assert!(greatest_jump(&spline, &times, closed, degree - 1) < 1e-3);
        prop_assert!((spline.at(2, 0.3).w - 1.0).abs() < 1e-12);
        prop_assert!(closed || spline.at(times.len() - 2, 1.0).abs_diff_eq(values[times.len() - 1], 1e-9));
    }

    #[test]
    fn zero_tcb_is_catmull_rom_and_monotone_stays_between_keys((times, values, closed) in keys(), u in 0.0..1.0) {
        let (plain, zero) = (catmull_rom(&times, &values, closed), tcb(&times, &values, &vec![DVec3::ZERO; times.len()], closed));
        for (segment, pair) in values.windows(2).enumerate() {
            prop_assert!(plain.at(segment, u).abs_diff_eq(zero.at(segment, u), 1e-12));
            let value = monotone(&times, &values, closed).at(segment, u);
            prop_assert!(value.abs_diff_eq(value.clamp(pair[0].min(pair[1]), pair[0].max(pair[1])), 1e-12));
        }
    }

    #[test]
    fn polynomial_kinds_reproduce_a_cubic((times, ..) in keys(), u in 0.0..1.0) {
        let cubic = |t: f64| DVec4::splat(t * t * t - 4.0 * t);
        let values: Vec<_> = times.iter().map(|&time| cubic(time)).collect();
        for points in [4, Lagrange::MOST_POINTS] {
            prop_assert!(Lagrange::new(&times, &values, points, false).at(3, u).abs_diff_eq(cubic(time_at(&times, 3, u)), 1e-7));
        }
    }

    #[test]
    fn each_basis_gives_the_same_segment_and_round_trips((_, values, _) in keys(), u in 0.0..1.0) {
        let (given, even, ones) = ([values[0], values[1], values[2], values[3]], [0.0, 1.0, 2.0, 3.0], [1.0; 4]);
        let wanted = Bezier::new(&even, &given, 3).unwrap().at(0, 3.0 * u);
        let bases = [CubicBasis::Power, CubicBasis::Hermite, CubicBasis::CatmullRom, CubicBasis::BSpline];
        let [power, hermite, through, control] = bases.map(|basis| CubicBasis::Bezier.convert(given, basis));
        let found = [
            power[0] + (power[1] + (power[2] + power[3] * u) * u) * u,
            Hermite::new(&even[..2], &hermite[..2], &hermite[2..], &hermite[2..]).at(0, u),
            catmull_rom(&even, &through, false).at(1, u),
            Nurbs::with_knots(&even, &control, &ones, 3, (0..8).map(f64::from).collect()).at(0, 3.0 * u),
        ];
        for ((basis, converted), found) in bases.into_iter().zip([power, hermite, through, control]).zip(found) {
            prop_assert!(found.abs_diff_eq(wanted, 1e-9), "{basis:?}");
            prop_assert!(basis.convert(converted, CubicBasis::Bezier).iter().zip(given).all(|(back, given)| back.abs_diff_eq(given, 1e-9)));
        }
    }

    #[test]
    fn rotation_curves_hit_their_keys_and_the_smooth_ones_are((times, values, closed) in keys()) {
        let rotations: Vec<_> = values.iter().map(|value| DQuat::from_scaled_axis(value.truncate() * 0.25)).collect();
        for (way, order) in [(Way::Slerp, 0), (Way::Nlerp, 0), (Way::AxisAngle, 0), (Way::CatmullRom, 1), (Way::Bezier, 1), (Way::Squad, 1)] {
            let spline = Spherical::new(way, &times, &rotations, closed);
            prop_assert!(passes_through(&spline, &rotations.iter().copied().map(DVec4::from).collect::<Vec<_>>()), "{way:?}");
            prop_assert!(greatest_jump(&spline, &times, closed, order) < 1e-3, "{way:?}");
        }
    }
}

#[test]
fn equal_and_opposite_quaternions_stand_still() {
    let key = DQuat::from_rotation_x(1.0);
    for way in [Way::Slerp, Way::Nlerp, Way::AxisAngle, Way::CatmullRom, Way::Bezier, Way::Squad] {
        let spline = Spherical::new(way, &[0.0, 1.0, 2.0], &[key, -key, -key], false);
        assert!((0..2).all(|segment| angle_between(DQuat::from_vec4(spline.at(segment, 0.4)), key) < 1e-9), "{way:?}");
    }
}

#[test]
fn a_natural_spline_has_straight_ends() {
    let spline = natural(&[0.0, 1.0, 2.0], &[0.0, 1.0, 0.0].map(DVec4::splat), false);
    // Half of it is 1.5 t − 0.5 t³.
    assert!((spline.at(0, 0.5).x - 0.6875).abs() < 1e-12);
}
