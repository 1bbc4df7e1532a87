//! Eases that speed up until `k1`, keep their speed until `k2`, then slow down. They need 0 ≤ `k1` ≤ `k2` ≤ 1.

use std::f64::consts::FRAC_PI_2;

/// The speed rises and falls along quarters of a sine wave.
pub fn sine_linear(k1: f64, k2: f64, t: f64) -> f64 {
    cruise(|u| (1.0 - (FRAC_PI_2 * u).cos()) / FRAC_PI_2, k1, k2, t)
}

/// The speed rises and falls at constant rates.
pub fn trapezoid(k1: f64, k2: f64, t: f64) -> f64 {
    cruise(|u| u * u / 2.0, k1, k2, t)
}

/// `ramp` is the distance covered while the speed goes from 0 to 1 in a unit of time.
fn cruise(ramp: fn(f64) -> f64, k1: f64, k2: f64, t: f64) -> f64 {
    let (rise, fall) = (k1 * ramp(1.0), (1.0 - k2) * ramp(1.0));
    let total = rise + (k2 - k1) + fall;
    // The comparisons are strict, so a ramp of no length is never divided by.
    if t < k1 {
        k1 * ramp(t / k1) / total
    } else if t > k2 {
        1.0 - (1.0 - k2) * ramp((1.0 - t) / (1.0 - k2)) / total
    } else {
        (rise + (t - k1)) / total
    }
}
