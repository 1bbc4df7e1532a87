//! Piecewise Bézier curves, evaluated by de Casteljau's algorithm.

use glam::DVec4;

use super::{Spline, time_at};

/// Bézier pieces of one degree, end to end, whose control points are the keys.
pub struct Bezier {
    times: Vec<f64>,
    controls: Vec<DVec4>,
    degree: usize,
}

impl Bezier {
    /// The highest degree. A sample costs the square of it.
    pub const MOST_DEGREE: usize = 63;

    /// `None` unless the degree is allowed, and divides the segments evenly.
    pub fn new(times: &[f64], controls: &[DVec4], degree: usize) -> Option<Self> {
        let fits = (1..=Self::MOST_DEGREE).contains(&degree) && (times.len() - 1).is_multiple_of(degree);
        fits.then(|| Self { times: times.into(), controls: controls.into(), degree })
    }
}

impl Spline for Bezier {
    /// By de Casteljau's repeated interpolation, which is stable at any degree.
    fn at(&self, segment: usize, u: f64) -> DVec4 {
        let first = segment - segment % self.degree;
        let t = (time_at(&self.times, segment, u) - self.times[first])
            / (self.times[first + self.degree] - self.times[first]);
        let mut points = self.controls[first..=first + self.degree].to_vec();
        for count in (1..=self.degree).rev() {
            (0..count).for_each(|point| points[point] = points[point].lerp(points[point + 1], t));
        }
        points[0]
    }
}
