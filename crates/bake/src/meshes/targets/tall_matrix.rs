//! Matrices with a row for every coordinate of a mesh and only a few columns.
//!
//! Work is shared out in bands of rows of a fixed size and summed in order, so any number of threads gives the
//! same bits.

use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, MatMut, MatRef, Par, Side};
use rayon::prelude::*;

/// A whole number of vectors, and small enough to stay in the cache.
pub(crate) const BAND: usize = 3 * 512;

/// Column after column.
#[derive(Clone)]
pub(crate) struct TallMatrix {
    rows: usize,
    pub(crate) values: Vec<f32>,
}

impl TallMatrix {
    /// `rows` is above zero.
    pub(crate) fn zeros(rows: usize, columns: usize) -> Self {
        Self { rows, values: vec![0.0; rows * columns] }
    }

    pub(crate) fn rows(&self) -> usize {
        self.rows
    }

    pub(crate) fn columns(&self) -> usize {
        self.values.len() / self.rows
    }

    pub(crate) fn column(&self, column: usize) -> &[f32] {
        &self.values[column * self.rows..][..self.rows]
    }

    /// The first row of each band.
    pub(crate) fn bands(&self) -> impl IndexedParallelIterator<Item = usize> + use<> {
        (0..self.rows).into_par_iter().step_by(BAND)
    }

    pub(crate) fn band(&self, first: usize) -> MatRef<'_, f32> {
        MatRef::from_column_major_slice(&self.values, self.rows, self.columns())
            .subrows(first, BAND.min(self.rows - first))
    }

    /// The dot product of each of its columns with each of another's.
    pub(crate) fn dots(&self, other: &Self) -> Mat<f64> {
        let parts = self.bands().map(|first| {
            let mut part = Mat::<f32>::zeros(self.columns(), other.columns());
            matmul(&mut part, Accum::Replace, self.band(first).transpose(), other.band(first), 1.0, Par::Seq);
            part
        });
        let parts: Vec<_> = parts.collect();
        Mat::from_fn(self.columns(), other.columns(), |row, column| {
            parts.iter().map(|part| f64::from(part[(row, column)])).sum()
        })
    }

    /// Adds `factor` times the combinations of another's columns that `weights` gives.
    pub(crate) fn add_mixed(&mut self, other: &Self, weights: MatRef<f64>, factor: f32) {
        self.mix(Accum::Add, other, weights, factor);
    }

    fn mix(&mut self, accum: Accum, other: &Self, weights: MatRef<f64>, factor: f32) {
        let (weights, rows, columns) = (single(weights), self.rows, self.columns());
        let mut rest = MatMut::from_column_major_slice_mut(&mut self.values, rows, columns);
        let mut bands = Vec::new();
        for first in (0..rows).step_by(BAND) {
            let band;
            (band, rest) = rest.split_at_row_mut(BAND.min(rows - first));
            bands.push((first, band));
        }
        bands
            .into_par_iter()
            .for_each(|(first, band)| matmul(band, accum, other.band(first), &weights, factor, Par::Seq));
    }

    /// The combinations of its columns that `weights` gives.
    pub(crate) fn mixed(&self, weights: MatRef<f64>) -> Self {
        let mut mixed = Self::zeros(self.rows, weights.ncols());
        // Adding would read each fresh page before writing it, which faults twice and stalls every other core.
        mixed.mix(Accum::Replace, self, weights, 1.0);
        mixed
    }

    /// The longest vector of each combination of its columns after the first `skipped`; or `None` as soon as one is past `bound`.
    pub(crate) fn peaks_of(&self, skipped: usize, columns: MatRef<f64>, bound: f32) -> Option<Vec<f32>> {
        const STEP: usize = 32;
        let columns = single(columns);
        let none = || vec![0.0_f32; columns.ncols()];
        let bands = self.bands().map(|first| {
            let band = self.band(first).subcols(skipped, self.columns() - skipped);
            let (mut peaks, mut lanes) = (Vec::with_capacity(columns.ncols()), Mat::<f32>::zeros(band.nrows(), STEP));
            for start in (0..columns.ncols()).step_by(STEP) {
                let count = STEP.min(columns.ncols() - start);
                matmul(lanes.subcols_mut(0, count), Accum::Replace, band, columns.subcols(start, count), 1.0, Par::Seq);
                peaks.extend((0..count).map(|column| longest(lanes.col_as_slice(column))));
                peaks[start..].iter().all(|peak| *peak <= bound).then_some(())?;
            }
            Some(peaks)
        });
        bands.try_reduce(none, |a, b| Some(a.into_iter().zip(b).map(|(a, b)| a.max(b)).collect()))
    }

    /// For each column, the length of its longest vector.
    pub(crate) fn peaks(&self) -> Vec<f32> {
        self.values.par_chunks(self.rows).map(longest).collect()
    }
}

pub(crate) fn single(matrix: MatRef<f64>) -> Mat<f32> {
    Mat::from_fn(matrix.nrows(), matrix.ncols(), |row, column| matrix[(row, column)] as f32)
}

/// The greatest length among consecutive triples.
pub(crate) fn longest(lanes: &[f32]) -> f32 {
    // The bits of floats that are not negative sort as they do, and a maximum of integers vectorises.
    let squares = lanes.as_chunks().0.iter().map(|[x, y, z]| (x * x + y * y + z * z).to_bits());
    f32::from_bits(rigbake_math::wide(
        #[inline(always)]
        || squares.fold(0, u32::max),
    ))
    .sqrt()
}

/// The eigenvalues of a symmetric matrix, greatest first, and its eigenvectors as columns.
pub(crate) fn principal_axes(symmetric: MatRef<f64>) -> (Vec<f64>, Mat<f64>) {
    let size = symmetric.nrows();
    // It fails only on NaN. Then there are no axes, and the measurement of the result reports the error.
    let Some(eigen) = (size > 0).then(|| symmetric.self_adjoint_eigen(Side::Lower).ok()).flatten() else {
        return (Vec::new(), Mat::zeros(size, 0));
    };
    ((0..size).rev().map(|axis| eigen.S()[axis]).collect(), eigen.U().reverse_cols().to_owned())
}
