use std::collections::BTreeSet;

use glam::DVec3;

use super::shortest::cheapest;
use super::{MeshGraph, SurfacePoint};

impl MeshGraph {
    /// The shorter way between the spots nearest to two places, in the plane through them that holds `up`, which is
    /// by default their mean normal. `None` when the cut does not join them.
    pub fn across(&self, from: DVec3, to: DVec3, up: Option<DVec3>) -> Option<Vec<SurfacePoint>> {
        let mut spots = vec![self.nearest(from), self.nearest(to)];
        let start = self.position(&spots[0]);
        let Some(ahead) = (self.position(&spots[1]) - start).try_normalize() else { return Some(spots) };
        let normals = [self.normal(&spots[0]), self.normal(&spots[1])];
        let ups = up.into_iter().chain([normals[0] + normals[1], normals[0], DVec3::Y]);
        let mut ups = ups.map(|up| up.reject_from_normalized(ahead)).filter(|up| up.length() > 1e-4);
        let up = ups.next().map_or_else(|| ahead.any_orthonormal_vector(), DVec3::normalize);

        spots.extend(self.crossings(start, ahead.cross(up)));
        let mut spots_in = vec![Vec::new(); self.triangles.len()];
        for (index, spot) in spots.iter().enumerate() {
            self.triangles_at(spot).for_each(|triangle| spots_in[triangle].push(index));
        }
        let neighbours =
            |stop: usize| self.triangles_at(&spots[stop]).flat_map(|triangle| spots_in[triangle].iter().copied());
        let cost = |a: usize, b: usize| {
            let (a, b) = (self.position(&spots[a]), self.position(&spots[b]));
            // Of two ways that are as long, the upper wins.
            a.distance(b) * (1.0 - 1e-4 * (a.midpoint(b) - start).dot(up) / self.diagonal)
        };
        let way = cheapest(spots.len(), [0, 1], neighbours, cost)?;
        Some(way.into_iter().map(|stop| spots[stop].clone()).collect())
    }

    /// The corners that lie in a plane, and the places where edges pass through it.
    fn crossings(&self, origin: DVec3, normal: DVec3) -> Vec<SurfacePoint> {
        let sides = self.points.iter().map(|point| (*point - origin).dot(normal));
        let sides: Vec<_> = sides.map(|side| if side.abs() <= 1e-7 * self.diagonal { 0.0 } else { side }).collect();
        let edges = self.triangles.iter().flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)]);
        let cut: BTreeSet<_> =
            edges.filter(|&(a, b)| sides[a] * sides[b] < 0.0).map(|(a, b)| (a.min(b), a.max(b))).collect();
        let on_edges = cut.into_iter().map(|(a, b)| {
            let share = sides[a] / (sides[a] - sides[b]);
            SurfacePoint::mix([(a, 1.0 - share), (b, share)])
        });
        (0..sides.len()).filter(|&point| sides[point] == 0.0).map(SurfacePoint::corner).chain(on_edges).collect()
    }
}
