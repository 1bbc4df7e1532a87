//! Loop subdivision, applied to the welded surface so that seams stay closed.

use std::f64::consts::TAU;

use glam::{DVec3, Vec3};

use super::split::{Split, edge};
use crate::{Attribute, Attributes, Mesh, Primitive, Surface};

/// Moves the vertices of `finer`, the midpoint subdivision of `coarse`, and its morph targets with them.
pub(super) fn round(coarse: &Mesh, splits: &[Split], finer: &mut [Primitive]) {
    let positions = gather(coarse, |primitive| Some(&primitive.attributes));
    let rounded = Stencils::new(Surface::weld(coarse)).apply(coarse, splits, &positions);
    for (primitive, positions) in finer.iter_mut().zip(rounded).filter(|(_, positions)| !positions.is_empty()) {
        primitive.attributes.insert("POSITION".into(), Attribute::from_vectors(&positions));
    }
    if coarse.weights.is_empty() {
        return;
    }
    let (surface, targets) = weld_targets(coarse);
    let stencils = Stencils::new(surface);
    for (target, offsets) in targets.iter().enumerate() {
        for (primitive, offsets) in finer.iter_mut().zip(stencils.apply(coarse, splits, offsets)) {
            if offsets.iter().any(|offset| *offset != Vec3::ZERO) {
                primitive.targets[target].insert("POSITION".into(), Attribute::from_vectors(&offsets));
            }
        }
    }
}

/// Gives the rounded surface its own normals, since the old ones describe a shape that has gone.
pub(super) fn shade(mesh: &mut Mesh) {
    let normals_of = |surface: &Surface, points: &[Vec3]| {
        let mut normals = Vec::new();
        surface.normals_at(points, &mut normals);
        surface.point_of.iter().map(|&point| normals[point as usize]).collect::<Vec<_>>()
    };
    let surface = Surface::weld(mesh);
    let smooth = normals_of(&surface, &surface.points);
    let (parted, mut turns) = if mesh.weights.is_empty() { Default::default() } else { weld_targets(mesh) };
    let at_rest = normals_of(&parted, &parted.points);
    for offsets in &mut turns {
        let moved = parted.points.iter().zip(&parted.vertex_of).map(|(point, &first)| point + offsets[first as usize]);
        let normals = normals_of(&parted, &moved.collect::<Vec<_>>());
        *offsets = normals.iter().zip(&at_rest).map(|(now, rest)| now - rest).collect();
    }
    let mut end = 0;
    for primitive in &mut mesh.primitives {
        let range = end..end + primitive.positions().len();
        end = range.end;
        let Some(old) = primitive.normals().filter(|_| !primitive.triangles().is_empty()) else { continue };
        // The two sides of a sheet weld into one, whose normal can suit only one of them.
        let choose = |(new, old): (&Vec3, &Vec3)| if new.dot(*old) > 0.0 { *new } else { *old };
        let normals: Vec<_> = smooth[range.clone()].iter().zip(old).map(choose).collect();
        if let Some(tangents) = primitive.attributes.get_mut("TANGENT").filter(|it| it.width >= 3) {
            let mut values = tangents.values.to_vec();
            for (row, normal) in values.chunks_exact_mut(tangents.width).zip(&normals) {
                let across = Vec3::from_slice(row).reject_from_normalized(*normal);
                across.normalize_or(normal.normalize_or(Vec3::Y).any_orthonormal_vector()).write_to_slice(row);
            }
            tangents.values = values.into();
        }
        primitive.attributes.insert("NORMAL".into(), Attribute::from_vectors(&normals));
        for (target, turns) in primitive.targets.iter_mut().zip(&turns) {
            target.entry("NORMAL".into()).and_modify(|it| *it = Attribute::from_vectors(&turns[range.clone()]));
        }
    }
}

/// A `POSITION` for each vertex of the mesh; zero where there is none.
fn gather(mesh: &Mesh, set: impl Fn(&Primitive) -> Option<&Attributes>) -> Vec<Vec3> {
    let all = mesh.primitives.iter().flat_map(|primitive| {
        let vectors = set(primitive).and_then(|set| set.get("POSITION")?.vectors());
        (0..primitive.positions().len()).map(move |vertex| vectors.map_or(Vec3::ZERO, |vectors| vectors[vertex]))
    });
    all.collect()
}

/// Each target's offsets, and a surface in which vertices that a target parts, such as lips, stay apart.
fn weld_targets(mesh: &Mesh) -> (Surface, Vec<Vec<Vec3>>) {
    let targets: Vec<_> = (0..mesh.weights.len()).map(|target| gather(mesh, |it| it.targets.get(target))).collect();
    let agree = |a: usize, b: usize| targets.iter().all(|it| it[a].distance(it[b]) <= 1e-4 * it[a].length());
    (Surface::weld_where(mesh, agree), targets)
}

struct Stencils {
    surface: Surface,
    /// Each side of each triangle with the point across from it, in order.
    sides: Vec<([u32; 2], u32)>,
    neighbours: Vec<Vec<u32>>,
    /// For each point, its neighbours along edges that do not have exactly two triangles.
    borders: Vec<Vec<u32>>,
}

impl Stencils {
    fn new(surface: Surface) -> Self {
        let sides = surface.triangles.iter().flat_map(|&[a, b, c]| [(edge(a, b), c), (edge(b, c), a), (edge(c, a), b)]);
        let mut sides: Vec<_> = sides.collect();
        sides.sort_unstable();
        sides.dedup();
        let mut borders = vec![Vec::new(); surface.points.len()];
        for shared in sides.chunk_by(|a, b| a.0 == b.0).filter(|shared| shared.len() != 2) {
            let [a, b] = shared[0].0;
            borders[a as usize].push(b);
            borders[b as usize].push(a);
        }
        Self { neighbours: surface.neighbours(), surface, sides, borders }
    }

    /// From a value for each vertex of the mesh, those of each finer primitive; none for lines and points.
    fn apply(&self, mesh: &Mesh, splits: &[Split], values: &[Vec3]) -> Vec<Vec<Vec3>> {
        let value = |point: u32| values[self.surface.vertex_of[point as usize] as usize].as_dvec3();
        let mut end = 0;
        let primitives = mesh.primitives.iter().zip(splits).map(|(primitive, split)| {
            let points = &self.surface.point_of[end..][..primitive.positions().len()];
            end += points.len();
            let old = points.iter().filter(|_| !split.triangles.is_empty()).map(|&point| self.at_point(point, value));
            let new = split.edges.iter().map(|&[a, b]| self.at_edge(points[a as usize], points[b as usize], value));
            old.chain(new).map(|value| value.as_vec3()).collect()
        });
        primitives.collect()
    }

    fn at_point(&self, point: u32, value: impl Fn(u32) -> DVec3) -> DVec3 {
        let ring = &self.neighbours[point as usize];
        match self.borders[point as usize][..] {
            [] if !ring.is_empty() => {
                let count = ring.len() as f64;
                let ring_weight = 0.625 - (0.375 + 0.25 * (TAU / count).cos()).powi(2);
                value(point).lerp(ring.iter().map(|&other| value(other)).sum::<DVec3>() / count, ring_weight)
            }
            [a, b] => 0.75 * value(point) + 0.125 * (value(a) + value(b)),
            _ => value(point),
        }
    }

    fn at_edge(&self, a: u32, b: u32, value: impl Fn(u32) -> DVec3) -> DVec3 {
        if a == b {
            return self.at_point(a, value);
        }
        let [start, end] = [false, true]
            .map(|past| self.sides.partition_point(|(side, _)| *side < edge(a, b) || (past && *side == edge(a, b))));
        match self.sides[start..end] {
            [(_, c), (_, d)] => 0.375 * (value(a) + value(b)) + 0.125 * (value(c) + value(d)),
            _ => 0.5 * (value(a) + value(b)),
        }
    }
}
