use super::factoring::{Factoring, Spectrum};
use super::motion::Motion;

/// A choice of targets for a motion.
pub(super) struct Fit {
    pub(super) factoring: Factoring,
    /// For each frame, the longest vector that it leaves, where 1 is all that may be left.
    pub(super) errors: Vec<f32>,
    /// Whether there can be no fit with more targets.
    pub(super) is_last: bool,
}

impl Fit {
    /// The fit with the fewest targets, from `fewest` to `most`, that leaves no vector longer than `bound`.
    /// When there is none, the one with the most.
    pub(super) fn search(motion: &Motion, fewest: usize, most: usize, bound: f32) -> Self {
        let frames = motion.frames.as_ref();
        let most = if frames.ncols() == 0 { 0 } else { most.min(frames.nrows() + 1) };
        let spectrum = Spectrum::new(frames, &vec![1.0; frames.ncols()]);
        // No vector of a column can all be short if the column as a whole is long.
        let longest_column = f64::from(bound) * (motion.layout.rows() as f64 / 3.0).sqrt();
        let mut targets = fewest.min(most);
        loop {
            let (factoring, is_last) = (spectrum.factor(targets), targets == most);
            let residuals = factoring.residuals(frames);
            if is_last || residuals.col_iter().all(|column| column.norm_l2() <= longest_column) {
                let errors = motion.peaks(residuals.as_ref(), if is_last { f32::INFINITY } else { bound });
                if errors.is_some() || is_last {
                    return Self { factoring, errors: errors.unwrap_or_else(|| vec![1.0; frames.ncols()]), is_last };
                }
            }
            targets += 1;
        }
    }
}
