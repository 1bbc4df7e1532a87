//! Convolution of unevenly timed samples with a box, tent or Gaussian kernel.

use std::sync::LazyLock;

use glam::DVec4;

use super::series::Series;

/// The shape of the weights across a window.
#[derive(Clone, Copy, Debug)]
pub enum Kernel {
    /// Equal.
    Box,
    /// Falling in a straight line to nothing at the edges.
    Tent,
    /// A bell, cut off at the edges, which are three standard deviations out.
    Gaussian,
}

/// The power series, in u², of the bell exp(−4.5 u²) integrated twice from 0 and scaled to unit weight on −1..1.
static BELL: LazyLock<[f64; 30]> = LazyLock::new(|| {
    let (mut terms, mut term, mut weight) = ([0.0; 30], 1.0, 0.0);
    for (slot, power) in terms.iter_mut().zip((0..).map(f64::from)) {
        weight += 2.0 * term / (2.0 * power + 1.0);
        *slot = term / ((2.0 * power + 1.0) * (2.0 * power + 2.0));
        term *= -4.5 / (power + 1.0);
    }
    terms.map(|term| term / weight)
});

impl Kernel {
    /// How far the mean moves for a unit slope from the centre out to `u`, where the window's edge is at 1.
    fn ramp_response(self, u: f64) -> f64 {
        let twice_integrated = match self {
            Self::Box => 0.25,
            Self::Tent => 0.5 - u / 6.0,
            Self::Gaussian => BELL.iter().rev().fold(0.0, |sum, term| sum * u * u + term),
        };
        u / 2.0 - u * u * twice_integrated
    }

    /// The move to the exact mean of the polyline, so that values bunched in time get no extra say.
    pub(super) fn shift(self, series: &Series, index: usize, reach: f64) -> DVec4 {
        let reach = reach.min(series.largest_radius(series.time(index)));
        let mut shift = DVec4::ZERO;
        for side in [-1, 1] {
            let (mut near, mut near_value, mut near_response) = (0.0, DVec4::ZERO, 0.0);
            for (time, value) in (1..).map_while(|step| series.relative(index, side * step)) {
                if near >= reach {
                    break;
                }
                let far = time.abs();
                let response = reach * self.ramp_response((far / reach).min(1.0));
                if far > near {
                    shift += (value - near_value) * ((response - near_response) / (far - near));
                }
                (near, near_value, near_response) = (far, value, response);
            }
        }
        shift
    }
}
