//! The sinusoidal ease.

/// Half a cosine wave: starts and ends at rest.
pub fn sine(t: f64) -> f64 {
    (1.0 - (std::f64::consts::PI * t).cos()) / 2.0
}

#[test]
fn known_values() {
    assert!((sine(0.25) - 0.146447).abs() < 1e-6);
    assert_eq!((sine(0.0), sine(1.0)), (0.0, 1.0));
}
