//! The cubic Hermite spline, to which the other cubics reduce.

use glam::DVec4;

use super::Spline;

/// Cubic segments given by their end values and slopes.
pub struct Hermite {
    /// Per segment: the coefficients of 1, u, u² and u³.
    segments: Vec<[DVec4; 4]>,
}

impl Hermite {
    /// `arriving` and `leaving` are each key's slopes, per unit of time.
    pub fn new(times: &[f64], values: &[DVec4], arriving: &[DVec4], leaving: &[DVec4]) -> Self {
        let segments = (0..times.len().saturating_sub(1)).map(|key| {
            let span = times[key + 1] - times[key];
            let (rise, start, end) = (values[key + 1] - values[key], leaving[key] * span, arriving[key + 1] * span);
            [values[key], start, 3.0 * rise - 2.0 * start - end, start + end - 2.0 * rise]
        });
        Self { segments: segments.collect() }
    }
}

impl Spline for Hermite {
    fn at(&self, segment: usize, u: f64) -> DVec4 {
        let [a, b, c, d] = self.segments[segment];
        a + (b + (c + d * u) * u) * u
    }
}
