//! Non-uniform rational B-splines, evaluated by de Boor's algorithm.

use glam::DVec4;

use super::{Spline, time_at};

/// A rational B-spline whose control points are the keys. With equal weights it is a plain B-spline.
pub struct Nurbs {
    times: Vec<f64>,
    /// Each point times its weight, and the weight.
    controls: Vec<(DVec4, f64)>,
    knots: Vec<f64>,
    degree: usize,
}

impl Nurbs {
    /// With knots of its own. The weights are positive, and `knots` never falls and has `degree + 1` more entries
    /// than there are keys. The keys' whole time is spread evenly over the knots' domain.
    pub fn with_knots(times: &[f64], points: &[DVec4], weights: &[f64], degree: usize, knots: Vec<f64>) -> Self {
        let controls = points.iter().zip(weights).map(|(point, weight)| (point * weight, *weight)).collect();
        Self { times: times.into(), controls, knots, degree }
    }

    /// Starts on the first key and ends on the last, with knots spaced as the keys' times are. `degree` is less
    /// than the number of keys.
    pub fn clamped(times: &[f64], points: &[DVec4], weights: &[f64], degree: usize) -> Self {
        let (last, spans) = (times.len() - 1, times.len() - degree);
        let knots = (0..=times.len() + degree).map(|knot| {
            let position = (knot.saturating_sub(degree).min(spans) * last) as f64 / spans as f64;
            let segment = (position as usize).min(last - 1);
            time_at(times, segment, position - segment as f64)
        });
        Self::with_knots(times, points, weights, degree, knots.collect())
    }

    /// Smooth all the way round. The last key is the first again.
    pub fn periodic(times: &[f64], points: &[DVec4], weights: &[f64], degree: usize) -> Self {
        let last = times.len() - 1;
        let wrap = |index: isize| (index.rem_euclid(last as isize) as usize, index.div_euclid(last as isize) as f64);
        let wrapped = (0..(last + degree) as isize).map(|control| wrap(control - degree as isize / 2));
        let (looped, weights): (Vec<_>, Vec<_>) =
            wrapped.map(|(key, rounds)| (points[key] + (points[last] - points[0]) * rounds, weights[key])).unzip();
        let knots = (0..=(last + 2 * degree) as isize).map(|knot| wrap(knot - degree as isize));
        let knots = knots.map(|(key, rounds)| times[key] + (times[last] - times[0]) * rounds);
        Self::with_knots(times, &looped, &weights, degree, knots.collect())
    }
}

impl Spline for Nurbs {
    /// By de Boor's algorithm.
    fn at(&self, segment: usize, u: f64) -> DVec4 {
        let (degree, count, knots) = (self.degree, self.controls.len(), &self.knots);
        let t = (time_at(&self.times, segment, u) - self.times[0]) / (self.times[self.times.len() - 1] - self.times[0]);
        let (start, end) = (knots[degree], knots[count]);
        let at = start + (end - start) * t;
        // A span of some length, also at and beyond the ends of the domain.
        let span = knots.partition_point(|&knot| knot <= at.max(start) && knot < end).clamp(degree + 1, count) - 1;
        let mut points = self.controls[span - degree..=span].to_vec();
        for level in 1..=degree {
            for point in (level..=degree).rev() {
                let (low, high) = (knots[span + point - degree], knots[span + point + 1 - level]);
                let ((before, weight_before), (after, weight_after), t) =
                    (points[point - 1], points[point], (at - low) / (high - low));
                points[point] = (before.lerp(after, t), weight_before + (weight_after - weight_before) * t);
            }
        }
        points[degree].0 / points[degree].1
    }
}
