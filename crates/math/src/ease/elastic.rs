//! The elastic ease: a cosine under an exponential envelope.

use std::f64::consts::TAU;

use super::forms::both_ends;

/// Swings ever wider about the start, crosses over, and rings down about the end.
///
/// Each half has `swings` full swings, whose size changes by a factor of e to the `decay`, which is above 0.
pub fn elastic(swings: f64, decay: f64, t: f64) -> f64 {
    // The envelope is lowered to reach 0, since a plain exponential would leave a jump at the ends.
    both_ends(|t| (decay * t).exp_m1() / decay.exp_m1() * (TAU * swings * (1.0 - t)).cos(), t)
}
