//! Deforms points by the offsets of a lattice's control points.

use glam::{Vec3, Vec3A};

use super::basis::LONGEST;
use super::{Grid, bezier_box};

/// A lattice whose control points have moved. A point outside moves as the nearest position on the boundary does,
/// by the lattice's own coordinates.
pub struct Field<'a> {
    pub(super) grid: &'a Grid,
    offsets: Vec<Vec3A>,
    /// For each row along the first axis, whether any of it has moved.
    row_has_moved: Vec<bool>,
    widths: [usize; 3],
}

/// The basis values along each axis for a fixed set of points.
pub struct Weights {
    firsts: Vec<[u8; 3]>,
    values: Vec<f32>,
}

impl Weights {
    /// `None` where working them out in each frame is as quick as reading them.
    pub fn new(grid: &Grid, points: &[Vec3]) -> Option<Self> {
        if bezier_box::suits(grid) {
            return None;
        }
        let stride: usize = grid.widths().iter().sum();
        let mut values = vec![0.0; stride * points.len()];
        let firsts = points.iter().zip(values.chunks_mut(stride)).map(|(point, values)| grid.weigh(*point, values));
        Some(Self { firsts: firsts.map(|firsts| firsts.map(|first| first as u8)).collect(), values })
    }
}

impl<'a> Field<'a> {
    /// `offset` says how far the control point with a number is from its rest.
    pub fn new(grid: &'a Grid, offset: impl Fn(usize) -> Vec3) -> Self {
        let offsets: Vec<Vec3A> = (0..grid.size.iter().product()).map(|number| offset(number).into()).collect();
        let rows = offsets.chunks(grid.size[0]);
        let row_has_moved = rows.map(|row| row.iter().any(|offset| *offset != Vec3A::ZERO)).collect();
        Self { grid, offsets, row_has_moved, widths: grid.widths() }
    }

    /// How far it moves a point.
    pub fn shift(&self, point: Vec3) -> Vec3 {
        let mut weights = [0.0; 3 * LONGEST];
        self.blend(self.grid.weigh(point, &mut weights), &weights)
    }

    /// Moves points. `known` must have been made for these very points.
    pub fn deform(&self, points: &mut [Vec3], known: Option<&Weights>) {
        if let Some(known) = known {
            let weights = known.firsts.iter().zip(known.values.chunks(self.widths.iter().sum()));
            for (point, (firsts, values)) in points.iter_mut().zip(weights) {
                *point += self.blend(firsts.map(usize::from), values);
            }
        } else if bezier_box::suits(self.grid) {
            bezier_box::deform(self.grid, &self.offsets, points);
        } else {
            points.iter_mut().for_each(|point| *point += self.shift(*point));
        }
    }

    fn blend(&self, firsts: [usize; 3], weights: &[f32]) -> Vec3 {
        let ([x, y, z], [row_length, rows, layers]) = (self.widths, self.grid.size);
        let mut shift = Vec3A::ZERO;
        for (k, layer_weight) in (firsts[2]..).zip(&weights[x + y..x + y + z]) {
            // Only a ring runs past its end.
            let layer = if k < layers { k } else { k - layers };
            for (row, row_weight) in (layer * rows + firsts[1]..).zip(&weights[x..x + y]) {
                if self.row_has_moved[row] {
                    let pulls = self.offsets[row * row_length + firsts[0]..].iter().zip(&weights[..x]);
                    let along = pulls.fold(Vec3A::ZERO, |sum, (offset, weight)| sum + *offset * *weight);
                    shift += along * (row_weight * layer_weight);
                }
            }
        }
        shift.into()
    }
}
