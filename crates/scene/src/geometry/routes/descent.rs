//! The route of steepest descent over a mesh.

use glam::DVec3;

use super::{MeshGraph, SurfacePoint};

/// A sine below this is the rounding of single-precision positions: no slope, or no angle to an edge.
const LEAST_SINE: f64 = 1e-5;

/// A way on from a surface point.
struct Step {
    /// The drop for each unit of length.
    slope: f64,
    end: SurfacePoint,
}

impl MeshGraph {
    /// The steepest way from the surface point nearest to a position, to a pit, level ground or the rim. `down` is unit.
    pub fn downhill(&self, from: DVec3, down: DVec3) -> Vec<SurfacePoint> {
        let mut route = vec![self.nearest(from)];
        // Every step descends, so none repeats; the bound only stops ever smaller steps round one corner.
        while route.len() < 4 * self.triangles.len() + 16
            && let Some(next) = self.step(&route[route.len() - 1], down)
        {
            route.push(next);
        }
        route
    }

    fn step(&self, surface_point: &SurfacePoint, down: DVec3) -> Option<SurfacePoint> {
        let across_faces =
            self.triangles_at(surface_point).filter_map(|triangle| self.across_face(surface_point, triangle, down));
        let is_spilling = self.triangles_at(surface_point).any(|triangle| self.spills(surface_point, triangle, down));
        let corners = self.triangles_at(surface_point).flat_map(|triangle| self.triangles[triangle]);
        let ends = corners.filter(|&point| match surface_point.barycentric.len() {
            1 => !is_spilling,
            2 => !is_spilling && surface_point.weight(point) > 0.0,
            _ => false,
        });
        let along_edges = ends.map(|point| Step {
            slope: (self.points[point] - self.position(surface_point)).normalize_or_zero().dot(down),
            end: SurfacePoint::corner(point),
        });
        let steps = across_faces.chain(along_edges).filter(|step| step.slope > LEAST_SINE);
        steps.max_by(|a, b| a.slope.total_cmp(&b.slope)).map(|step| step.end)
    }

    /// A face's slope, and how fast each corner's weight changes on the way down it.
    fn flow(&self, triangle: usize, down: DVec3) -> (f64, [f64; 3]) {
        let gradients = self.gradients(self.triangles[triangle]);
        let fall = down.reject_from_normalized(gradients[0].cross(gradients[1]).normalize_or_zero());
        let rates = gradients.map(|gradient| gradient.dot(fall.normalize_or_zero()));
        (
            fall.length(),
            [0, 1, 2].map(|corner| {
                if rates[corner].abs() > LEAST_SINE * gradients[corner].length() { rates[corner] } else { 0.0 }
            }),
        )
    }

    /// `None` when the way down leads straight out of the face.
    fn across_face(&self, surface_point: &SurfacePoint, triangle: usize, down: DVec3) -> Option<Step> {
        let (corners, (slope, rates)) = (self.triangles[triangle], self.flow(triangle, down));
        let weights = corners.map(|point| surface_point.weight(point));
        let exits = (0..3).filter(|&corner| rates[corner] < 0.0).map(|corner| -weights[corner] / rates[corner]);
        let length = exits.reduce(f64::min).filter(|length| *length > 0.0)?;
        let barycentric = [0, 1, 2].map(|corner| (corners[corner], weights[corner] + length * rates[corner]));
        barycentric.iter().any(|(_, weight)| *weight > 0.1).then(|| Step { slope, end: SurfacePoint::mix(barycentric) })
    }

    /// Whether a face runs off over an edge of the rim that the surface point is on.
    fn spills(&self, surface_point: &SurfacePoint, triangle: usize, down: DVec3) -> bool {
        let (corners, (slope, rates)) = (self.triangles[triangle], self.flow(triangle, down));
        (0..3).filter(|&corner| slope > LEAST_SINE && rates[corner] < 0.0).any(|corner| {
            let edge = [corners[(corner + 1) % 3], corners[(corner + 2) % 3]];
            surface_point.lies_within(&edge)
                && self.triangles_at(&SurfacePoint::mix(edge.map(|point| (point, 0.5)))).count() == 1
        })
    }
}
