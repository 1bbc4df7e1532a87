//! Routes across a mesh at rest, in world space.

mod cut;
mod descent;
mod shortest;

use glam::DVec3;

use crate::{Bounds, Hierarchy, Posture, Scene, Surface, Vertices};

/// A node's welded mesh, placed in the world at rest.
pub struct MeshGraph {
    points: Vec<DVec3>,
    normals: Vec<DVec3>,
    /// Each has an area.
    triangles: Vec<[usize; 3]>,
    /// For each point, the triangles that meet there.
    fans: Vec<Vec<usize>>,
    diagonal: f64,
}

/// A position on a [`MeshGraph`]: a corner, a position on an edge or one in a face.
#[derive(Clone, Debug)]
pub struct SurfacePoint {
    /// One to three points, with weights above zero that add up to 1.
    barycentric: Vec<(usize, f64)>,
}

impl SurfacePoint {
    fn corner(point: usize) -> Self {
        Self { barycentric: vec![(point, 1.0)] }
    }

    /// Weights within rounding of zero are dropped, which puts the surface point on an edge or a corner.
    fn mix(barycentric: impl IntoIterator<Item = (usize, f64)>) -> Self {
        let mut barycentric: Vec<_> = barycentric.into_iter().filter(|(_, weight)| *weight > 1e-7).collect();
        let total: f64 = barycentric.iter().map(|(_, weight)| weight).sum();
        barycentric.iter_mut().for_each(|(_, weight)| *weight /= total);
        Self { barycentric }
    }

    fn weight(&self, point: usize) -> f64 {
        self.barycentric.iter().find(|(own, _)| *own == point).map_or(0.0, |(_, weight)| *weight)
    }

    fn lies_within(&self, points: &[usize]) -> bool {
        self.barycentric.iter().all(|(point, _)| points.contains(point))
    }

    fn blend(&self, values: &[DVec3]) -> DVec3 {
        self.barycentric.iter().map(|&(point, weight)| values[point] * weight).sum()
    }
}

impl MeshGraph {
    /// `None` when the node has no triangle with an area.
    pub fn at_rest(scene: &Scene, node: usize) -> Option<Self> {
        let surface = Surface::weld(&scene.meshes[scene.nodes[node].mesh?]);
        let posture = Posture::at_rest(scene, &Hierarchy::new(&scene.nodes));
        let (mut vertices, mut normals) = (Vertices::default(), Vec::new());
        posture.vertices(scene, node, &mut vertices);
        let placed: Vec<_> = surface.vertex_of.iter().map(|&vertex| vertices.positions[vertex as usize]).collect();
        surface.normals_at(&placed, &mut normals);
        // A mirror reverses the winding, but not which side is the front.
        let is_mirrored = scene.nodes[node].skin.is_none() && posture.worlds[node].matrix3.determinant() < 0.0;
        let front = if is_mirrored { -1.0 } else { 1.0 };

        let points: Vec<_> = placed.iter().map(|point| point.as_dvec3()).collect();
        let has_area =
            |&[a, b, c]: &[usize; 3]| (points[b] - points[a]).cross(points[c] - points[a]).try_normalize().is_some();
        let triangles = surface.triangles.iter().map(|corners| corners.map(|point| point as usize));
        let triangles: Vec<_> = triangles.filter(has_area).collect();
        let mut fans = vec![Vec::new(); points.len()];
        for (triangle, corners) in triangles.iter().enumerate() {
            corners.iter().for_each(|&point| fans[point].push(triangle));
        }
        let diagonal = Bounds::of(triangles.iter().flatten().map(|&point| points[point]))?.diagonal();
        let normals = normals.iter().map(|normal| normal.as_dvec3() * front).collect();
        Some(Self { points, normals, triangles, fans, diagonal })
    }

    /// The points of a route, each lifted along the smooth normal.
    pub fn trace(&self, route: &[SurfacePoint], offset: f64) -> Vec<DVec3> {
        let mut samples: Vec<_> =
            route.iter().map(|surface_point| (self.position(surface_point), self.normal(surface_point))).collect();
        samples.dedup_by(|next, kept| next.0.distance(kept.0) <= 1e-7 * self.diagonal);
        samples.into_iter().map(|(position, normal)| position + normal * offset).collect()
    }

    fn position(&self, surface_point: &SurfacePoint) -> DVec3 {
        surface_point.blend(&self.points)
    }

    fn normal(&self, surface_point: &SurfacePoint) -> DVec3 {
        surface_point.blend(&self.normals).normalize_or_zero()
    }

    /// The triangles that a surface point is in, or on the border of.
    fn triangles_at(&self, surface_point: &SurfacePoint) -> impl Iterator<Item = usize> {
        self.fans[surface_point.barycentric[0].0]
            .iter()
            .copied()
            .filter(|&triangle| surface_point.lies_within(&self.triangles[triangle]))
    }

    /// For each corner of a triangle, the gradient of its weight.
    fn gradients(&self, corners: [usize; 3]) -> [DVec3; 3] {
        let [a, b, c] = corners.map(|point| self.points[point]);
        let area = (b - a).cross(c - a);
        [c - b, a - c, b - a].map(|opposite| area.cross(opposite) / area.length_squared())
    }

    fn nearest(&self, query: DVec3) -> SurfacePoint {
        let nearest_in = |corners: [usize; 3]| {
            let (points, gradients) = (corners.map(|point| self.points[point]), self.gradients(corners));
            let measured = |weights: [f64; 3]| {
                let position: DVec3 = (0..3).map(|corner| points[corner] * weights[corner]).sum();
                (position.distance_squared(query), corners, weights)
            };
            let inside = [0, 1, 2].map(|corner| gradients[corner].dot(query - points[(corner + 1) % 3]));
            let on_edges = [(0, 1), (1, 2), (2, 0)].map(|(from, to)| {
                let (edge, mut weights) = (points[to] - points[from], [0.0; 3]);
                weights[to] = (edge.dot(query - points[from]) / edge.length_squared()).clamp(0.0, 1.0);
                weights[from] = 1.0 - weights[to];
                weights
            });
            // From very far away, rounding can leave weights that no longer add up.
            let is_inside =
                inside.iter().all(|weight| *weight >= 0.0) && (inside.iter().sum::<f64>() - 1.0).abs() < 1e-3;
            on_edges.into_iter().chain(is_inside.then_some(inside)).map(measured).min_by(|a, b| a.0.total_cmp(&b.0))
        };
        let best = self.triangles.iter().copied().filter_map(nearest_in).min_by(|a, b| a.0.total_cmp(&b.0));
        let (_, corners, weights) = best.expect("a graph has a triangle");
        SurfacePoint::mix(corners.into_iter().zip(weights))
    }
}
