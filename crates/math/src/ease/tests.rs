//! Tests of the eases.

use proptest::prelude::*;

use super::*;
use crate::testing::seeded;

fn fraction() -> impl Strategy<Value = f64> {
    prop_oneof![Just(0.0), Just(1.0), Just(0.5), 0.01..0.99]
}

fn samples(ease: &dyn Fn(f64) -> f64) -> Vec<f64> {
    (0..=1000).map(|step| ease(f64::from(step) / 1000.0)).collect()
}

fn slope(ease: &dyn Fn(f64) -> f64, from: f64) -> f64 {
    (ease(from + 1e-7) - ease(from)) / 1e-7
}

fn has_ends(ease: &dyn Fn(f64) -> f64) -> bool {
    ease(0.0).abs() < 1e-14 && (ease(1.0) - 1.0).abs() < 1e-14
}

/// Every step is within these slopes, which rules out a jump.
fn slopes_within(ease: &dyn Fn(f64) -> f64, least: f64, most: f64) -> bool {
    samples(ease).windows(2).all(|pair| (least - 1e-9..=most + 1e-9).contains(&(1000.0 * (pair[1] - pair[0]))))
}

#[test]
fn plain_eases_rise_from_rest_to_rest() {
    for ease in [sine, parabolic, cubic] {
        assert!(has_ends(&ease) && slopes_within(&ease, 0.0, 2.0));
        assert!(slope(&ease, 0.0) < 1e-5 && slope(&ease, 1.0 - 1e-7) < 1e-5);
    }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn cruising_rises_with_no_jump_in_speed(a in fraction(), b in fraction()) {
        let (k1, k2) = (a.min(b), a.max(b));
        for kind in [sine_linear, trapezoid] {
            let ease = |t| kind(k1, k2, t);
            prop_assert!(has_ends(&ease) && slopes_within(&ease, 0.0, 2.0));
            for joint in [k1, k2].into_iter().filter(|joint| *joint > 0.0 && *joint < 1.0) {
                prop_assert!((slope(&ease, joint - 1e-7) - slope(&ease, joint)).abs() < 1e-4);
            }
            prop_assert!(k1 == 0.0 || slope(&ease, 0.0) < 1e-4);
            prop_assert!(k2 == 1.0 || slope(&ease, 1.0 - 1e-7) < 1e-4);
        }
    }

    #[test]
    fn slopes_are_met(m in -5.0..5.0, n in -5.0..5.0) {
        let ease = |t| slopes(m, n, t);
        prop_assert!(has_ends(&ease));
        prop_assert!((slope(&ease, 0.0) - m).abs() < 1e-5 && (slope(&ease, 1.0 - 1e-7) - n).abs() < 1e-5);
    }

    #[test]
    fn bezier_lies_on_its_curve(x1 in fraction(), x2 in fraction(), y1 in -2.0..2.0, y2 in -2.0..2.0, u in fraction()) {
        let mut points = [(0.0, 0.0), (x1, y1), (x2, y2), (1.0, 1.0)].map(glam::DVec2::from).to_vec();
        while points.len() > 1 {
            points = points.windows(2).map(|pair| pair[0].lerp(pair[1], u)).collect();
        }
        prop_assert!((bezier([x1, y1, x2, y2], points[0].x) - points[0].y).abs() < 1e-9);
    }

    #[test]
    fn halves_mirror_each_other_and_never_jump(a in fraction(), count in 0..6usize, t in 0.0..1.0) {
        let eases: [&dyn Fn(f64) -> f64; 6] = [
            &sine, &parabolic, &cubic, &|t| back(4.0 * a, t), &|t| elastic(4.0 * a, 7.0, t), &|t| bounce(count, a, t),
        ];
        for ease in eases {
            prop_assert!(has_ends(ease) && has_ends(&|t| in_only(ease, t)) && has_ends(&|t| out_only(ease, t)));
            prop_assert!(slopes_within(ease, -30.0, 30.0));
            prop_assert!((in_only(ease, t) + out_only(ease, 1.0 - t) - 1.0).abs() < 1e-12);
            prop_assert!((out_only(ease, t) - (2.0 * ease(0.5 + t / 2.0) - 1.0)).abs() < 1e-12);
        }
        prop_assert!(samples(&|t| bounce(count, a, t)).iter().all(|value| (0.0..=1.0).contains(value)));
    }
}
