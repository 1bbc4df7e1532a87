//! Laplacian smoothing, for the kinds that are built on it.

use glam::DVec3;

use super::Site;
use crate::Fault;
use crate::params::{Args, Param, Type};

pub(super) fn params(iterations: i32, strength: Type) -> Vec<Param> {
    vec![
        Param::new("iterations", Type::Integer, "How many passes; each reaches one edge further.")
            .or(iterations)
            .range(0.0, 1000.0),
        Param::new("strength", strength, "How far a pass takes each vertex toward the middle of its neighbours.")
            .or(0.5)
            .range(0.0, 1.0),
        Param::new("pin_boundary", Type::Bool, "Whether the rims of an open mesh stay where they are.").or(true),
    ]
}

pub(super) struct Relaxation {
    pub(super) iterations: usize,
    pub(super) neighbours: Vec<Vec<u32>>,
    /// Whether each point may move.
    pub(super) is_free: Vec<bool>,
    pub(super) triangles: Vec<[usize; 3]>,
}

impl Relaxation {
    pub(super) fn new(args: &Args, site: &Site) -> Result<Self, Fault> {
        let triangles = &site.surface.triangles;
        if triangles.is_empty() {
            return Err(Fault::new(
                "the mesh has no triangles",
                "Only a surface can be smoothed; remove the deformer.",
            ));
        }
        let neighbours = site.surface.neighbours();
        let mut is_free: Vec<_> = neighbours.iter().map(|around| !around.is_empty()).collect();
        if args.get("pin_boundary") {
            let sides = triangles.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
            let mut sides: Vec<_> = sides.map(|[a, b]| [a.min(b), a.max(b)]).collect();
            sides.sort_unstable();
            let rims = sides.chunk_by(|a, b| a == b).filter(|same| same.len() == 1);
            rims.flat_map(|rim| rim[0]).for_each(|point| is_free[point as usize] = false);
        }
        let triangles = triangles.iter().map(|corners| corners.map(|point| point as usize)).collect();
        Ok(Self { iterations: args.get("iterations"), neighbours, is_free, triangles })
    }

    /// One pass, which leaves in `before` the points as they were.
    pub(super) fn pass(&self, strength: f64, points: &mut Vec<DVec3>, before: &mut Vec<DVec3>) {
        std::mem::swap(points, before);
        points.clear();
        points.extend(before.iter().zip(&self.neighbours).zip(&self.is_free).map(|((&point, around), &is_free)| {
            if !is_free {
                return point;
            }
            let pull: DVec3 = around.iter().map(|&other| before[other as usize] - point).sum();
            point + pull * (strength / around.len() as f64)
        }));
    }

    /// For each point, the sum of its triangles' normals, each as long as twice the triangle's area.
    pub(super) fn areas(&self, points: &[DVec3]) -> Vec<DVec3> {
        let mut areas = vec![DVec3::ZERO; points.len()];
        for &corners in &self.triangles {
            let [a, b, c] = corners.map(|point| points[point]);
            let area = (b - a).cross(c - a);
            corners.into_iter().for_each(|point| areas[point] += area);
        }
        areas
    }
}
