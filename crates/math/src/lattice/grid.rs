//! A lattice at rest: its control points, and the lattice coordinates of a point.

use std::f64::consts::TAU;

use glam::{Affine3A, DAffine3, DVec3, Vec2, Vec3, Vec3A, Vec3Swizzles};

use super::Basis;
use super::basis::{LONGEST, weigh_ring};
use crate::invert;

/// What part of its box a lattice fills.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Volume {
    /// All of it.
    Box,
    /// The cylinder about its second edge. Indices run outward, along the axis, and round it right-handed from the
    /// first edge.
    Cylinder,
}

/// A lattice's control points at rest. They are numbered with the first index running fastest.
#[derive(Clone, Debug)]
pub struct Grid {
    pub(super) size: [usize; 3],
    pub(super) basis: Basis,
    pub(super) volume: Volume,
    pub(super) from_unit: DAffine3,
    pub(super) corner: Vec3A,
    /// For offsets from the corner, which keep their precision far from the origin.
    pub(super) to_unit: Affine3A,
}

impl Grid {
    /// The most control points along one axis.
    pub const LONGEST: usize = LONGEST;

    /// `from_unit` takes the unit cube to the box. `None` if that is flat, or if a count is out of range: at least
    /// 2, and 3 round a cylinder.
    pub fn new(size: [usize; 3], basis: Basis, volume: Volume, from_unit: DAffine3) -> Option<Self> {
        let to_unit = invert(&DAffine3::from_mat3(from_unit.matrix3))?.as_affine3a();
        let fits = size.iter().all(|count| (2..=LONGEST).contains(count)) && (volume == Volume::Box || size[2] > 2);
        let corner = from_unit.translation.as_vec3a();
        (fits && to_unit.is_finite()).then_some(Self { size, basis, volume, from_unit, corner, to_unit })
    }

    /// The control points along each axis.
    pub fn size(&self) -> [usize; 3] {
        self.size
    }

    /// The number of a control point.
    pub fn number(&self, [i, j, k]: [usize; 3]) -> usize {
        i + self.size[0] * (j + self.size[1] * k)
    }

    /// The indices of every control point, in order.
    pub fn indices(&self) -> impl Iterator<Item = [usize; 3]> + use<> {
        let [x, y, z] = self.size;
        (0..x * y * z).map(move |number| [number % x, number / x % y, number / (x * y)])
    }

    /// Where a control point rests.
    pub fn rest(&self, index: [usize; 3]) -> Vec3 {
        let mut unit = DVec3::from_array([0, 1, 2].map(|axis| index[axis] as f64 / (self.size[axis] - 1) as f64));
        if self.volume == Volume::Cylinder {
            let (sin, cos) = (TAU * index[2] as f64 / self.size[2] as f64).sin_cos();
            unit = DVec3::new(0.5 + 0.5 * unit.x * cos, unit.y, 0.5 - 0.5 * unit.x * sin);
        }
        self.from_unit.transform_point3(unit).as_vec3()
    }

    /// The first control point that rests at the same position. Those on a cylinder's axis must move as one.
    pub fn first_alike(&self, [i, j, k]: [usize; 3]) -> [usize; 3] {
        [i, j, if self.volume == Volume::Cylinder && i == 0 { 0 } else { k }]
    }

    /// The numbers of each pair of neighbouring control points.
    pub fn edges(&self) -> impl Iterator<Item = [usize; 2]> {
        self.indices().flat_map(move |index| {
            (0..3).filter_map(move |axis| {
                let mut next = index;
                next[axis] = (index[axis] + 1) % self.size[axis];
                let ends = [index, next].map(|end| self.number(self.first_alike(end)));
                let is_repeat = axis != 0 && self.first_alike(index) != index;
                ((next[axis] > 0 || self.is_ring(axis)) && ends[0] != ends[1] && !is_repeat).then_some(ends)
            })
        })
    }

    /// How far a point is from where the lattice holds it; exactly 0 inside.
    pub(super) fn distance(&self, point: Vec3) -> f64 {
        let unit = self.unit(point);
        let mut held = unit.clamp(Vec3A::ZERO, Vec3A::ONE);
        let outward = unit.xz() - 0.5;
        if self.volume == Volume::Cylinder && outward.length() > 0.5 {
            let rim = outward.clamp_length_max(0.5) + 0.5;
            (held.x, held.z) = (rim.x, rim.y);
        }
        self.from_unit.transform_vector3((unit - held).as_dvec3()).length()
    }

    pub(super) fn is_ring(&self, axis: usize) -> bool {
        self.volume == Volume::Cylinder && axis == 2
    }

    /// How many control points pull on one position, along each axis.
    pub(super) fn widths(&self) -> [usize; 3] {
        [0, 1, 2].map(|axis| if self.is_ring(axis) { 4 } else { self.basis.width(self.size[axis]) })
    }

    fn unit(&self, point: Vec3) -> Vec3A {
        self.to_unit.transform_vector3a(Vec3A::from(point) - self.corner)
    }

    /// Fills in the weights of each axis in turn, and gives the indices that they start at.
    pub(super) fn weigh(&self, point: Vec3, mut weights: &mut [f32]) -> [usize; 3] {
        let mut coordinate = self.unit(point);
        if self.volume == Volume::Cylinder {
            let outward = Vec2::new(coordinate.x - 0.5, 0.5 - coordinate.z);
            (coordinate.x, coordinate.z) = (2.0 * outward.length(), (outward.to_angle() / TAU as f32).rem_euclid(1.0));
        }
        let (coordinate, mut firsts) = (coordinate.clamp(Vec3A::ZERO, Vec3A::ONE), [0; 3]);
        for (axis, width) in self.widths().into_iter().enumerate() {
            let (own, count) = (&mut weights[..width], self.size[axis]);
            firsts[axis] = if self.is_ring(axis) {
                weigh_ring(count, coordinate[axis], own)
            } else {
                self.basis.weigh(count, coordinate[axis], own)
            };
            weights = &mut weights[width..];
        }
        firsts
    }
}
