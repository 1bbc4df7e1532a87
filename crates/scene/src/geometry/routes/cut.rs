//! The route along which a plane cuts a mesh.

use std::collections::BTreeSet;

use glam::DVec3;

use super::shortest::shortest_path;
use super::{MeshGraph, SurfacePoint};

impl MeshGraph {
    /// The shorter way between the surface points nearest to two positions, in the plane through them that holds `up`, which is
    /// by default their mean normal. `None` when the cut does not join them.
    pub fn across(&self, from: DVec3, to: DVec3, up: Option<DVec3>) -> Option<Vec<SurfacePoint>> {
        let mut surface_points = vec![self.nearest(from), self.nearest(to)];
        let start = self.position(&surface_points[0]);
        let Some(ahead) = (self.position(&surface_points[1]) - start).try_normalize() else {
            return Some(surface_points);
        };
        let normals = [self.normal(&surface_points[0]), self.normal(&surface_points[1])];
        let ups = up.into_iter().chain([normals[0] + normals[1], normals[0], DVec3::Y]);
        let mut ups = ups.map(|up| up.reject_from_normalized(ahead)).filter(|up| up.length() > 1e-4);
        let up = ups.next().map_or_else(|| ahead.any_orthonormal_vector(), DVec3::normalize);

        surface_points.extend(self.crossings(start, ahead.cross(up)));
        let mut surface_points_in = vec![Vec::new(); self.triangles.len()];
        for (index, surface_point) in surface_points.iter().enumerate() {
            self.triangles_at(surface_point).for_each(|triangle| surface_points_in[triangle].push(index));
        }
        let neighbours = |vertex: usize| {
            self.triangles_at(&surface_points[vertex]).flat_map(|triangle| surface_points_in[triangle].iter().copied())
        };
        let cost = |a: usize, b: usize| {
            let (a, b) = (self.position(&surface_points[a]), self.position(&surface_points[b]));
            // Of two ways that are as long, the upper wins.
            a.distance(b) * (1.0 - 1e-4 * (a.midpoint(b) - start).dot(up) / self.diagonal)
        };
        let route = shortest_path(surface_points.len(), [0, 1], neighbours, cost)?;
        Some(route.into_iter().map(|vertex| surface_points[vertex].clone()).collect())
    }

    /// The corners that lie in a plane, and the positions where edges pass through it.
    fn crossings(&self, origin: DVec3, normal: DVec3) -> Vec<SurfacePoint> {
        let sides = self.points.iter().map(|point| (*point - origin).dot(normal));
        let sides: Vec<_> = sides.map(|side| if side.abs() <= 1e-7 * self.diagonal { 0.0 } else { side }).collect();
        let edges = self.triangles.iter().flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)]);
        let cut: BTreeSet<_> =
            edges.filter(|&(a, b)| sides[a] * sides[b] < 0.0).map(|(a, b)| (a.min(b), a.max(b))).collect();
        let on_edges = cut.into_iter().map(|(a, b)| {
            let t = sides[a] / (sides[a] - sides[b]);
            SurfacePoint::mix([(a, 1.0 - t), (b, t)])
        });
        (0..sides.len()).filter(|&point| sides[point] == 0.0).map(SurfacePoint::corner).chain(on_edges).collect()
    }
}
