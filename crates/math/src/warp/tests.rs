//! Tests of the warps.

use glam::{DQuat, DVec2, DVec3, DVec4, Mat3, Vec3};
use proptest::prelude::*;

use super::*;
use crate::testing::{rotation, seeded, vector};

const UP: Span = Span { axis: Vec3::Y, from: 0.0, to: 2.0, profile: None };

fn moved(point: Vec3, warp: impl Fn(&mut [Vec3])) -> Vec3 {
    let mut points = [point];
    warp(&mut points);
    points[0]
}

fn profile(function: fn(f64) -> f64) -> Profile {
    let Ok(profile) = Profile::sample(|t| Ok::<_, std::convert::Infallible>(function(t)));
    profile
}

#[test]
fn the_polynomials_match_the_library() {
    for angle in (-100_000..100_000).map(|step| step as f32 * 1e-3) {
        let ((sin, versine), exact) = (trig::sin_versine(angle), f64::from(angle));
        assert!((f64::from(sin) - exact.sin()).abs() < 2e-7, "{angle}");
        assert!((f64::from(versine) - (1.0 - exact.cos())).abs() < 3e-7, "{angle}");
    }
}

#[test]
fn a_tiny_bend_is_a_parabola() {
    for angle in (3..12).map(|power| 0.1_f32.powi(power)) {
        let tip = moved(Vec3::Y * 2.0, |points| bend(UP, Vec3::Z, angle, points));
        assert!((tip.z / angle - 1.0).abs() < 1e-6 && (tip.y - 2.0).abs() < 1e-6, "{tip} at {angle}");
    }
    for angle in [0.0, 1e-40] {
        assert_eq!(moved(Vec3::splat(0.7), |points| bend(UP, Vec3::Z, angle, points)), Vec3::splat(0.7));
    }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn twist_is_a_rotation(point in vector(), frame in rotation(), angle in -9.0..9.0) {
        let axis = frame * DVec3::Y;
        let wanted = DQuat::from_axis_angle(axis, angle * (point.dot(axis) / 2.0).clamp(0.0, 1.0)) * point;
        let found = moved(point.as_vec3(), |points| twist(Span { axis: axis.as_vec3(), ..UP }, angle as f32, points));
        prop_assert!(found.as_dvec3().distance(wanted) < 1e-5);
    }

    #[test]
    fn bend_turns_about_its_centre_of_curvature(point in vector(), angle in -6.0..6.0) {
        let along = point.y.clamp(0.0, 2.0);
        let centre = DVec3::Z * 2.0 / angle;
        let wanted = centre + DQuat::from_rotation_x(angle * along / 2.0) * (point - DVec3::Y * along - centre);
        let even = profile(|t| t);
        for span in [UP, Span { profile: Some(&even), ..UP }, Span { axis: -Vec3::Y, to: -2.0, ..UP }] {
            let found = moved(point.as_vec3(), |points| bend(span, Vec3::Z, angle as f32, points));
            prop_assert!(found.as_dvec3().distance(wanted) < 5e-6, "{found} {wanted}");
        }
    }

    #[test]
    fn squash_keeps_volume_everywhere(point in vector(), factor in 0.3_f32..3.0) {
        let shaped = profile(|t| t * t * (3.0 - 2.0 * t));
        for span in [UP, Span { profile: Some(&shaped), ..UP }] {
            let at = |step| moved(point.as_vec3() + step, |points| squash(span, factor, points));
            let [x, y, z] = Vec3::AXES.map(|axis| (at(axis * 0.01) - at(axis * -0.01)) / 0.02);
            prop_assert!((Mat3::from_cols(x, y, z).determinant() - 1.0).abs() < 1e-3);
        }
    }

    #[test]
    fn noise_is_bounded_and_flat_across_cell_walls(point in vector(), seed: u32, dimension in 0_usize..4) {
        let (mut position, step) = (point.extend(point.x * 0.7), DVec4::AXES[dimension] * 0.01);
        prop_assert!(noise(seed, position).abs().max_element() <= 1.0);
        position[dimension] = position[dimension].round();
        prop_assert!(noise(seed, position - step).distance(noise(seed, position + step)) < 1e-4);
    }

    #[test]
    fn a_polyline_carries_the_plane_rigidly(point in vector(), shift in vector()) {
        let rest = [[-2.0, 0.0], [0.0, 0.5], [0.5, 2.0], [2.0, 1.0]].map(DVec2::from);
        let (point, carry) = (point.truncate(), |point| DVec2::from_angle(shift.z).rotate(point) + shift.truncate());
        let found = Polyline::new(&rest).map(|line| point + line.change(&rest.map(carry))(point));
        prop_assert!(found.is_some_and(|found| found.distance(carry(point)) < 1e-9));
    }
}
