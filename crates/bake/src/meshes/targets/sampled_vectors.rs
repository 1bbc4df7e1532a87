//! A cheap estimate of the longest vector that some coordinates stand for.

use super::tall_matrix::{TallMatrix, longest};

/// A few vectors of the basis that stand for all, so that a length costs little however large the mesh: some spread
/// over it, and the longest of each shape.
pub(super) struct SampledVectors {
    /// How many of the first vectors of the basis count at all.
    among: usize,
    vectors: Vec<usize>,
    /// For each shape, those vectors.
    shapes: Vec<Vec<f32>>,
}

impl SampledVectors {
    /// `count` of the first `all` vectors are sampled whatever the shapes are.
    pub(super) fn new(all: usize, count: usize) -> Self {
        // Steps of the golden ratio never fall in line with the rows of a grid.
        let spread = |step: usize| ((u64::from((step as u32).wrapping_mul(0x9e37_79b9)) * all as u64) >> 32) as usize;
        let vectors = if all <= count { (0..all).collect() } else { (0..count).map(spread).collect() };
        Self { among: all, vectors, shapes: Vec::new() }
    }

    /// Takes in the shapes that the basis has gained.
    pub(super) fn follow(&mut self, basis: &TallMatrix) {
        if self.shapes.len() == basis.columns() {
            return;
        }
        let vectors = |shape: usize| basis.column(shape).as_chunks::<3>().0;
        for shape in self.shapes.len()..basis.columns() {
            let squares = vectors(shape)[..self.among].iter().map(|[x, y, z]| (x * x + y * y + z * z).to_bits());
            let peak = squares.enumerate().max_by_key(|(_, square)| *square).map(|(vector, _)| vector);
            self.vectors.extend(peak.filter(|peak| !self.vectors.contains(peak)));
        }
        let gather = |shape: usize| self.vectors.iter().flat_map(|&vector| vectors(shape)[vector]).collect();
        self.shapes = (0..basis.columns()).map(gather).collect();
    }

    /// Nearly the longest vector that some coordinates stand for.
    pub(super) fn length(&self, coordinates: impl Iterator<Item = f64>) -> f32 {
        let mut lanes = vec![0.0; 3 * self.vectors.len()];
        rigbake_math::wide(
            #[inline(always)]
            || {
                for (shape, coordinate) in
                    self.shapes.iter().zip(coordinates).filter(|(_, coordinate)| *coordinate != 0.0)
                {
                    lanes.iter_mut().zip(shape).for_each(|(sum, lane)| *sum += coordinate as f32 * lane);
                }
            },
        );
        longest(&lanes)
    }
}
