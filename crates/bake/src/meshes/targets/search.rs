//! Finds the fewest morph targets that are within the error budget, by trying one more at a time.

use faer::Mat;

use super::factorization::{Factorization, PrincipalAxes};
use super::motion::MeshMotion;
use crate::sampling::Source;

/// How much a probe counts in the choice of shapes, where a frame counts 1. Probes crowd where motion is sudden.
const PROBE_EMPHASIS: f64 = 0.25;

/// A choice of targets for a motion.
pub(super) struct Fit {
    pub(super) factorization: Factorization,
    /// For each of the motion's columns, the longest vector that it leaves, where 1 is all that may be left.
    pub(super) errors: Vec<f32>,
    /// Whether there can be no fit with more targets.
    pub(super) is_last: bool,
}

impl Fit {
    /// The fit with the fewest targets, from `fewest` to `most`, that leaves no vector longer than `bound`.
    /// When there is none, the one with the most.
    pub(super) fn search(motion: &MeshMotion, fewest: usize, most: usize, bound: f32) -> Self {
        let all = || 0..motion.sources.len();
        let gather = |columns: &[usize]| {
            Mat::from_fn(motion.columns.nrows(), columns.len(), |row, column| motion.columns[(row, columns[column])])
        };
        let is_fitted = |&column: &usize| !motion.fits_frames_alone || motion.sources[column] == Source::Frame;
        let fitted: Vec<_> = all().filter(is_fitted).collect();
        // An interpolated sample shows no new shape, but the range of the weights must reach it.
        let emphasis = fitted.iter().map(|&column| match motion.sources[column] {
            Source::Frame => 1.0,
            Source::Probe => PROBE_EMPHASIS,
            Source::Interpolation => 0.0,
        });
        let emphasis: Vec<_> = emphasis.collect();
        let judged: Vec<_> =
            all().filter(is_fitted).filter(|&column| motion.sources[column] != Source::Interpolation).collect();
        let (fitted, judged_columns) = (gather(&fitted), gather(&judged));

        let most = if judged.is_empty() { 0 } else { most.min(fitted.nrows() + 1) };
        let axes = PrincipalAxes::new(fitted.as_ref(), &emphasis);
        // No vector of a column can all be short if the column as a whole is long.
        let longest_column = f64::from(bound) * (motion.layout.rows() as f64 / 3.0).sqrt();
        let mut targets = fewest.min(most);
        loop {
            let (factorization, is_last) = (axes.factor(targets), targets == most);
            let residuals = factorization.residuals(judged_columns.as_ref());
            if is_last || residuals.col_iter().all(|column| column.norm_l2() <= longest_column) {
                let errors = motion.peaks(residuals.as_ref(), if is_last { f32::INFINITY } else { bound });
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
