//! An incremental principal component analysis of a mesh's frames, taken in a block at a time.

use faer::Mat;

use super::tall_matrix::{TallMatrix, principal_axes};

/// Orthonormal shapes that span every frame seen so far. Frames stream by, and only their few coordinates in the basis
/// are kept.
pub(super) struct Basis {
    pub(super) shapes: TallMatrix,
    most_shapes: usize,
    /// What it may leave out of any vector of any frame, where 1 is the tolerance.
    left_out: f32,
}

impl Basis {
    pub(super) fn new(rows: usize, most_shapes: usize, left_out: f32) -> Self {
        Self { shapes: TallMatrix::zeros(rows, 0), most_shapes: most_shapes.min(rows), left_out }
    }

    /// Grows until it spans these frames, and gives each one's coordinates. The frames are used up.
    pub(super) fn absorb(&mut self, frames: &mut TallMatrix) -> Vec<Vec<f64>> {
        let mut coordinates = vec![Vec::new(); frames.columns()];
        let mut project = |shapes: &TallMatrix, frames: &mut TallMatrix| {
            let found = shapes.dots(frames);
            frames.add_mixed(shapes, found.as_ref(), -1.0);
            coordinates.iter_mut().zip(found.col_iter()).for_each(|(known, found)| known.extend(found.iter()));
        };
        project(&self.shapes, frames);
        while self.shapes.columns() < self.most_shapes && frames.peaks().into_iter().any(|peak| peak > self.left_out) {
            let added = self.shapes_for(frames);
            if added.columns() == 0 {
                break;
            }
            project(&added, frames);
            self.shapes.values.extend(added.values);
        }
        coordinates
    }

    /// New shapes for the main part of what the basis has left of some frames.
    fn shapes_for(&self, residuals: &TallMatrix) -> TallMatrix {
        let (energies, axes) = principal_axes(residuals.dots(residuals).as_ref());
        // Products in single precision resolve no more than this; the rest waits for the next round.
        let resolved = energies.iter().take_while(|energy| **energy > 1e-5 * energies[0]).count();
        let candidates = residuals.mixed(axes.subcols(0, resolved));
        let mut shapes = TallMatrix::zeros(residuals.rows(), 0);
        for (axis, peak) in candidates.peaks().into_iter().enumerate() {
            let matters = axis == 0 || peak * axes.col(axis).norm_max() as f32 > self.left_out / 2.0;
            if matters && self.shapes.columns() + shapes.columns() < self.most_shapes {
                let scale = energies[axis].sqrt().recip() as f32;
                shapes.values.extend(candidates.column(axis).iter().map(|lane| lane * scale));
            }
        }
        // A residual is a small difference of large numbers, so it is not quite orthogonal to the basis or to the other new shapes.
        let overlap = self.shapes.dots(&shapes);
        shapes.add_mixed(&self.shapes, overlap.as_ref(), -1.0);
        let (lengths, axes) = principal_axes(shapes.dots(&shapes).as_ref());
        let sound = lengths.iter().take_while(|squared| **squared > 0.01).count();
        shapes.mixed(
            Mat::from_fn(axes.nrows(), sound, |row, column| axes[(row, column)] / lengths[column].sqrt()).as_ref(),
        )
    }
}

#[test]
fn spans_frames_of_known_rank_with_that_many_shapes() {
    let rows = 3 * 700;
    let frame = |time: usize| {
        (0..rows).map(move |row| {
            (1..=5)
                .map(|wave| {
                    ((wave * row) as f32 * 0.01).sin() * ((wave * time) as f32).cos() * 100.0 / (wave * wave) as f32
                })
                .sum::<f32>()
        })
    };
    let mut basis = Basis::new(rows, 50, 0.08);
    for block in [0..3, 3..12, 12..20] {
        let mut frames = TallMatrix::zeros(rows, 0);
        frames.values.extend(block.clone().flat_map(frame));
        for (time, coordinates) in block.zip(basis.absorb(&mut frames)) {
            let rebuilt = basis.shapes.mixed(Mat::from_fn(coordinates.len(), 1, |row, _| coordinates[row]).as_ref());
            assert!(rebuilt.values.iter().zip(frame(time)).all(|(rebuilt, exact)| (rebuilt - exact).abs() <= 0.08));
        }
    }
    assert_eq!(basis.shapes.columns(), 5);
}
