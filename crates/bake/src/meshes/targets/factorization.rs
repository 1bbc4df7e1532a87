//! A truncated SVD of the frames, recast so that every weight lies within 0..1.

use faer::{Mat, MatRef};

use super::tall_matrix::principal_axes;

/// The most that another axis may be of the first, in any frame. Past that, folding the others' negative parts into the
/// first target would make it huge, and they would be lost to rounding.
const STEEPEST_SLOPE: f64 = 20.0;

/// Targets and their weights, both in terms of a frame's coordinates in the basis.
pub(super) struct Factorization {
    /// A column for each target.
    pub(super) shapes: Mat<f64>,
    /// With `bias`, from coordinates to weights.
    to_weights: Mat<f64>,
    bias: Vec<f64>,
}

/// The main axes of a set of frames, about the rest mesh and about their mean.
pub(super) struct PrincipalAxes<'a> {
    /// A column for each frame.
    frames: MatRef<'a, f64>,
    emphasis: &'a [f64],
    mean: Mat<f64>,
    about_rest: Mat<f64>,
    about_mean: Mat<f64>,
}

impl<'a> PrincipalAxes<'a> {
    /// `emphasis` has a number for each frame: how much its error counts.
    pub(super) fn new(frames: MatRef<'a, f64>, emphasis: &'a [f64]) -> Self {
        let total: f64 = emphasis.iter().sum();
        let mean = frames * Mat::from_fn(emphasis.len(), 1, |frame, _| emphasis[frame] / total);
        let axes_about = |center: &Mat<f64>| {
            let spread = Mat::from_fn(frames.nrows(), frames.ncols(), |row, frame| {
                (frames[(row, frame)] - center[(row, 0)]) * emphasis[frame].sqrt()
            });
            principal_axes((&spread * spread.transpose()).as_ref()).1
        };
        Self {
            frames,
            emphasis,
            about_rest: axes_about(&Mat::zeros(frames.nrows(), 1)),
            about_mean: axes_about(&mean),
            mean,
        }
    }

    /// The axes about the mean, and how far some frames lie along each.
    pub(super) fn scores(&self, frames: MatRef<f64>) -> (MatRef<'_, f64>, Mat<f64>) {
        let (mut scores, mean) = (self.about_mean.transpose() * frames, self.about_mean.transpose() * &self.mean);
        scores.col_iter_mut().for_each(|mut frame| frame -= mean.col(0));
        (self.about_mean.as_ref(), scores)
    }

    /// The best factorization with this many targets, which may be one more than the basis has shapes.
    pub(super) fn factor(&self, targets: usize) -> Factorization {
        let factorization = if targets == 0 {
            Factorization {
                shapes: Mat::zeros(self.frames.nrows(), 0),
                to_weights: Mat::zeros(0, self.frames.nrows()),
                bias: Vec::new(),
            }
        } else {
            self.one_sided(targets).unwrap_or_else(|| self.with_offset(targets))
        };
        factorization.normalised(self.frames)
    }

    /// When every frame lies to one side of the rest mesh along the first axis, that axis can carry the others'
    /// negative parts, and no target is spent on an offset.
    fn one_sided(&self, targets: usize) -> Option<Factorization> {
        let mut shapes =
            (targets <= self.about_rest.ncols()).then(|| self.about_rest.subcols(0, targets).to_owned())?;
        if (shapes.col(0).transpose() * self.frames).sum() < 0.0 {
            shapes.col_mut(0).iter_mut().for_each(|lane| *lane = -*lane);
        }
        let mut to_weights = shapes.transpose().to_owned();
        let along = &to_weights * self.frames;
        let noise = 1e-6 * along.norm_max();
        let mut slopes = vec![0.0_f64; targets];
        // Next to the rest mesh, an interpolated column may dip to its other side where the motion does not.
        let near_rest = 0.02 * along.norm_max();
        let telling = along
            .col_iter()
            .zip(self.emphasis)
            .filter(|(frame, emphasis)| frame.norm_max() > if **emphasis > 0.0 { noise } else { near_rest });
        for (frame, _) in telling {
            if frame[0] * STEEPEST_SLOPE < frame.norm_max() {
                return None;
            }
            slopes.iter_mut().zip(frame.iter()).for_each(|(slope, lane)| *slope = slope.min(lane / frame[0]));
        }
        for (target, slope) in slopes.into_iter().enumerate().skip(1) {
            for row in 0..shapes.nrows() {
                shapes[(row, 0)] += slope * shapes[(row, target)];
                to_weights[(target, row)] -= slope * to_weights[(0, row)];
            }
        }
        Some(Factorization { shapes, to_weights, bias: vec![0.0; targets] })
    }

    /// The first target is always at full weight, and holds the mean and each axis's lowest value.
    fn with_offset(&self, targets: usize) -> Factorization {
        let axes = self.about_mean.subcols(0, (targets - 1).min(self.about_mean.ncols()));
        let along = axes.transpose() * self.frames;
        let lowest =
            Mat::from_fn(axes.ncols(), 1, |axis, _| along.row(axis).iter().copied().fold(f64::INFINITY, f64::min));
        let offset = &self.mean + axes * (&lowest - axes.transpose() * &self.mean);
        let (rows, targets) = (axes.nrows(), axes.ncols() + 1);
        Factorization {
            shapes: Mat::from_fn(
                rows,
                targets,
                |row, target| if target == 0 { offset[(row, 0)] } else { axes[(row, target - 1)] },
            ),
            to_weights: Mat::from_fn(
                targets,
                rows,
                |target, row| if target == 0 { 0.0 } else { axes[(row, target - 1)] },
            ),
            bias: [1.0].into_iter().chain(lowest.col(0).iter().map(|lowest| -lowest)).collect(),
        }
    }
}

impl Factorization {
    /// Scales each target so that its greatest weight is 1.
    fn normalised(mut self, frames: MatRef<f64>) -> Self {
        let raw = &self.to_weights * frames;
        for (target, bias) in self.bias.iter_mut().enumerate() {
            let highest = raw.row(target).iter().fold(1e-30, |highest, weight| (weight + *bias).max(highest));
            self.shapes.col_mut(target).iter_mut().for_each(|lane| *lane *= highest);
            self.to_weights.row_mut(target).iter_mut().for_each(|lane| *lane /= highest);
            *bias /= highest;
        }
        self
    }

    /// A column of weights for each frame.
    pub(super) fn weights(&self, frames: MatRef<f64>) -> Mat<f64> {
        let raw = &self.to_weights * frames;
        Mat::from_fn(raw.nrows(), raw.ncols(), |target, frame| {
            (raw[(target, frame)] + self.bias[target]).clamp(0.0, 1.0)
        })
    }

    /// What it leaves of each frame.
    pub(super) fn residuals(&self, frames: MatRef<f64>) -> Mat<f64> {
        frames - &self.shapes * self.weights(frames)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fewest_exact(frames: &Mat<f64>) -> usize {
        let emphasis = vec![1.0; frames.ncols()];
        let axes = PrincipalAxes::new(frames.as_ref(), &emphasis);
        (0..).find(|&targets| axes.factor(targets).residuals(frames.as_ref()).norm_max() < 1e-9).unwrap()
    }

    #[test]
    fn an_offset_is_spent_only_on_motion_to_both_sides() {
        let wave = Mat::from_fn(2, 40, |row, frame| (frame as f64 * 0.3 + row as f64).sin());
        let one_way = Mat::from_fn(2, 40, |row, frame| (frame as f64 / 40.0).powi(row as i32 + 1) * -3.0);
        let still = Mat::from_fn(3, 5, |row, _| row as f64 - 1.0);
        assert_eq!([&wave, &one_way, &still].map(fewest_exact), [3, 2, 1]);
    }
}
