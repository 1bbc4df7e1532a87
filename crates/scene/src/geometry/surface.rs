//! Welds a mesh's vertices by sort and sweep, and gives the edges and normals of the result.

use glam::Vec3;

use crate::{Bounds, Mesh};

/// As a fraction of the mesh's diagonal: a few times the rounding of an `f32` position.
const WELD_DISTANCE: f64 = 1e-6;
/// Keeps welding from taking quadratic time when many points lie at one depth of the sweep.
const MOST_CANDIDATES: usize = 256;

/// A mesh with its seams closed: the vertices that share a position, in any primitive, are one point.
#[derive(Clone, Debug, Default)]
pub struct Surface {
    /// At rest, in the mesh's space.
    pub points: Vec<Vec3>,
    /// Of points. Those that welding flattens are left out.
    pub triangles: Vec<[u32; 3]>,
    /// For each vertex, primitive after primitive, its point.
    pub point_of: Vec<u32>,
    /// For each point, its first vertex.
    pub vertex_of: Vec<u32>,
}

impl Surface {
    /// Welds vertices within a millionth of the mesh's diagonal.
    pub fn weld(mesh: &Mesh) -> Self {
        Self::weld_where(mesh, |_, _| true)
    }

    /// The same, but only pairs of vertices that `may_join` accepts.
    pub fn weld_where(mesh: &Mesh, may_join: impl Fn(usize, usize) -> bool) -> Self {
        let positions: Vec<Vec3> =
            mesh.primitives.iter().flat_map(|primitive| primitive.positions()).copied().collect();
        let size =
            Bounds::of(positions.iter().map(|position| position.as_dvec3())).map_or(0.0, |bounds| bounds.diagonal());
        let reach = WELD_DISTANCE * size;
        // A sweep along a direction that no grid lines up with, so that only near vertices are compared.
        let slant = glam::DVec3::new(0.538_271, 0.701_493, 0.467_051);
        let mut order: Vec<_> = positions.iter().map(|position| position.as_dvec3().dot(slant)).zip(0..).collect();
        order.sort_unstable_by(|a: &(f64, usize), b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        let mut leader_of = vec![0; positions.len()];
        let mut leaders: Vec<(f64, usize)> = Vec::new();
        for (depth, vertex) in order {
            let near = leaders
                .iter()
                .rev()
                .take(MOST_CANDIDATES)
                .take_while(|(other, _)| depth - other <= reach)
                .map(|(_, leader)| *leader);
            let mut same = near.filter(|&leader| f64::from(positions[leader].distance(positions[vertex])) <= reach);
            leader_of[vertex] = same.find(|&leader| may_join(leader, vertex)).unwrap_or_else(|| {
                leaders.push((depth, vertex));
                vertex
            });
        }

        let mut surface = Self::default();
        let mut numbers = vec![None; positions.len()];
        for (vertex, leader) in leader_of.into_iter().enumerate() {
            surface.point_of.push(*numbers[leader].get_or_insert_with(|| {
                surface.points.push(positions[vertex]);
                surface.vertex_of.push(vertex as u32);
                surface.points.len() as u32 - 1
            }));
        }
        let welded =
            mesh.triangles().into_iter().map(|corners| corners.map(|vertex| surface.point_of[vertex as usize]));
        surface.triangles = welded.filter(|[a, b, c]| a != b && b != c && c != a).collect();
        surface
    }

    /// Each edge once, with its lower point first, in order.
    pub fn edges(&self) -> Vec<[u32; 2]> {
        let sides = self.triangles.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
        let mut edges: Vec<_> = sides.map(|[a, b]| [a.min(b), a.max(b)]).collect();
        edges.sort_unstable();
        edges.dedup();
        edges
    }

    /// For each point, those that share an edge with it.
    pub fn neighbours(&self) -> Vec<Vec<u32>> {
        let mut neighbours = vec![Vec::new(); self.points.len()];
        for [a, b] in self.edges() {
            neighbours[a as usize].push(b);
            neighbours[b as usize].push(a);
        }
        neighbours
    }

    /// A smooth unit normal for each point when they are at `points`; zero for a point in no triangle.
    pub fn normals_at(&self, points: &[Vec3], normals: &mut Vec<Vec3>) {
        normals.clear();
        normals.resize(points.len(), Vec3::ZERO);
        for triangle in &self.triangles {
            let [a, b, c] = triangle.map(|point| points[point as usize]);
            let (ab, bc, ca) = (b - a, c - b, a - c);
            let area = ab.cross(bc);
            // Max's weights: exact on a sphere, and the same however a quad is cut.
            let [ab, bc, ca] = [ab, bc, ca].map(|side| side.length_squared().max(1e-18).recip());
            for (point, weight) in triangle.iter().zip([ca * ab, ab * bc, bc * ca]) {
                normals[*point as usize] += area * weight;
            }
        }
        normals.iter_mut().for_each(|normal| *normal = normal.as_dvec3().normalize_or_zero().as_vec3());
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shapes::{cuboid, sphere, torus};

    fn weld(primitive: crate::Primitive) -> Surface {
        Surface::weld(&Mesh { primitives: vec![primitive], ..Mesh::default() })
    }

    #[test]
    fn welded_shapes_have_their_euler_characteristic() {
        for (shape, wanted) in
            [(cuboid(glam::DVec3::ONE, [2, 3, 4]), 2), (sphere(1.0, 9, 7), 2), (torus(2.0, 1.0, 5, 7), 0)]
        {
            let surface = weld(shape);
            assert_eq!(surface.points.len() + surface.triangles.len() - surface.edges().len(), wanted);
        }
    }

    #[test]
    fn a_spheres_normals_point_from_its_centre() {
        let (surface, mut normals) = (weld(sphere(1.0, 9, 7)), Vec::new());
        surface.normals_at(&surface.points, &mut normals);
        assert!(normals.iter().zip(&surface.points).all(|(normal, point)| normal.abs_diff_eq(*point, 1e-5)));
    }
}
