//! A map onto the sphere in whole numbers, so that which side of an edge a point is on has an exact answer.

use std::collections::HashMap;

use glam::{DQuat, DVec3};

use super::solid::Solid;

/// With 40 bits, a determinant just fits in an `i128`.
const RADIUS: f64 = (1_u64 << 40) as f64;

pub(super) struct Chart<'a> {
    pub(super) solid: &'a Solid,
    positions: Vec<[i64; 3]>,
    /// For each triangle, the one across the edge that starts at each corner.
    pub(super) across: Vec<[u32; 3]>,
}

impl<'a> Chart<'a> {
    /// `None` if a triangle is folded.
    pub(super) fn new(solid: &'a Solid, positions: &[DVec3], turn: DQuat) -> Option<Self> {
        let positions = positions.iter().map(|&position| (turn * position * RADIUS).as_i64vec3().to_array()).collect();
        let numbered = solid.triangles.iter().zip(0..);
        let owners: HashMap<_, u32> =
            numbered.flat_map(|(&[a, b, c], index)| [[a, b], [b, c], [c, a]].map(|edge| (edge, index))).collect();
        let across = solid.triangles.iter().map(|&[a, b, c]| [[b, a], [c, b], [a, c]].map(|edge| owners[&edge]));
        let chart = Self { solid, positions, across: across.collect() };
        let unfolded = |triangle| chart.weights(triangle, chart.corners(triangle)[2])[0] > 0;
        (0..solid.triangles.len() as u32).all(unfolded).then_some(chart)
    }

    pub(super) fn corners(&self, triangle: u32) -> [[i64; 3]; 3] {
        self.solid.triangles[triangle as usize].map(|point| self.positions[point as usize])
    }

    /// How far `position` is inside the edge that starts at each corner: the barycentric weight, not yet divided by the
    /// sum, of the corner that faces that edge.
    pub(super) fn weights(&self, triangle: u32, position: [i64; 3]) -> [i128; 3] {
        let [a, b, c] = self.corners(triangle);
        [determinant([a, b, position]), determinant([b, c, position]), determinant([c, a, position])]
    }
}

fn determinant(rows: [[i64; 3]; 3]) -> i128 {
    let [a, b, c] = rows;
    let minor = |i: usize, j: usize| i128::from(a[i]) * i128::from(b[j]) - i128::from(a[j]) * i128::from(b[i]);
    minor(1, 2) * i128::from(c[0]) + minor(2, 0) * i128::from(c[1]) + minor(0, 1) * i128::from(c[2])
}
