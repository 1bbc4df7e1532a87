//! Tests of smoothing.

use std::f64::consts::TAU;

use glam::{DQuat, DVec4};
use proptest::prelude::*;

use super::{Kernel, Method, Smoothing};
use crate::testing::{rotation, seeded};

fn methods(width: f64) -> [Method; 5] {
    let [flat, tent, bell] = [Kernel::Box, Kernel::Tent, Kernel::Gaussian].map(|shape| Method::Convolve(shape, width));
    [Method::Average, Method::Cubic, flat, tent, bell]
}

fn once(method: Method) -> Smoothing {
    Smoothing { method, passes: 1, period: None, rotations: false }
}

fn even(count: u32) -> Vec<f64> {
    (0..count).map(f64::from).collect()
}

fn uneven() -> impl Strategy<Value = Vec<f64>> {
    prop::collection::vec(-6.0..0.0f64, 6..20).prop_map(|gaps| {
        let mut time = 0.0;
        Vec::from_iter(gaps.iter().map(|gap| {
            time += gap.exp();
            time
        }))
    })
}

fn smoothed(smoothing: Smoothing, times: &[f64], shape: impl Fn(f64) -> f64) -> Vec<f64> {
    let values: Vec<_> = times.iter().map(|&time| DVec4::X * shape(time)).collect();
    smoothing.apply(times, &values).unwrap().iter().map(|value| value.x).collect()
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn polynomials_are_left_alone(times in uneven(), c in prop::array::uniform4(-2.0..2.0f64), width in 0.01..9.0) {
        let cases = methods(width).map(|method| (method, 1, 0));
        for (method, degree, margin) in cases.into_iter().chain([(Method::Cubic, 2, 0), (Method::Cubic, 3, 2)]) {
            let shape = |time: f64| c[..=degree].iter().fold(0.0, |sum, term| sum * time + term);
            let found = smoothed(once(method), &times, shape);
            for index in margin..times.len() - margin {
                prop_assert!((found[index] - shape(times[index])).abs() < 1e-9, "{method:?} of degree {degree}");
            }
        }
    }

    #[test]
    fn bunched_times_do_not_magnify_noise(times in uneven(), passes in 1..200usize) {
        for method in methods(1.0) {
            let found = smoothed(Smoothing { passes, ..once(method) }, &times, |time| (time * 1e6).sin());
            prop_assert!(found.iter().all(|value| value.abs() < 4.0), "{method:?}: {found:?}");
        }
    }

    #[test]
    fn a_steady_whole_turn_is_kept_whatever_the_signs(start in rotation(), signs: [bool; 12]) {
        let turn = |index: usize| DVec4::from(start * DQuat::from_rotation_y(TAU * index as f64 / 12.0));
        let values: Vec<_> = (0..12).map(|index| if signs[index] { turn(index) } else { -turn(index) }).collect();
        for method in methods(5.0) {
            let smoothing = Smoothing { method, passes: 3, period: Some(12.0), rotations: true };
            for (index, found) in smoothing.apply(&even(12), &values).unwrap().into_iter().enumerate() {
                prop_assert!((found.dot(turn(index)).abs() - 1.0).abs() < 1e-12);
            }
        }
    }
}

#[test]
fn a_sine_shrinks_by_the_frequency_response() {
    let sinc = |x: f64| x.sin() / x;
    let (fast, slow, width) = (TAU / 8.0, TAU / 400.0, 150.0);
    let gains = [
        (fast, 0.5 + 0.5 * fast.cos(), 1e-12),
        (fast, 0.5 + 2.0 / 3.0 * fast.cos() - (2.0 * fast).cos() / 6.0, 1e-12),
        (slow, sinc(slow * width / 2.0), 1e-4),
        (slow, sinc(slow * width / 4.0).powi(2), 1e-4),
        // The closed form is for a bell that is not cut off.
        (slow, (-0.5 * (slow * width / 6.0).powi(2)).exp(), 2e-3),
    ];
    for (method, (rate, gain, tolerance)) in methods(width).into_iter().zip(gains) {
        let found = smoothed(Smoothing { period: Some(400.0), ..once(method) }, &even(400), |time| (rate * time).sin());
        for (time, found) in even(400).into_iter().zip(found) {
            assert!((found - gain * (rate * time).sin()).abs() < tolerance, "{method:?} at {time}");
        }
    }
}
