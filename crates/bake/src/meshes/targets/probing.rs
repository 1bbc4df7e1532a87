//! Evaluates a deformed mesh between its frames, as coordinates in a basis that grows to span what is found there.

use rayon::prelude::*;
use rigbake_rig::{Fault, MeshStack, RigClip};

use super::basis::Basis;
use super::layout::Layout;
use super::tall_matrix::{TallMatrix, longest};
use crate::context::in_order;
use crate::meshes::deformer_pool::DeformerPool;
use crate::meshes::fitted_skin::FittedSkin;
use crate::sampling::CostlyMotion;

/// How many of a column's vectors are sampled whatever the shapes are.
const SPREAD_VECTORS: usize = 256;

/// A value is the weights of the mesh's own targets, which share a channel with the fitted ones, then the coordinates.
pub(super) struct Prober<'a> {
    pub(super) stack: &'a MeshStack,
    pub(super) skin: Option<&'a dyn FittedSkin>,
    pub(super) pool: &'a DeformerPool<'a>,
    pub(super) layout: Layout,
    pub(super) clip: &'a RigClip,
    /// How far each of the mesh's own targets moves a vertex, in tolerances.
    pub(super) own_reach: &'a [f64],
    pub(super) basis: &'a mut Basis,
    pub(super) sampled_vectors: &'a mut SampledVectors,
}

/// A few vectors of the basis that stand for all, so that a length costs little however large the mesh: some spread
/// over it, and the longest of each shape.
pub(super) struct SampledVectors {
    vectors: Vec<usize>,
    /// For each shape, those vectors.
    shapes: Vec<Vec<f32>>,
}

impl SampledVectors {
    pub(super) fn new(basis: &TallMatrix) -> Self {
        let all = basis.rows() / 3;
        // Steps of the golden ratio never fall in line with the rows of a grid.
        let spread = |step: usize| ((u64::from((step as u32).wrapping_mul(0x9e37_79b9)) * all as u64) >> 32) as usize;
        let vectors =
            if all <= SPREAD_VECTORS { (0..all).collect() } else { (0..SPREAD_VECTORS).map(spread).collect() };
        let mut sampled_vectors = Self { vectors, shapes: Vec::new() };
        sampled_vectors.follow(basis);
        sampled_vectors
    }

    /// Takes in the shapes that the basis has gained.
    fn follow(&mut self, basis: &TallMatrix) {
        if self.shapes.len() == basis.columns() {
            return;
        }
        let vectors = |shape: usize| basis.column(shape).as_chunks::<3>().0;
        for shape in self.shapes.len()..basis.columns() {
            let squares = vectors(shape).iter().map(|[x, y, z]| (x * x + y * y + z * z).to_bits());
            let peak = squares.enumerate().max_by_key(|(_, square)| *square).map(|(vector, _)| vector);
            self.vectors.extend(peak.filter(|peak| !self.vectors.contains(peak)));
        }
        let gather = |shape: usize| self.vectors.iter().flat_map(|&vector| vectors(shape)[vector]).collect();
        self.shapes = (0..basis.columns()).map(gather).collect();
    }

    /// Nearly the longest vector that some coordinates stand for.
    fn length(&self, coordinates: &[f64]) -> f32 {
        let mut lanes = vec![0.0; 3 * self.vectors.len()];
        for (shape, &coordinate) in self.shapes.iter().zip(coordinates).filter(|(_, coordinate)| **coordinate != 0.0) {
            lanes.iter_mut().zip(shape).for_each(|(sum, lane)| *sum += coordinate as f32 * lane);
        }
        longest(&lanes)
    }
}

impl CostlyMotion for Prober<'_> {
    fn cost(&self) -> usize {
        self.layout.rows()
    }

    fn evaluate(&mut self, times: &[f64]) -> Result<Vec<Vec<f64>>, Fault> {
        let (rows, mut values) = (self.layout.rows(), Vec::with_capacity(times.len()));
        let mut block = TallMatrix::zeros(rows, self.layout.block_columns().min(times.len()));
        for times in times.chunks(self.layout.block_columns()) {
            block.values.truncate(rows * times.len());
            let own_weights = in_order(block.values.par_chunks_mut(rows).zip(times).map(|(column, &time)| {
                self.pool.deform(self.stack, self.clip, time, |pose, deformation| {
                    self.layout.write(self.skin, pose, deformation, column);
                    pose.weights(self.stack.node()).to_vec()
                })
            }))?;
            values.extend(
                own_weights.into_iter().zip(self.basis.absorb(&mut block)).map(|(own, found)| [own, found].concat()),
            );
        }
        self.sampled_vectors.follow(&self.basis.shapes);
        Ok(values)
    }

    fn length(&self, difference: &[f64]) -> f64 {
        let (own, coordinates) = difference.split_at(self.own_reach.len());
        let own: f64 = own.iter().zip(self.own_reach).map(|(weight, reach)| weight.abs() * reach).sum();
        own + f64::from(self.sampled_vectors.length(coordinates))
    }
}
