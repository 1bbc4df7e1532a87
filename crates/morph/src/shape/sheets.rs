//! The "sheets" method: the points of both surfaces, and few others.
//!
//! The surfaces are paired through a sphere, as in "sphere", rather than cut in two. Most points of that overlay are
//! where two edges cross, and each of those is merged into a neighbour unless that would blunt a crease, tilt a face
//! far or leave a sliver. Every point stays on both surfaces, but a face may cut across a gentle edge.

use std::collections::HashMap;

use glam::DVec3;
use rigbake_scene::Surface;

use super::ShapeError;
use super::collapsible::Collapsible;
use super::correspondence::{Correspondence, Face};
use super::sphere::lay_over;
use super::sphere::overlay::{Location, Overlay};
use super::sphere::solid::{Solid, area_vector, height};

/// The cosine of 25°. Two triangles that bend further make a crease.
const CREASE: f64 = 0.906;
/// The cosine of 8°, which is how far a face may tilt. More leaves dents that can be seen.
const MOST_TILT: f64 = 0.99;

pub(super) fn correspond(source: &Surface, target: &Surface) -> Result<Correspondence, ShapeError> {
    let (overlay, solids) = lay_over(source, target)?;
    let mut decimation = Decimation::new(&overlay, &solids);
    // A merge can clear the way for one that was refused.
    for _ in 0..3 {
        for (locations, point) in overlay.locations.iter().zip(0..) {
            if matches!(locations, [Location::Edge(_), Location::Edge(_)]) {
                decimation.remove(point);
            }
        }
    }
    Ok(decimation.finish())
}

/// For each triangle, whether it touches an edge sharper than 60°. The solid is so thin there that a face which cut
/// across even a gentle edge could come out on the other side.
fn near_sharp_edges(solid: &Solid) -> Vec<bool> {
    let (mut normals, mut sharp) = (HashMap::new(), vec![false; solid.points.len()]);
    for (&[a, b, c], triangle) in solid.triangles.iter().zip(0..) {
        let normal = solid.normal(triangle);
        for [from, to] in [[a, b], [b, c], [c, a]] {
            if normals.insert([from.min(to), from.max(to)], normal).is_some_and(|other| other.dot(normal) < -0.5) {
                (sharp[from as usize], sharp[to as usize]) = (true, true);
            }
        }
    }
    solid.triangles.iter().map(|corners| corners.iter().any(|&point| sharp[point as usize])).collect()
}

struct Decimation<'a> {
    overlay: &'a Overlay,
    solids: &'a [Solid; 2],
    mesh: Collapsible,
    /// For each face, at each end, before any merge.
    normals: Vec<[DVec3; 2]>,
    /// For each point, at each end.
    on_crease: Vec<[bool; 2]>,
}

impl<'a> Decimation<'a> {
    fn new(overlay: &'a Overlay, solids: &'a [Solid; 2]) -> Self {
        let mesh = Collapsible::new(overlay.faces.clone(), overlay.points.len());
        let normals: Vec<_> =
            overlay.within.iter().map(|pair| [0, 1].map(|end| solids[end].normal(pair[end]))).collect();
        let near_sharp_edges = solids.each_ref().map(near_sharp_edges);
        let bends = |point: u32, end: usize| {
            let is_near_sharp_edge =
                mesh.fan(point).any(|(face, _)| near_sharp_edges[end][overlay.within[face][end] as usize]);
            let limit = if is_near_sharp_edge { 1.0 - 1e-9 } else { CREASE };
            let mut around = mesh.fan(point).map(|(face, _)| normals[face][end]);
            around.next().is_some_and(|first| around.any(|normal| normal.dot(first) < limit))
        };
        let on_crease = (0..overlay.points.len() as u32).map(|point| [0, 1].map(|end| bends(point, end))).collect();
        Self { overlay, solids, mesh, normals, on_crease }
    }

    /// Merges `point` into the nearest neighbour that will have it.
    fn remove(&mut self, point: u32) {
        let mut neighbours: Vec<_> = self.mesh.neighbours(point).collect();
        neighbours.sort_by_cached_key(|&other| {
            let [from, to] = [point, other].map(|point| self.overlay.points[point as usize]);
            [0, 1].map(|end| from[end].distance(to[end]) / self.solids[end].safe_height).iter().sum::<f64>().to_bits()
        });
        let suits =
            |&into: &u32| (0..2).all(|end| self.keeps_shape(point, into, end)) && self.mesh.can_collapse(point, into);
        if let Some(into) = neighbours.into_iter().find(suits) {
            self.mesh.collapse(point, into);
        }
    }

    fn keeps_shape(&self, point: u32, into: u32, end: usize) -> bool {
        let [from, to] = [point, into].map(|point| self.overlay.locations[point as usize][end]);
        let along_edge =
            from == to || matches!((from, to), (Location::Edge(ends), Location::Point(to)) if ends.contains(&to));
        if self.on_crease[point as usize][end] && !along_edge {
            return false;
        }
        self.mesh.fan(point).filter(|(_, others)| !others.contains(&into)).all(|(face, [b, c])| {
            let corners = self.overlay.corners([into, b, c], end);
            area_vector(corners).normalize_or_zero().dot(self.normals[face][end]) > MOST_TILT
                && height(corners) > self.solids[end].safe_height
        })
    }

    /// The triangle that `face` began in, if it has not left it.
    fn within(&self, face: usize, end: usize) -> Option<u32> {
        let triangle = self.overlay.within[face][end];
        let corners = self.solids[end].triangles[triangle as usize];
        let holds = |&point: &u32| match self.overlay.locations[point as usize][end] {
            Location::Point(point) => corners.contains(&point),
            Location::Edge(ends) => ends.iter().all(|point| corners.contains(point)),
            Location::Triangle(other) => other == triangle,
        };
        self.mesh.faces[face].iter().all(holds).then_some(triangle)
    }

    fn finish(self) -> Correspondence {
        let numbers: HashMap<u32, u32> = self.mesh.points().zip(0..).collect();
        let faces = self.mesh.live_faces().map(|face| Face {
            corners: self.mesh.faces[face].map(|point| numbers[&point]),
            within: [0, 1].map(|end| self.within(face, end)),
        });
        let points = self.mesh.points().map(|point| self.overlay.points[point as usize]);
        Correspondence { points: points.collect(), faces: faces.collect() }
    }
}
