//! Finds where on a mesh a point lies, and what the mesh holds there.

use std::collections::HashMap;

use glam::DVec3;
use parry3d_f64::bounding_volume::Aabb;
use parry3d_f64::partitioning::{Bvh, BvhBuildStrategy};
use parry3d_f64::query::PointQuery;
use parry3d_f64::shape::Triangle;
use rigbake_scene::{Attribute, Mesh, Surface};

/// Bounds the triangles that one walk visits, since each is looked up in a plain list.
const MOST_WALKED: usize = 256;

/// The cosine of 25°. Normals that differ by more, across a seam, are taken for a hard edge.
const SMOOTH: f64 = 0.906;

/// A mesh's triangles, numbered as in its [`Surface`].
pub(super) struct SurfaceIndex<'a> {
    pub(super) mesh: &'a Mesh,
    triangles: Vec<IndexedTriangle>,
    tree: Bvh,
    /// The triangle to the left of each edge, by primitive and vertices. A seam has different vertices on each side.
    left_of: HashMap<(usize, u32, u32), u32>,
}

struct IndexedTriangle {
    primitive: usize,
    vertices: [u32; 3],
    shape: Triangle,
}

/// A position on a triangle.
#[derive(Clone, Copy)]
pub(super) struct SurfacePoint {
    pub(super) primitive: usize,
    pub(super) vertices: [u32; 3],
    /// Barycentric, of the nearest position within the triangle.
    pub(super) barycentric: [f64; 3],
    /// The same, but carried on past its edges.
    pub(super) extended: [f64; 3],
    pub(super) normal: DVec3,
}

impl<'a> SurfaceIndex<'a> {
    pub(super) fn new(mesh: &'a Mesh, surface: &Surface) -> Self {
        let (mut triangles, mut left_of, mut first) = (Vec::new(), HashMap::new(), 0);
        for (primitive, data) in mesh.primitives.iter().enumerate() {
            for vertices in data.triangles() {
                let points @ [a, b, c] = vertices.map(|vertex| surface.point_of[first + vertex as usize]);
                if a != b && b != c && c != a {
                    let index = triangles.len() as u32;
                    left_of.extend((0..3).map(|i| ((primitive, vertices[i], vertices[(i + 1) % 3]), index)));
                    let [a, b, c] = points.map(|point| surface.points[point as usize].as_dvec3());
                    triangles.push(IndexedTriangle { primitive, vertices, shape: Triangle::new(a, b, c) });
                }
            }
            first += data.positions().len();
        }
        let boxes =
            triangles.iter().map(|triangle| Aabb::from_points([triangle.shape.a, triangle.shape.b, triangle.shape.c]));
        Self { mesh, tree: Bvh::from_iter(BvhBuildStrategy::Binned, boxes.enumerate()), triangles, left_of }
    }

    pub(super) fn nearest(&self, point: DVec3) -> u32 {
        let project = |index: u32, _| Some(self.triangles[index as usize].shape.project_local_point(point, true));
        self.tree.project_point(point, f64::MAX, project).map_or(0, |(index, _)| index)
    }

    /// Where a face's corners are, all on one side of any seam.
    pub(super) fn locate_face(&self, corners: [DVec3; 3], within: Option<u32>) -> [SurfacePoint; 3] {
        if let Some(triangle) = within {
            return corners.map(|corner| self.surface_point(triangle, corner));
        }
        let start = self.nearest(corners.iter().sum::<DVec3>() / 3.0);
        corners.map(|corner| {
            let reached = self.walk(start, corner);
            let surface_point = self.surface_point(reached, corner);
            // A face may reach past a seam. Unless that is a hard edge, the shading runs on across it.
            let is_past = self.gap(reached, corner) > self.rounding()
                && self.mesh.primitives[surface_point.primitive].normals().is_some();
            let beyond = is_past.then(|| self.surface_point(self.nearest(corner), corner).normal);
            SurfacePoint {
                normal: beyond
                    .filter(|normal| normal.dot(surface_point.normal) > SMOOTH)
                    .unwrap_or(surface_point.normal),
                ..surface_point
            }
        })
    }

    /// The triangle nearest a point among those that can be reached from `start` without crossing a seam.
    fn walk(&self, start: u32, point: DVec3) -> u32 {
        let gap = |index: u32| self.gap(index, point);
        let mut best = (gap(start), start);
        let (mut seen, mut waiting, reach) = (vec![start], vec![best], 2.0 * best.0);
        let arrived = self.rounding();
        while let Some((_, index)) = waiting.pop().filter(|_| best.0 > arrived && seen.len() < MOST_WALKED) {
            let IndexedTriangle { primitive, vertices, .. } = self.triangles[index as usize];
            for &next in (0..3).filter_map(|i| self.left_of.get(&(primitive, vertices[(i + 1) % 3], vertices[i]))) {
                if !seen.contains(&next) {
                    seen.push(next);
                    let found = (gap(next), next);
                    best = if found.0 < best.0 { found } else { best };
                    waiting.extend((found.0 <= reach).then_some(found));
                }
            }
            waiting.sort_by(|a, b| b.0.total_cmp(&a.0));
        }
        best.1
    }

    pub(super) fn surface_point(&self, triangle: u32, point: DVec3) -> SurfacePoint {
        let IndexedTriangle { primitive, vertices, shape } = self.triangles[triangle as usize];
        let area = (shape.b - shape.a).cross(shape.c - shape.a);
        let barycentric_of = |point: DVec3| {
            let [a, b, c] = [shape.a, shape.b, shape.c].map(|corner| corner - point);
            DVec3::from([b.cross(c), c.cross(a), a.cross(b)].map(|part| part.dot(area))) / area.length_squared()
        };
        let inside = barycentric_of(shape.project_local_point(point, true).point).max(DVec3::ZERO);
        let barycentric = Some(inside / inside.element_sum()).filter(|it| it.is_finite()).unwrap_or(DVec3::X);
        // Far outside a thin triangle its slopes mean nothing.
        let extended =
            Some(barycentric_of(point)).filter(|it| it.abs().cmplt(DVec3::splat(4.0)).all()).unwrap_or(barycentric);
        let flat_normal = area.normalize_or(DVec3::Y);
        let normal = self.mesh.primitives[primitive].normals().map_or(flat_normal, |normals| {
            let parts = (0..3).map(|i| normals[vertices[i] as usize].as_dvec3() * barycentric[i]);
            parts.sum::<DVec3>().normalize_or(flat_normal)
        });
        SurfacePoint { primitive, vertices, barycentric: barycentric.into(), extended: extended.into(), normal }
    }

    fn gap(&self, triangle: u32, point: DVec3) -> f64 {
        self.triangles[triangle as usize].shape.project_local_point(point, true).point.distance(point)
    }

    /// The gap within which a point is on a triangle.
    fn rounding(&self) -> f64 {
        1e-6 * self.tree.root_aabb().extents().length()
    }
}

/// An attribute between three vertices.
pub(super) fn blend(attribute: &Attribute, vertices: [u32; 3], barycentric: [f64; 3]) -> impl Iterator<Item = f32> {
    let rows = vertices.map(|vertex| attribute.row(vertex as usize));
    (0..attribute.width).map(move |lane| (0..3).map(|i| f64::from(rows[i][lane]) * barycentric[i]).sum::<f64>() as f32)
}
