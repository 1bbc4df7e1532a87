//! Takes the noise out of a series of values. The ends of an open series stay where they are.

mod kernel;
mod series;
mod stencil;
#[cfg(test)]
mod tests;

use glam::DVec4;

pub use kernel::Kernel;
use series::Series;

/// The most neighbours that one smoothing may visit, over all its values and passes.
const MOST_VISITS: f64 = 1e8;

/// What one pass does.
#[derive(Clone, Copy, Debug)]
pub enum Method {
    /// Halfway to the line between the two neighbours: ¼ ½ ¼ at even times.
    Average,
    /// Halfway to the cubic through the four neighbours, or to a parabola next to an end.
    Cubic,
    /// A weighted mean of the polyline through the values, over a window of this whole width.
    Convolve(Kernel, f64),
}

/// How to smooth.
#[derive(Clone, Copy, Debug)]
pub struct Smoothing {
    /// What one pass does.
    pub method: Method,
    /// How many times to do it.
    pub passes: usize,
    /// For a series that loops, the time from the first value round to itself. It exceeds the span of the times.
    pub period: Option<f64>,
    /// Whether the values are unit quaternions, of either sign.
    pub rotations: bool,
}

/// The values, the width and the passes multiply to more than can be done in a few seconds.
#[derive(Debug, thiserror::Error)]
#[error("this smoothing would visit more than {MOST_VISITS} neighbours")]
pub struct TooMuchWork;

impl Smoothing {
    /// The smoothed values, at the same `times`, which must rise.
    pub fn apply(&self, times: &[f64], values: &[DVec4]) -> Result<Vec<DVec4>, TooMuchWork> {
        if values.len() < 2 {
            return Ok(values.into());
        }
        let mut series = Series::new(times, values, self.period, self.rotations);
        let visits = match self.method {
            Method::Average => 4.0 * values.len() as f64,
            Method::Cubic => 16.0 * values.len() as f64,
            Method::Convolve(_, width) => times.iter().map(|&time| series.count_near(time, width / 2.0) + 2.0).sum(),
        };
        if visits * self.passes as f64 > MOST_VISITS {
            return Err(TooMuchWork);
        }
        for _ in 0..self.passes {
            let smoothed = series.values.iter().zip(0..).map(|(&value, index)| {
                let moved = value
                    + match self.method {
                        Method::Average => stencil::shift(&series, index, &[-1, 1]),
                        Method::Cubic => stencil::shift(&series, index, &[-2, -1, 1, 2]),
                        Method::Convolve(kernel, width) => kernel.shift(&series, index, width / 2.0),
                    };
                if self.rotations { moved.normalize_or(value) } else { moved }
            });
            series.values = smoothed.collect();
        }
        Ok(series.values)
    }
}
