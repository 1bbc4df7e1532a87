//! Laplacian smoothing, for the kinds that are built on it.

use std::collections::BTreeMap;

use glam::{DVec3, DVec4};
use rigbake_math::wide;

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
    batches: Vec<Batch>,
}

/// The free points that have one count of neighbours, so that the loop over those always ends where the processor expects.
#[derive(Default)]
struct Batch {
    valence: usize,
    points: Vec<u32>,
    /// Point after point.
    neighbours: Vec<u32>,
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
        let mut batches = BTreeMap::new();
        for (around, point) in neighbours.iter().zip(0..).filter(|(_, point)| is_free[*point as usize]) {
            let batch =
                batches.entry(around.len()).or_insert_with(|| Batch { valence: around.len(), ..Batch::default() });
            batch.points.push(point);
            batch.neighbours.extend(around);
        }
        let batches = batches.into_values().collect();
        Ok(Self { iterations: args.get("iterations"), neighbours, is_free, triangles, batches })
    }

    /// Smooths the points by some passes.
    pub(super) fn relax(&self, passes: usize, strength: f64, points: &mut [DVec3]) {
        // With a fourth lane, a point is one vector register.
        let mut now: Vec<_> = points.iter().map(|point| point.extend(0.0)).collect();
        let mut next = now.clone();
        wide(
            #[inline(always)]
            || {
                for _ in 0..passes {
                    for batch in &self.batches {
                        let factor = strength / batch.valence as f64;
                        for (point, around) in batch.points.iter().zip(batch.neighbours.chunks_exact(batch.valence)) {
                            let own = now[*point as usize];
                            let pull = around.iter().fold(DVec4::ZERO, |sum, &other| sum + (now[other as usize] - own));
                            next[*point as usize] = own + pull * factor;
                        }
                    }
                    std::mem::swap(&mut now, &mut next);
                }
            },
        );
        points.iter_mut().zip(now).for_each(|(point, now)| *point = now.truncate());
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
