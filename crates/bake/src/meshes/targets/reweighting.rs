//! Finds axes that leave a small worst error, and not a small mean one, by iteratively reweighted least squares: each round
//! gives more weight to the vectors and the samples that the round before left farthest out.

use faer::{Mat, MatRef};

use super::search::least_axes;
use super::tall_matrix::{TallMatrix, principal_axes};

/// Later rounds gain little, unless the region is still out of room.
const ROUNDS: [usize; 2] = [2, 4];
/// While it is still out of room then, its normals count for this much less in each of some further rounds.
const GIVING_WAY: f32 = 0.6;
const ROUNDS_OF_GIVING_WAY: usize = 8;
/// With no more axes than this, there is little to save.
const FEW_AXES: usize = 4;
/// Each round weighs what would be left by this fraction of the axes that are needed so far.
const AIM: f64 = 0.8;
/// The most that one round multiplies a weight by.
const MOST_GAIN: f32 = 9.0;
/// The vectors are weighed by this many of the worst samples.
const WORST_SAMPLES: usize = 64;
/// A mix of inherited weights that varies less than this fraction of the strongest is not used. Its shapes would be huge,
/// and would cancel only as long as nothing is rounded.
const LEAST_VARIANCE: f64 = 1e-5;

/// A region's columns as `constant + taken * inherited + axes * scores`, of which the first `count` axes are kept.
pub(super) struct Decomposition {
    pub(super) constant: Mat<f64>,
    pub(super) taken: Mat<f64>,
    pub(super) axes: Mat<f64>,
    /// From a column, less the first two terms, to its scores.
    pub(super) to_scores: Mat<f64>,
    pub(super) count: usize,
    /// For each column, the longest vector that is left.
    pub(super) errors: Vec<f32>,
    /// What the vectors that are not points counted for in those errors.
    pub(super) normal_weight: f32,
}

/// Some of a region's samples, and what is wanted of them.
pub(super) struct Problem {
    pub(super) basis: TallMatrix,
    pub(super) columns: Mat<f64>,
    /// What has been lost from each column already.
    pub(super) excess: Option<Mat<f64>>,
    /// The weights of other regions, which this one can use for nothing.
    pub(super) inherited: Mat<f64>,
    pub(super) most_axes: usize,
    pub(super) bound: f32,
    /// What the vectors that are not points count for at first, up to 1.
    pub(super) normal_weight: f32,
}

impl Problem {
    /// `emphasis` is how much each column counts at first. Positions are promised and normals are not, so where there is no
    /// room for both, the vectors that are not points give way.
    pub(super) fn solve(mut self, mut emphasis: Vec<f64>, is_point: &[bool]) -> Decomposition {
        self.scale_normals(is_point, self.normal_weight);
        let (mut vector_weights, bound) = (vec![1.0; is_point.len()], self.bound);
        let worst = |found: &Decomposition| found.errors.iter().fold(bound, |worst, error| worst.max(*error));
        let (mut best, mut shapes, mut scores) = self.round(&emphasis, &vector_weights);
        let mut count = best.count;
        for round in 0..ROUNDS[1] + ROUNDS_OF_GIVING_WAY {
            let is_out_of_room = worst(&best) > bound && best.count == self.most_axes;
            if !is_out_of_room && (round >= ROUNDS[0] || best.count <= FEW_AXES || self.excess.is_some()) {
                break;
            }
            let aim = if is_out_of_room { count } else { (AIM * count as f64) as usize };
            self.reweigh(&shapes, scores.as_ref(), aim, &mut emphasis, &mut vector_weights);
            if round >= ROUNDS[1] {
                self.scale_normals(is_point, GIVING_WAY);
                self.normal_weight *= GIVING_WAY;
            }
            let found;
            (found, shapes, scores) = self.round(&emphasis, &vector_weights);
            count = found.count;
            if (worst(&found), found.count) < (worst(&best), best.count) {
                best = found;
            }
        }
        best
    }

    fn scale_normals(&mut self, is_point: &[bool], factor: f32) {
        let vectors = self.basis.values.chunks_mut(3).zip(is_point.iter().cycle());
        vectors.filter(|(_, is_point)| !**is_point).flat_map(|(vector, _)| vector).for_each(|lane| *lane *= factor);
    }

    /// Also gives each axis as vectors, and every score.
    fn round(&self, emphasis: &[f64], vector_weights: &[f32]) -> (Decomposition, TallMatrix, Mat<f64>) {
        let emphasised = |matrix: &Mat<f64>| {
            Mat::from_fn(matrix.nrows(), matrix.ncols(), |row, column| matrix[(row, column)] * emphasis[column])
        };
        let [(inherited, inherited_mean), (mut left, mean)] =
            [&self.inherited, &self.columns].map(|it| centered(it.clone(), emphasis));
        let weighted = emphasised(&inherited);
        let (variances, mixes) = principal_axes((&inherited * weighted.transpose()).as_ref());
        let used = variances.iter().take_while(|variance| **variance > LEAST_VARIANCE * variances[0]).count();
        let inverse = scaled(mixes.subcols(0, used), |mix| variances[mix].recip()) * mixes.subcols(0, used).transpose();
        let taken = &left * weighted.transpose() * inverse;
        left -= &taken * &inherited;

        // In the coordinates of `stretch`, plain lengths are the weighted ones.
        let (basis, mut weighted) = (&self.basis, self.basis.clone());
        for shape in weighted.values.chunks_mut(basis.rows()) {
            shape
                .chunks_mut(3)
                .zip(vector_weights)
                .for_each(|(vector, weight)| vector.iter_mut().for_each(|lane| *lane *= weight));
        }
        let (gains, turns) = principal_axes(basis.dots(&weighted).as_ref());
        // Normals that have given way can leave a direction with next to no length.
        let [stretch, shrink] =
            [0.5, -0.5].map(|power| scaled(turns.as_ref(), |axis| gains[axis].max(1e-6).powf(power)));
        let spread = stretch.transpose() * (&left * emphasised(&left).transpose()) * &stretch;
        let (energies, directions) = principal_axes(spread.as_ref());
        let (axes, to_scores) = (shrink * &directions, (stretch * directions).transpose().to_owned());

        // An axis of mere rounding would be scaled up to a weight of noise.
        let real = energies.iter().take_while(|energy| **energy > 1e-10 * energies[0] && **energy > 1e-6).count();
        let (scores, shapes, most) = (&to_scores * &left, basis.mixed(axes.as_ref()), self.most_axes.min(real));
        let mut count = least_axes(basis, axes.as_ref(), scores.as_ref(), most, self.bound);
        let errors = loop {
            let tails = scores.subrows(count, axes.ncols() - count);
            let bound = if count == most { f32::INFINITY } else { self.bound };
            let errors = match &self.excess {
                Some(excess) => {
                    basis.peaks_of(0, (excess + axes.subcols(count, tails.nrows()) * tails).as_ref(), bound)
                }
                None => shapes.peaks_of(count, tails, bound),
            };
            match errors {
                None if count < most => count += 1,
                errors => break errors.unwrap_or_else(|| vec![1.0; tails.ncols()]),
            }
        };
        (
            Decomposition {
                constant: mean - &taken * inherited_mean,
                taken,
                axes,
                to_scores,
                count,
                errors,
                normal_weight: self.normal_weight,
            },
            shapes,
            scores,
        )
    }

    /// By what the first `aim` axes leave.
    fn reweigh(
        &self,
        shapes: &TallMatrix,
        scores: MatRef<f64>,
        aim: usize,
        emphasis: &mut [f64],
        vector_weights: &mut [f32],
    ) {
        let gain = |error: f32| (error / self.bound).powi(2).clamp(1.0, MOST_GAIN);
        let errors = shapes.peaks_of(aim, scores.subrows(aim, scores.nrows() - aim), f32::INFINITY).unwrap_or_default();
        emphasis.iter_mut().zip(&errors).for_each(|(emphasis, error)| *emphasis *= f64::from(gain(*error)));
        let mut worst: Vec<_> = (0..errors.len()).collect();
        worst.sort_by(|&a, &b| errors[b].total_cmp(&errors[a]));
        worst.truncate(WORST_SAMPLES);
        let tails =
            Mat::from_fn(
                scores.nrows(),
                worst.len(),
                |axis, column| if axis < aim { 0.0 } else { scores[(axis, worst[column])] },
            );
        let (left, mut peaks) = (shapes.mixed(tails.as_ref()), vec![0.0_f32; vector_weights.len()]);
        for column in left.values.chunks(left.rows()) {
            peaks
                .iter_mut()
                .zip(column.as_chunks().0)
                .for_each(|(peak, [x, y, z])| *peak = peak.max(x * x + y * y + z * z));
        }
        vector_weights
            .iter_mut()
            .zip(peaks)
            .for_each(|(weight, peak)| *weight = (*weight * gain(peak.sqrt())).min(MOST_GAIN.powi(4)));
    }
}

fn scaled(matrix: MatRef<f64>, factor: impl Fn(usize) -> f64) -> Mat<f64> {
    let factors: Vec<_> = (0..matrix.ncols()).map(factor).collect();
    Mat::from_fn(matrix.nrows(), matrix.ncols(), |row, column| matrix[(row, column)] * factors[column])
}

/// Each row less its mean, and those means.
fn centered(mut matrix: Mat<f64>, emphasis: &[f64]) -> (Mat<f64>, Mat<f64>) {
    let total = emphasis.iter().sum::<f64>().max(f64::MIN_POSITIVE);
    let mean = &matrix * Mat::from_fn(emphasis.len(), 1, |column, _| emphasis[column] / total);
    matrix.col_iter_mut().for_each(|mut column| column -= mean.col(0));
    (matrix, mean)
}
