//! Curves in space, measured by their length.

mod arc_length;
mod between;
mod frame_table;
mod frames;
#[cfg(test)]
mod properties;
mod search;

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use arc_length::Span;
use frames::FrameTableCache;
pub use frames::{Frame, Heading, Lean, Steering, Up};
use glam::DVec3;

use crate::curve::{Spline, locate};

/// A curve in space. Its parameter runs from 0 to 1, evenly in the time of its keys; distances run along it.
#[derive(Clone)]
pub struct Path {
    spline: Arc<dyn Spline>,
    times: Arc<[f64]>,
    /// The times at which the path starts and ends.
    range: [f64; 2],
    closed: bool,
    /// At least one, in order.
    spans: Vec<Span>,
    /// Shared only with its clones, so that another path's tables can name it.
    id: u64,
    tables: Arc<FrameTableCache>,
}

impl Path {
    /// `times` are the spline's: two or more, rising.
    pub fn new(spline: Arc<dyn Spline>, times: &[f64], closed: bool) -> Self {
        Self::measured(spline, times.into(), [times[0], times[times.len() - 1]], closed)
    }

    fn measured(spline: Arc<dyn Spline>, times: Arc<[f64]>, range: [f64; 2], closed: bool) -> Self {
        static MADE: AtomicU64 = AtomicU64::new(0);
        let spans = arc_length::measure(&*spline, locate(&times, range[0]), locate(&times, range[1]));
        Self { spline, times, range, closed, spans, id: MADE.fetch_add(1, Ordering::Relaxed), tables: Arc::default() }
    }

    /// The part between two parameters, as a path of its own.
    #[must_use]
    pub fn part(&self, from: f64, to: f64) -> Self {
        Self::measured(self.spline.clone(), self.times.clone(), [self.time(from), self.time(to.max(from))], false)
    }

    fn time(&self, parameter: f64) -> f64 {
        self.range[0] + (self.range[1] - self.range[0]) * parameter.clamp(0.0, 1.0)
    }

    /// Whether its end runs on into its start.
    pub fn is_closed(&self) -> bool {
        self.closed
    }

    /// From start to end.
    pub fn length(&self) -> f64 {
        self.spans[self.spans.len() - 1].end_distance
    }

    /// The point at a parameter.
    pub fn at(&self, parameter: f64) -> DVec3 {
        let (segment, u) = locate(&self.times, self.time(parameter));
        self.spline.at(segment, u).truncate()
    }

    /// The segment and the fraction of it at a distance, which wraps round a closed path and is held to an open one.
    fn segment_at(&self, distance: f64) -> (usize, f64) {
        let length = self.length();
        let distance = if self.closed && length > 0.0 && !(0.0..=length).contains(&distance) {
            distance.rem_euclid(length)
        } else {
            distance
        };
        // The first span that has some length, where several end at one distance.
        let span =
            self.spans.partition_point(|span| span.end_distance < distance.min(length) || span.end_distance == 0.0);
        let span = &self.spans[span.min(self.spans.len() - 1)];
        (span.segment, span.parameter_at(&*self.spline, distance))
    }

    /// The point at a distance from the start.
    pub fn at_distance(&self, distance: f64) -> DVec3 {
        let (segment, u) = self.segment_at(distance);
        self.spline.at(segment, u).truncate()
    }

    /// The unit direction of travel at a distance; `None` on a path of no length.
    pub fn tangent(&self, distance: f64) -> Option<DVec3> {
        let (segment, u) = self.segment_at(distance);
        // Where the parameter comes to a stop, as at a repeated point, the direction is that just beside it.
        let velocities =
            [u, u + if u < 0.5 { 1e-3 } else { -1e-3 }].map(|u| arc_length::velocity(&*self.spline, segment, u));
        velocities
            .into_iter()
            .find(|velocity| velocity.length() > 1e-8 * self.length() && self.length() > 0.0)
            .map(DVec3::normalize)
    }

    /// The rate of change of the tangent with distance: it points into the turn, and its length is one over the radius.
    pub fn curvature(&self, distance: f64) -> DVec3 {
        const STEP: f64 = 1e-4;
        let (segment, u) = self.segment_at(distance);
        let [before, here, after] = [u - STEP, u, u + STEP].map(|u| self.spline.at(segment, u).truncate());
        let velocity = (after - before) / (2.0 * STEP);
        let bend = ((before + after - 2.0 * here) / (STEP * STEP)).reject_from(velocity) / velocity.length_squared();
        if bend.is_finite() { bend } else { DVec3::ZERO }
    }

    /// Points on it, ends included, such that the lines between them stay within `tolerance` of it.
    pub fn flatten(&self, tolerance: f64) -> Vec<DVec3> {
        let tolerance = tolerance.max(1e-8 * self.length());
        let mut points = vec![self.at(0.0)];
        for whole in self.spans.chunk_by(|a, b| a.segment == b.segment) {
            let at = |u: f64| self.spline.at(whole[0].segment, u).truncate();
            let mut pending = vec![(whole[0].from, whole[whole.len() - 1].to)];
            while let Some((from, to)) = pending.pop() {
                let (start, chord) = (at(from), at(to) - at(from));
                let strays =
                    (1..8).map(|eighth| at(from + (to - from) * f64::from(eighth) / 8.0) - start).any(|inner| {
                        let along = if chord == DVec3::ZERO {
                            0.0
                        } else {
                            (inner.dot(chord) / chord.length_squared()).clamp(0.0, 1.0)
                        };
                        inner.distance(chord * along) > 0.9 * tolerance
                    });
                if strays && to - from > 1e-5 {
                    pending.extend([(from.midpoint(to), to), (from, from.midpoint(to))]);
                } else {
                    points.push(at(to));
                }
            }
        }
        points
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::{FRAC_1_SQRT_2, TAU};

    use glam::{DVec2, DVec4};

    use super::*;
    use crate::curve::{Linear, Nurbs};

    fn unit_circle() -> Path {
        let points = [0, 1, 2, 3, 4, 5, 6, 7, 8]
            .map(|eighth| DVec2::from_angle(f64::from(eighth) * TAU / 8.0).round().extend(0.0).extend(0.0));
        let (times, weights) = ([0, 1, 2, 3, 4, 5, 6, 7, 8].map(f64::from), [1.0, FRAC_1_SQRT_2].repeat(5));
        let knots = [0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4].map(f64::from).into();
        Path::new(Arc::new(Nurbs::with_knots(&times, &points, &weights, 2, knots)), &times, true)
    }

    #[test]
    fn distance_round_the_circle_is_the_angle() {
        let circle = unit_circle();
        assert!((circle.length() - TAU).abs() < 1e-8);
        for angle in (-20..120).map(|step| f64::from(step) * 0.0731) {
            let point = DVec2::from_angle(angle).extend(0.0);
            assert!(circle.at_distance(angle).abs_diff_eq(point, 1e-7));
            assert!(circle.tangent(angle).unwrap().abs_diff_eq(DVec3::Z.cross(point), 1e-5));
            assert!(circle.curvature(angle + 0.01).abs_diff_eq(-circle.at_distance(angle + 0.01), 1e-4));
        }
    }

    #[test]
    fn parts_add_up_and_a_flattening_keeps_its_tolerance() {
        let circle = unit_circle();
        assert!((circle.part(0.0, 0.3).length() + circle.part(0.3, 1.0).length() - TAU).abs() < 1e-8);
        let points = circle.flatten(1e-3);
        assert!(points.len() < 140 && points.windows(2).all(|pair| pair[0].midpoint(pair[1]).length() > 1.0 - 1e-3));
    }

    #[test]
    fn repeated_points_and_no_length_are_harmless() {
        let line = |points: [f64; 3]| {
            Path::new(Arc::new(Linear(points.map(|x| DVec4::X * x).into())), &[0.0, 1.0, 2.0], false)
        };
        assert!(line([0.0, 0.0, 2.0]).tangent(0.0).unwrap().abs_diff_eq(DVec3::X, 1e-9));
        assert!(line([0.0, 2.0, 2.0]).tangent(9.0).unwrap().abs_diff_eq(DVec3::X, 1e-9));
        let point = line([1.0; 3]);
        assert_eq!((point.length(), point.at_distance(1.0), point.tangent(0.0)), (0.0, DVec3::X, None));
    }
}
