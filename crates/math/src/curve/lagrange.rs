//! Piecewise Lagrange interpolation.

use glam::DVec4;

use super::{Spline, time_at};

/// For each segment, the polynomial through the keys nearest to it.
pub struct Lagrange {
    times: Vec<f64>,
    values: Vec<DVec4>,
    points: usize,
    closed: bool,
}

impl Lagrange {
    /// The most keys in one polynomial. More would swing wildly between the outer ones.
    pub const MOST_POINTS: usize = 32;

    /// Each polynomial goes through `points` keys, or all when there are fewer. When `closed`, those near an end
    /// are taken from across the seam.
    pub fn new(times: &[f64], values: &[DVec4], points: usize, closed: bool) -> Self {
        let points = if closed { points } else { points.min(times.len()) };
        Self { times: times.into(), values: values.into(), points, closed }
    }

    /// A key, counting on round the seam in either direction.
    fn key(&self, unwrapped: isize) -> (f64, DVec4) {
        let last = self.times.len() - 1;
        let (rounds, key) = if self.closed {
            (unwrapped.div_euclid(last as isize) as f64, unwrapped.rem_euclid(last as isize))
        } else {
            (0.0, unwrapped)
        };
        let key = key as usize;
        (
            self.times[key] + (self.times[last] - self.times[0]) * rounds,
            self.values[key] + (self.values[last] - self.values[0]) * rounds,
        )
    }
}

impl Spline for Lagrange {
    fn at(&self, segment: usize, u: f64) -> DVec4 {
        let centred = segment as isize + 1 - self.points as isize / 2;
        let first = if self.closed { centred } else { centred.clamp(0, (self.times.len() - self.points) as isize) };
        let (keys, time) = (first..first + self.points as isize, time_at(&self.times, segment, u));
        let terms = keys.clone().map(|unwrapped| {
            let (own_time, value) = self.key(unwrapped);
            let others = keys.clone().filter(|other| *other != unwrapped).map(|other| self.key(other).0);
            value * others.map(|other| (time - other) / (own_time - other)).product::<f64>()
        });
        terms.sum()
    }
}
