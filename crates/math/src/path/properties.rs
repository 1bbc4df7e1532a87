//! Frames and searches, against closed forms and invariants.

use std::f64::consts::TAU;
use std::sync::Arc;

use glam::{DVec3, DVec4};
use proptest::prelude::*;

use super::{Frame, Heading, Lean, Path, Steering, Up};
use crate::curve::Spline;
use crate::testing::{rotation, seeded, vector};

struct Formula<F>(F);

impl<F: Fn(f64) -> DVec3 + Send + Sync> Spline for Formula<F> {
    fn at(&self, _: usize, u: f64) -> DVec4 {
        self.0(u * TAU).extend(0.0)
    }
}

/// Of an angle that makes one turn.
fn path(closed: bool, formula: impl Fn(f64) -> DVec3 + Send + Sync + 'static) -> Path {
    Path::new(Arc::new(Formula(formula)), &[0.0, 1.0], closed)
}

fn frame(path: &Path, heading: Heading, lean: Lean, fraction: f64) -> Frame {
    path.frame(&Steering { heading, up: Up::Direction(DVec3::Y), lean }, fraction * path.length()).unwrap()
}

/// The furthest that a frame's top moves in one of 400 steps, once round and a little more.
fn worst_step(path: &Path, heading: Heading, lean: Lean) -> f64 {
    let ups: Vec<_> = (0..410).map(|step| frame(path, heading, lean, f64::from(step) / 400.0).up).collect();
    ups.windows(2).map(|pair| pair[0].distance(pair[1])).fold(0.0, f64::max)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 16, ..seeded() })]

    #[test]
    fn a_helix_has_its_closed_forms(radius in 0.5..3.0, pitch in -1.0..1.0_f64, fraction in 0.0..1.0, turn in rotation()) {
        let helix = path(false, move |a| turn * DVec3::new(radius * a.cos(), radius * a.sin(), pitch * a));
        let inward = |fraction: f64| turn * -DVec3::new((fraction * TAU).cos(), (fraction * TAU).sin(), 0.0);
        prop_assert!(frame(&helix, Heading::Tangent, Lean::Frenet, fraction).up.abs_diff_eq(inward(fraction), 1e-5));
        // Transport falls behind Frenet by the torsion times the length.
        let lag = |fraction: f64| {
            let frame = frame(&helix, Heading::Tangent, Lean::Transport, fraction);
            crate::orientation::signed_angle(frame.up, inward(fraction), frame.forward)
        };
        let error = lag(fraction) - lag(0.0) - pitch / pitch.hypot(radius) * fraction * TAU;
        prop_assert!((error / 2.0).sin().abs() < 1e-3);
    }

    #[test]
    fn frames_close_on_a_loop_that_is_not_flat(wobble in vector(), turn in rotation()) {
        let ring = path(true, move |a| {
            turn * (DVec3::new(a.cos(), 0.3 * (3.0 * a).cos(), a.sin()) + 0.06 * wobble * (2.0 * a).sin())
        });
        prop_assert!(frame(&ring, Heading::Tangent, Lean::Transport, 0.0).side().y.abs() < 1e-9);
        for lean in [Lean::Transport, Lean::Level] {
            let [start, end] = [0.0, 1.0 - 1e-8].map(|fraction| frame(&ring, Heading::Tangent, lean, fraction).up);
            prop_assert!(start.abs_diff_eq(end, 1e-5));
            prop_assert!(worst_step(&ring, Heading::Tangent, lean) < 0.25);
        }
    }

    #[test]
    fn a_vertical_loop_is_ridden_upside_down(drift in -0.3..0.3) {
        let ride = path(false, move |a| DVec3::new(a.sin(), -a.cos(), drift * a));
        for heading in [Heading::Tangent, Heading::Ahead(0.3)] {
            prop_assert!(worst_step(&ride, heading, Lean::Level) < 0.05);
            let [top, end] = [0.5, 1.0].map(|fraction| frame(&ride, heading, Lean::Level, fraction).up.y);
            prop_assert!(top < -0.98 && end > 0.98);
        }
    }

    #[test]
    fn searches_on_a_circle_have_their_closed_forms(point in vector(), chord in 0.01..1.9_f64) {
        let circle = path(true, |a| DVec3::new(a.cos(), a.sin(), 0.0));
        prop_assert!(circle.nearest(point).abs_diff_eq(point.with_z(0.0).normalize(), 1e-5));
        let x = point.x.clamp(-1.0, 1.0);
        let abreast = DVec3::new(x, (1.0 - x * x).sqrt().copysign(point.y), 0.0);
        prop_assert!(circle.abreast(point, DVec3::X).abs_diff_eq(abreast, 1e-3));
        prop_assert!((circle.stride(5.0, chord) - 5.0 - 2.0 * (chord / 2.0).asin()).abs() < 1e-6);
    }
}

#[test]
fn a_long_run_after_half_a_loop_rolls_upright() {
    let ride = path(false, |a| {
        let (turned, beyond) = ((4.0 * a).min(TAU / 2.0), (4.0 * a - TAU / 2.0).max(0.0));
        DVec3::new(turned.sin() - beyond, -turned.cos(), 0.0)
    });
    assert!(worst_step(&ride, Heading::Tangent, Lean::Level) < 0.15);
    assert!(frame(&ride, Heading::Tangent, Lean::Level, 0.5).up.abs_diff_eq(DVec3::Y, 1e-6));
}
