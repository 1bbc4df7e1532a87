//! A part of a mesh whose motion has a basis, and targets, of its own.

use std::borrow::Cow;

use faer::{Mat, MatRef};
use rigbake_scene::Surface;

use super::layout::Layout;
use super::tall_matrix::{TallMatrix, principal_axes};

/// Which vectors of a whole column a region has: those of some points, and then those of their vertices.
#[derive(Clone)]
pub(super) struct Extent {
    /// Rising. `None` for all of them.
    pub(super) vectors: Option<Vec<u32>>,
    /// The pieces of the mesh that it lies in. A seam lies in several.
    pub(super) pieces: Vec<usize>,
}

impl Extent {
    pub(super) fn whole() -> Self {
        Self { vectors: None, pieces: vec![0] }
    }

    /// One for each set of points, with its pieces. No point is in two.
    pub(super) fn of_points<'a>(
        sets: impl Iterator<Item = (&'a [usize], &'a [u32])>,
        layout: &Layout,
        surface: &Surface,
    ) -> Vec<Self> {
        let (mut owners, mut extents) = (vec![None; layout.points], Vec::new());
        for (pieces, points) in sets {
            points.iter().for_each(|&point| owners[point as usize] = Some(extents.len()));
            extents.push((pieces.to_vec(), Vec::new()));
        }
        for (point, vector) in layout.point_of_each_vector(surface).zip(0..) {
            owners[point].into_iter().for_each(|owner| extents[owner].1.push(vector));
        }
        // A matrix needs a row, so an empty set takes a vector that stays at zero.
        let listed = |vectors: Vec<u32>| if vectors.is_empty() { vec![u32::MAX] } else { vectors };
        extents.into_iter().map(|(pieces, vectors)| Self { vectors: Some(listed(vectors)), pieces }).collect()
    }

    pub(super) fn rows(&self, layout: &Layout) -> usize {
        self.vectors.as_ref().map_or(layout.rows(), |vectors| 3 * vectors.len())
    }

    /// How many of its vectors are points. Those come first.
    pub(super) fn points(&self, layout: &Layout) -> usize {
        self.vectors
            .as_ref()
            .map_or(layout.points, |all| all.partition_point(|&vector| (vector as usize) < layout.points))
    }

    /// Its rows of some whole columns.
    pub(super) fn gather<'a>(&self, whole: &'a TallMatrix) -> Cow<'a, TallMatrix> {
        let Some(vectors) = &self.vectors else { return Cow::Borrowed(whole) };
        let mut part = TallMatrix::zeros(3 * vectors.len(), whole.columns());
        for (column, own) in part.values.chunks_mut(3 * vectors.len()).enumerate() {
            let all = whole.column(column).as_chunks::<3>().0;
            for (own, &vector) in own.as_chunks_mut().0.iter_mut().zip(vectors) {
                *own = all.get(vector as usize).copied().unwrap_or_default();
            }
        }
        Cow::Owned(part)
    }
}

pub(super) struct Region {
    pub(super) extent: Extent,
    pub(super) basis: TallMatrix,
    /// How many of its shapes span the frames. The rest are for what happens between them.
    pub(super) frame_shapes: usize,
    /// A column for each sample of each clip in which the mesh is deformed at all.
    pub(super) columns: Mat<f64>,
}

impl Region {
    /// For each column of coordinates, the longest vector that it stands for; or `None` as soon as one is past `bound`.
    pub(super) fn peaks(&self, columns: MatRef<f64>, bound: f32) -> Option<Vec<f32>> {
        self.basis.peaks_of(0, columns, bound)
    }

    /// A part of a region that is the whole mesh.
    pub(super) fn part(&self, extent: Extent) -> Self {
        let shapes = extent.gather(&self.basis);
        let (energies, axes) = principal_axes(shapes.dots(&shapes).as_ref());
        // Products in single precision resolve no more than this.
        let kept = energies.iter().take_while(|energy| **energy > 1e-6 * energies[0]).count();
        let scaled =
            |power: f64| Mat::from_fn(axes.nrows(), kept, |row, axis| axes[(row, axis)] * energies[axis].powf(power));
        let (basis, columns) = (shapes.mixed(scaled(-0.5).as_ref()), scaled(0.5).transpose() * &self.columns);
        Self { extent, basis, frame_shapes: kept, columns }
    }

    /// For each of its vectors, whether any shape moves it.
    pub(super) fn moving(&self) -> Vec<bool> {
        let mut is_moving = vec![false; self.basis.rows() / 3];
        for shape in self.basis.values.chunks(self.basis.rows()) {
            is_moving
                .iter_mut()
                .zip(shape.as_chunks().0)
                .for_each(|(is_moving, vector)| *is_moving |= *vector != [0.0; 3]);
        }
        is_moving
    }
}
