//! Finds the fewest morph targets that are within the error budget, by trying one more at a time.

use faer::{Mat, MatRef};
use rayon::prelude::*;

use super::factorization::{Factorization, PrincipalAxes};
use super::motion::MeshMotion;
use super::region::Region;
use super::tall_matrix::TallMatrix;
use crate::sampling::Source;

/// How much a probe counts in the choice of shapes, where a frame counts 1. Probes crowd where motion is sudden.
const PROBE_EMPHASIS: f64 = 0.25;
/// How many of the hardest columns are tried to find where the search should start.
const HARD_COLUMNS: usize = 48;

/// How much a sample counts in the choice of shapes. An interpolated one shows no new shape, but the range of the weights
/// must reach it.
pub(super) fn emphasis_of(source: Source) -> f64 {
    match source {
        Source::Frame => 1.0,
        Source::Probe => PROBE_EMPHASIS,
        Source::Interpolation => 0.0,
    }
}

/// A choice of targets for a motion.
pub(super) struct Fit {
    pub(super) factorization: Factorization,
    /// For each of the motion's columns, the longest vector that it leaves, where 1 is all that may be left.
    pub(super) errors: Vec<f32>,
    /// Whether there can be no fit with more targets.
    pub(super) is_last: bool,
}

impl Fit {
    /// One for each region of a mesh that is not divided, with at least its `fewest` targets.
    pub(super) fn of_each(motion: &MeshMotion, fewest: &[usize], most: usize, bound: f32) -> Vec<Self> {
        let search = |(region, &fewest)| {
            Self::search(region, (&motion.sources, motion.fits_frames_alone), [fewest, most], bound)
        };
        motion.regions.par_iter().zip(fewest).map(search).collect()
    }

    pub(super) fn targets(&self) -> usize {
        self.factorization.shapes.ncols()
    }

    /// The fit with the fewest targets, from `fewest` to `most`, that leaves no vector longer than `bound`.
    /// When there is none, the one with the most.
    pub(super) fn search(
        region: &Region,
        (sources, fits_frames_alone): (&[Source], bool),
        [fewest, most]: [usize; 2],
        bound: f32,
    ) -> Self {
        let all = || 0..sources.len();
        let gather = |columns: &[usize]| {
            Mat::from_fn(region.columns.nrows(), columns.len(), |row, column| region.columns[(row, columns[column])])
        };
        let is_fitted = |&column: &usize| !fits_frames_alone || sources[column] == Source::Frame;
        let fitted: Vec<_> = all().filter(is_fitted).collect();
        let emphasis: Vec<_> = fitted.iter().map(|&column| emphasis_of(sources[column])).collect();
        let judged: Vec<_> =
            all().filter(is_fitted).filter(|&column| sources[column] != Source::Interpolation).collect();
        let (fitted, judged_columns) = (gather(&fitted), gather(&judged));

        let most = if judged.is_empty() { 0 } else { most.min(fitted.nrows() + 1) };
        let axes = PrincipalAxes::new(fitted.as_ref(), &emphasis);
        // No vector of a column can all be short if the column as a whole is long.
        let longest_column = f64::from(bound) * (region.basis.rows() as f64 / 3.0).sqrt();
        let (shapes, scores) = axes.scores(judged_columns.as_ref());
        let mut targets = fewest.max(least_axes(&region.basis, shapes, scores.as_ref(), most, bound)).min(most);
        loop {
            let (factorization, is_last) = (axes.factor(targets), targets == most);
            let residuals = factorization.residuals(judged_columns.as_ref());
            if is_last || residuals.col_iter().all(|column| column.norm_l2() <= longest_column) {
                let errors = region.peaks(residuals.as_ref(), if is_last { f32::INFINITY } else { bound });
                if errors.is_some() || is_last {
                    let errors = errors.unwrap_or_else(|| vec![1.0; judged.len()]);
                    // Every clip starts and ends with a frame, so a column that was not judged lies between two that were.
                    let error = |column: usize| match judged.binary_search(&column) {
                        Ok(index) => errors[index],
                        Err(next) => errors[next - 1].max(errors[next]),
                    };
                    return Self { factorization, errors: all().map(error).collect(), is_last };
                }
            }
            targets += 1;
        }
    }
}

/// How many axes the hardest columns need, by bisection. A full trial of each lower count would cost far more.
/// `scores` says how far each column lies along each of the `shapes`.
pub(super) fn least_axes(
    basis: &TallMatrix,
    shapes: MatRef<f64>,
    scores: MatRef<f64>,
    most: usize,
    bound: f32,
) -> usize {
    let is_enough = |count: &usize| {
        let (shapes, tails) =
            (shapes.subcols(*count, shapes.ncols() - count), scores.subrows(*count, scores.nrows() - count));
        let mut hardest: Vec<_> = tails.col_iter().map(|tail| tail.squared_norm_l2()).zip(0..).collect();
        hardest.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        hardest.truncate(HARD_COLUMNS);
        let tails = Mat::from_fn(tails.nrows(), hardest.len(), |axis, column| tails[(axis, hardest[column].1)]);
        basis.peaks_of(0, (shapes * tails).as_ref(), bound).is_some()
    };
    Vec::from_iter(0..most.min(shapes.ncols())).partition_point(|count| !is_enough(count))
}
