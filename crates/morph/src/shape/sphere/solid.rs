//! A surface that is known to be a topological sphere, facing outward.

use glam::DVec3;
use rigbake_scene::{Bounds, Surface};

use crate::shape::{Flaw, ShapeError, Side, topology};

#[derive(PartialEq)]
pub(in crate::shape) struct Solid {
    pub(in crate::shape) points: Vec<DVec3>,
    /// Numbered as in the surface.
    pub(in crate::shape) triangles: Vec<[u32; 3]>,
    /// The height at which a triangle is well clear of both welding and rounding to `f32`.
    pub(in crate::shape) safe_height: f64,
}

impl Solid {
    pub(in crate::shape) fn new(surface: &Surface, side: Side) -> Result<Self, ShapeError> {
        topology::check(surface, side)?;
        if !surface.points.iter().all(|point| point.is_finite()) {
            return Err(ShapeError { side, flaw: Flaw::Folded });
        }
        let points: Vec<_> = surface.points.iter().map(|point| point.as_dvec3()).collect();
        let diagonal = Bounds::of(points.iter().copied()).map_or(0.0, |bounds| bounds.diagonal());
        let farthest = points.iter().map(|point| point.abs().max_element()).fold(0.0, f64::max);
        let safe_height = (1e-5 * diagonal).max(4.0 * f64::from(f32::EPSILON) * farthest);
        let mut solid = Self { points, triangles: surface.triangles.clone(), safe_height };
        let cones = (0..solid.triangles.len()).map(|triangle| {
            let corners = solid.corners(triangle);
            area_vector(corners).dot(corners[0] - solid.points[0])
        });
        if cones.sum::<f64>() < 0.0 {
            solid.triangles.iter_mut().for_each(|corners| corners.swap(1, 2));
        }
        Ok(solid)
    }

    pub(in crate::shape) fn corners(&self, triangle: usize) -> [DVec3; 3] {
        self.triangles[triangle].map(|point| self.points[point as usize])
    }

    /// Zero for a triangle with no area.
    pub(in crate::shape) fn normal(&self, triangle: u32) -> DVec3 {
        area_vector(self.corners(triangle as usize)).normalize_or_zero()
    }
}

pub(in crate::shape) fn area_vector([a, b, c]: [DVec3; 3]) -> DVec3 {
    (b - a).cross(c - a) / 2.0
}

/// Over the longest side.
pub(in crate::shape) fn height([a, b, c]: [DVec3; 3]) -> f64 {
    let longest = a.distance_squared(b).max(b.distance_squared(c)).max(c.distance_squared(a));
    2.0 * (area_vector([a, b, c]).length_squared() / longest.max(f64::MIN_POSITIVE)).sqrt()
}
