//! Linear interpolation of keys.

use glam::DVec4;

use super::Spline;

/// Straight lines through these values.
pub struct Linear(pub Vec<DVec4>);

impl Spline for Linear {
    fn at(&self, segment: usize, u: f64) -> DVec4 {
        self.0[segment].lerp(self.0[segment + 1], u)
    }
}
