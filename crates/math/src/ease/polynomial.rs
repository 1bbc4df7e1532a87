//! Quadratic and cubic eases.

use super::forms::both_ends;

/// Constant acceleration, then constant deceleration.
pub fn parabolic(t: f64) -> f64 {
    both_ends(|t| t * t, t)
}

/// The cubic that starts and ends at rest.
pub fn cubic(t: f64) -> f64 {
    slopes(0.0, 0.0, t)
}

/// The cubic with slope `m` at 0 and `n` at 1.
pub fn slopes(m: f64, n: f64, t: f64) -> f64 {
    t * t * (3.0 - 2.0 * t) + t * (1.0 - t) * (m * (1.0 - t) - n * t)
}

/// Draws back before it starts and passes the end before it stops. At an `overshoot` of 0 it does neither.
pub fn back(overshoot: f64, t: f64) -> f64 {
    both_ends(|t| t * t * (t - overshoot * (1.0 - t)), t)
}
