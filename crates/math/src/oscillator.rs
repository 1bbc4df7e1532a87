//! The damped spring, stepped exactly.

use glam::{DMat3, DVec3};

/// One step of x″ + damping·x′ + stiffness·x = acceleration. It is exact while the acceleration is constant, so no
/// stiffness or step makes it unstable.
#[derive(Clone, Copy, Debug)]
pub struct Oscillator {
    /// Takes (x, x′, acceleration) to the end of the step.
    transition: DMat3,
}

impl Oscillator {
    /// `stiffness` and `damping` are per unit of mass, and not negative.
    pub fn new(stiffness: f64, damping: f64, seconds: f64) -> Self {
        // The matrix exponential, by halving and squaring. Unlike the closed forms it has no cases, and so no loss
        // of digits near critical damping or zero stiffness.
        let halvings = (seconds * (stiffness.sqrt() + damping) * 4.0).log2().ceil().clamp(0.0, 200.0) as i32;
        let system = DMat3::from_cols(DVec3::new(0.0, -stiffness, 0.0), DVec3::new(1.0, -damping, 0.0), DVec3::Y);
        let small = system * (seconds * 0.5_f64.powi(halvings));
        let series =
            (1..=12).rev().fold(DMat3::IDENTITY, |tail, term| DMat3::IDENTITY + small * tail / f64::from(term));
        Self { transition: (0..halvings).fold(series, |half, _| half * half) }
    }

    /// The offset and velocity at the end of the step.
    pub fn step(&self, offset: DVec3, velocity: DVec3, acceleration: DVec3) -> (DVec3, DVec3) {
        let after = DMat3::from_cols(offset, velocity, acceleration) * self.transition.transpose();
        (after.x_axis, after.y_axis)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    fn released(frequency: f64, ratio: f64, seconds: f64) -> f64 {
        Oscillator::new(frequency * frequency, 2.0 * ratio * frequency, seconds)
            .step(DVec3::X, DVec3::ZERO, DVec3::ZERO)
            .0
            .x
    }

    proptest! {
        #![proptest_config(seeded())]
        #[test]
        fn matches_each_closed_form(frequency in 0.1..300.0_f64, ratio in 0.0..0.99_f64, t in 0.0..2.0_f64) {
            let (decay, turn) = (ratio * frequency, frequency * (1.0 - ratio * ratio).sqrt());
            let under = (-decay * t).exp() * ((turn * t).cos() + decay / turn * (turn * t).sin());
            prop_assert!((released(frequency, ratio, t) - under).abs() < 1e-9);
            prop_assert!((released(frequency, 1.0, t) - (1.0 + frequency * t) * (-frequency * t).exp()).abs() < 1e-9);
            // At a ratio of 1.25 the roots are a half and twice the frequency.
            let over = (4.0 * (-0.5 * frequency * t).exp() - (-2.0 * frequency * t).exp()) / 3.0;
            prop_assert!((released(frequency, 1.25, t) - over).abs() < 1e-9);
        }
    }

    #[test]
    fn with_no_spring_it_is_a_projectile() {
        let (offset, velocity) = Oscillator::new(0.0, 0.0, 2.0).step(DVec3::ZERO, DVec3::X, DVec3::NEG_Y);
        assert!(
            offset.abs_diff_eq(DVec3::new(2.0, -2.0, 0.0), 1e-12)
                && velocity.abs_diff_eq(DVec3::new(1.0, -2.0, 0.0), 1e-12)
        );
    }
}
