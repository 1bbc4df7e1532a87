//! Maps a solid onto the unit sphere. Edges collapse until a tetrahedron is left, whose map is plain. Each point then
//! returns to where it sees its whole ring, and only moves within that ring, so no step can make a fold.

use glam::DVec3;

use super::relax::{self, Wedge};
use super::solid::{Solid, area_vector};
use crate::shape::collapsible::{Collapse, Collapsible};

/// Where each point is on the sphere; `None` if the numbers ran out of precision.
pub(super) fn embed(solid: &Solid) -> Option<Vec<DVec3>> {
    let mut mesh = Collapsible::new(solid.triangles.clone(), solid.points.len());
    let collapses = simplify(&mut mesh, &solid.points)?;
    let positions = tetrahedron(&mesh, solid.points.len())?;
    let rest = vec![Rest::default(); mesh.faces.len()];
    let mut map = Map { points: &solid.points, mesh, positions, rest, least_area: 0.0, scale: 1.0, wedges: Vec::new() };
    let mut relaxed_at = 0;
    for (collapse, count) in collapses.into_iter().rev().zip(4..) {
        if 3 * count >= 4 * relaxed_at {
            map.relax_all();
            relaxed_at = count;
        }
        map.restore(collapse)?;
    }
    map.relax_all();
    Some(map.positions)
}

/// Short edges go first, in rounds, so that every stage is an even likeness of the shape.
fn simplify(mesh: &mut Collapsible, points: &[DVec3]) -> Option<Vec<Collapse>> {
    let mut collapses = Vec::new();
    loop {
        let count = mesh.points().count();
        if count <= 4 {
            return Some(collapses);
        }
        let mut edges = Vec::new();
        for a in mesh.points() {
            let length = |b: u32| points[a as usize].distance_squared(points[b as usize]);
            edges.extend(mesh.neighbours(a).filter(|&b| a < b).map(|b| (length(b).to_bits(), a, b)));
        }
        edges.sort_unstable();
        let (before, mut touched) = (collapses.len(), vec![false; points.len()]);
        for (_, a, b) in edges {
            if touched[a as usize] || touched[b as usize] || !mesh.can_collapse(a, b) {
                continue;
            }
            (touched[a as usize], touched[b as usize]) = (true, true);
            collapses.push(if mesh.valence(a) < mesh.valence(b) { mesh.collapse(a, b) } else { mesh.collapse(b, a) });
            if collapses.len() - before > count / 6 {
                break;
            }
        }
        if collapses.len() == before {
            return None;
        }
    }
}

fn tetrahedron(mesh: &Collapsible, point_count: usize) -> Option<Vec<DVec3>> {
    let [a, b, c] = mesh.faces[mesh.live_faces().next()?];
    let mut positions = vec![DVec3::NEG_ONE.normalize(); point_count];
    for (point, position) in [(a, [-1.0, 1.0, 1.0]), (b, [1.0, -1.0, 1.0]), (c, [1.0, 1.0, -1.0])] {
        positions[point as usize] = DVec3::from(position).normalize();
    }
    Some(positions)
}

/// The shape that a triangle would like to have.
#[derive(Clone, Copy, Default)]
struct Rest {
    /// Half the cotangent of each corner.
    weights: [f64; 3],
    area: f64,
}

impl Rest {
    /// Slivers and specks are taken to be a little fatter than they are, so that they get room on the sphere.
    fn of([a, b, c]: [DVec3; 3], least_area: f64) -> Self {
        let squares = [b.distance_squared(c), c.distance_squared(a), a.distance_squared(b)];
        let padding = 1e-3 * squares.iter().sum::<f64>() + least_area;
        let [x, y, z] = squares.map(|square| square + padding);
        let four_areas = (2.0 * (x * y + y * z + z * x) - x * x - y * y - z * z).sqrt();
        let weights = [y + z - x, z + x - y, x + y - z].map(|excess| excess / (2.0 * four_areas));
        Self { weights, area: area_vector([a, b, c]).length() + least_area }
    }
}

struct Map<'a> {
    points: &'a [DVec3],
    mesh: Collapsible,
    positions: Vec<DVec3>,
    rest: Vec<Rest>,
    least_area: f64,
    /// From area on the shape to area on the sphere.
    scale: f64,
    wedges: Vec<Wedge>,
}

impl Map<'_> {
    fn corners(&self, face: usize, of: &[DVec3]) -> [DVec3; 3] {
        self.mesh.faces[face].map(|point| of[point as usize])
    }

    fn relax_all(&mut self) {
        let faces: Vec<_> = self.mesh.live_faces().collect();
        let total = |of| faces.iter().map(|&face| area_vector(self.corners(face, of)).length()).sum::<f64>();
        let (on_shape, on_sphere) = (total(self.points).max(1e-60), total(&self.positions));
        (self.least_area, self.scale) = (0.03 * on_shape / faces.len() as f64, on_sphere / (1.03 * on_shape));
        for face in faces {
            self.rest[face] = Rest::of(self.corners(face, self.points), self.least_area);
        }
        // Coarse stages are cheap, and settle the layout that the fine ones only polish.
        let points: Vec<_> = self.mesh.points().collect();
        for _ in 0..(10_000 / points.len()).clamp(8, 40) {
            points.iter().for_each(|&point| self.relax(point, 1));
        }
    }

    /// Lowers the symmetric Dirichlet energy, which evens out both area and angle.
    fn relax(&mut self, point: u32, steps: usize) {
        self.gather(point);
        let position = &mut self.positions[point as usize];
        for _ in 0..steps {
            *position = relax::step(&self.wedges, *position, position.any_orthonormal_pair().into(), DVec3::normalize);
        }
    }

    fn gather(&mut self, point: u32) {
        self.wedges.clear();
        self.wedges.extend(self.mesh.fan(point).map(|(face, others)| {
            let Rest { weights: [x, y, z], area } = self.rest[face];
            let [a, b, _] = self.mesh.faces[face];
            let weights = if a == point {
                [x, y, z]
            } else if b == point {
                [y, z, x]
            } else {
                [z, x, y]
            };
            let others = others.map(|other| self.positions[other as usize]);
            Wedge { others, up: others[0], weights, stretch: 1.0, squash: (area * self.scale).powi(2) }
        }));
    }

    fn restore(&mut self, collapse: Collapse) -> Option<()> {
        let Collapse { point, into, .. } = collapse;
        self.mesh.restore(collapse);
        // Close to its twin, only the two triangles that they share can fold, and `way` opens both.
        let (twin, mut way, mut reach) = (self.positions[into as usize], DVec3::ZERO, 0.0);
        for (face, others) in self.mesh.fan(point) {
            self.rest[face] = Rest::of(self.corners(face, self.points), self.least_area);
            let [b, c] = others.map(|other| self.positions[other as usize]);
            reach = twin.distance(b).max(reach);
            if others.contains(&into) {
                way += b.cross(c - b).normalize();
            }
        }
        self.gather(point);
        let way = way.try_normalize()? * reach;
        let mut positions = (1..50).map(|halvings| (twin + way * 0.5_f64.powi(halvings)).normalize());
        let sees_ring = |&position: &DVec3| self.wedges.iter().all(|wedge| wedge.area(position) > 0.0);
        // Half as far again stays off the rim of what is allowed.
        self.positions[point as usize] = positions.find(sees_ring)?.midpoint(twin).normalize();
        self.relax(point, 6);
        if self.mesh.valence(into) < 32 {
            self.relax(into, 2);
        }
        Some(())
    }
}
