//! Stepped interpolation of keys.

use glam::DVec4;

use super::Spline;

/// Holds each of these values until the next key.
pub struct Step(pub Vec<DVec4>);

impl Spline for Step {
    fn at(&self, segment: usize, u: f64) -> DVec4 {
        self.0[segment + usize::from(u >= 1.0)]
    }
}
