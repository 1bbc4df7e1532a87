//! The SIMD fast path for a Bézier box lattice. Every point depends on the same control points, so points are
//! deformed in batches, and control points that have not moved are skipped.

use std::array::from_fn;
use std::ops::{Add, Mul, Sub};

use glam::{Vec3, Vec3A, Vec4};

use super::basis::{LONGEST, bernstein};
use super::{Basis, Grid, Volume};

const LANES: usize = 8;

/// One number for each of several points.
#[derive(Clone, Copy)]
struct Lanes(Vec4, Vec4);

macro_rules! lane_by_lane {
    ($($operator:ident $method:ident),*) => {$(
        impl $operator for Lanes {
            type Output = Self;
            #[inline]
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0), self.1.$method(other.1))
            }
        }
    )*};
}

lane_by_lane!(Add add, Sub sub, Mul mul);

impl Mul<f32> for Lanes {
    type Output = Self;
    #[inline]
    fn mul(self, factor: f32) -> Self {
        self * Self::splat(factor)
    }
}

impl Lanes {
    #[inline]
    fn splat(number: f32) -> Self {
        Self(Vec4::splat(number), Vec4::splat(number))
    }

    #[inline]
    fn new(numbers: [f32; LANES]) -> Self {
        Self(Vec4::from_slice(&numbers[..4]), Vec4::from_slice(&numbers[4..]))
    }

    #[inline]
    fn to_array(self) -> [f32; LANES] {
        let ([a, b, c, d], [e, f, g, h]) = (self.0.to_array(), self.1.to_array());
        [a, b, c, d, e, f, g, h]
    }

    #[inline]
    fn saturate(self) -> Self {
        Self(self.0.clamp(Vec4::ZERO, Vec4::ONE), self.1.clamp(Vec4::ZERO, Vec4::ONE))
    }
}

/// The control points that have moved in one row along the first axis.
struct Row {
    j: usize,
    k: usize,
    /// The first index of each, and its offset in every lane.
    moved: Vec<(usize, [Vec4; 3])>,
}

pub(super) fn suits(grid: &Grid) -> bool {
    grid.basis == Basis::Bezier && grid.volume == Volume::Box
}

pub(super) fn deform(grid: &Grid, offsets: &[Vec3A], points: &mut [Vec3]) {
    let rows = offsets.chunks(grid.size[0]).enumerate().map(|(row, offsets)| {
        let moved = offsets.iter().enumerate().filter(|(_, offset)| **offset != Vec3A::ZERO);
        let moved = moved.map(|(i, offset)| (i, offset.to_array().map(Vec4::splat))).collect();
        Row { j: row % grid.size[1], k: row / grid.size[1], moved }
    });
    let rows: Vec<_> = rows.filter(|row| !row.moved.is_empty()).collect();
    let mut weights = [[Lanes::splat(0.0); LONGEST]; 3];
    let (batches, rest) = points.as_chunks_mut();
    let mut last = [from_fn(|lane| rest.get(lane).copied().unwrap_or_default())];
    for batch in batches.iter_mut().chain(&mut last) {
        weigh(grid, batch, &mut weights);
        pull(&rows, &weights, batch);
    }
    rest.copy_from_slice(&last[0][..rest.len()]);
}

fn weigh(grid: &Grid, batch: &[Vec3; LANES], weights: &mut [[Lanes; LONGEST]; 3]) {
    let x = Lanes::new(from_fn(|lane| batch[lane].x)) - Lanes::splat(grid.corner.x);
    let y = Lanes::new(from_fn(|lane| batch[lane].y)) - Lanes::splat(grid.corner.y);
    let z = Lanes::new(from_fn(|lane| batch[lane].z)) - Lanes::splat(grid.corner.z);
    for (axis, weights) in weights.iter_mut().enumerate() {
        let row = grid.to_unit.matrix3.row(axis);
        let coordinate = (x * row.x + y * row.y + z * row.z).saturate();
        // The usual cubic is written apart so that its loops unroll.
        match grid.size[axis] {
            4 => bernstein(Lanes::splat(1.0), coordinate, &mut weights[..4]),
            count => bernstein(Lanes::splat(1.0), coordinate, &mut weights[..count]),
        }
    }
}

fn pull(rows: &[Row], weights: &[[Lanes; LONGEST]; 3], batch: &mut [Vec3; LANES]) {
    let [mut x, mut y, mut z] = [Lanes::splat(0.0); 3];
    for row in rows {
        let across = weights[1][row.j] * weights[2][row.k];
        for &(i, [dx, dy, dz]) in &row.moved {
            let weight = across * weights[0][i];
            (x, y, z) = (x + weight * Lanes(dx, dx), y + weight * Lanes(dy, dy), z + weight * Lanes(dz, dz));
        }
    }
    let (x, y, z) = (x.to_array(), y.to_array(), z.to_array());
    for (lane, point) in batch.iter_mut().enumerate() {
        *point += Vec3::new(x[lane], y[lane], z[lane]);
    }
}
