//! Turns a correspondence into a mesh that looks like the source, with a morph target that makes it the target.

mod surface_index;
mod vertex;

use std::collections::HashMap;

use glam::{Quat, Vec3};
use rigbake_scene::{Attribute, Attributes, Mesh, Mode, Primitive, Surface};

use super::correspondence::Correspondence;
use surface_index::SurfaceIndex;

/// The source on the new triangles, with one more target in each primitive. Lines and points stay still.
pub(super) fn assemble(meshes: [&Mesh; 2], surfaces: [&Surface; 2], pairing: &Correspondence) -> Mesh {
    let surface_indices @ [source, _] = &[0, 1].map(|end| SurfaceIndex::new(meshes[end], surfaces[end]));
    let mut builders: Vec<_> = meshes[0].primitives.iter().map(|_| Builder::default()).collect();
    let (mut anchors, mut row) = (vec![None; pairing.points.len()], Vec::new());
    for face in &pairing.faces {
        let ends = face.corners.map(|point| pairing.points[point as usize]);
        let [from, to] =
            [0, 1].map(|end| surface_indices[end].locate_face(ends.map(|pair| pair[end]), face.within[end]));
        for (corner, point) in face.corners.into_iter().enumerate() {
            let ([start, end], surface_point) = (ends[corner], &from[corner]);
            let anchor = anchors[point as usize].get_or_insert_with(|| {
                source.surface_point(face.within[0].unwrap_or_else(|| source.nearest(start)), start)
            });
            row.clear();
            vertex::write(source, start, surface_point, anchor, &mut row);
            let normals = [surface_point.normal, to[corner].normal].map(|normal| normal.as_vec3());
            builders[surface_point.primitive].add_corner(point, &row, normals, end.as_vec3());
        }
    }
    let primitives = builders.into_iter().zip(&meshes[0].primitives).filter_map(|(builder, old)| {
        if !builder.indices.is_empty() {
            return Some(builder.finish(old));
        }
        let mut still = old.triangles().is_empty().then(|| old.clone())?;
        still.targets.push(offsets(old, old.positions(), old.normals().unwrap_or_default()));
        Some(still)
    });
    Mesh { primitives: primitives.collect(), ..meshes[0].clone() }
}

/// The target that takes a primitive's vertices to these positions and normals.
pub(super) fn offsets(primitive: &Primitive, positions: &[Vec3], normals: &[Vec3]) -> Attributes {
    let change = |from: &[Vec3], to: &[Vec3]| {
        Attribute::from_vectors(&from.iter().zip(to).map(|(from, to)| to - from).collect::<Vec<_>>())
    };
    let mut target = Attributes::from([("POSITION".into(), change(primitive.positions(), positions))]);
    let Some(rest) = primitive.normals() else { return target };
    target.insert("NORMAL".into(), change(rest, normals));
    if let Some(tangents) = primitive.attributes.get("TANGENT").filter(|tangents| tangents.width == 4) {
        // A tangent turns as its normal does.
        let turns = rest.iter().zip(normals).enumerate().map(|(vertex, (from, to))| {
            let tangent = Vec3::from_slice(tangents.row(vertex));
            Quat::from_rotation_arc(from.normalize_or(Vec3::Y), to.normalize_or(Vec3::Y)) * tangent - tangent
        });
        target.insert("TANGENT".into(), Attribute::from_vectors(&turns.collect::<Vec<_>>()));
    }
    target
}

/// One primitive. Corners at a point share a vertex unless they differ at either end.
#[derive(Default)]
struct Builder {
    rows: Vec<f32>,
    /// At the source, and at the target.
    normals: [Vec<Vec3>; 2],
    goals: Vec<Vec3>,
    indices: Vec<u32>,
    vertices_at: HashMap<u32, Vec<usize>>,
}

impl Builder {
    fn add_corner(&mut self, point: u32, row: &[f32], normals: [Vec3; 2], goal: Vec3) {
        let known = self.vertices_at.entry(point).or_default();
        let same = known.iter().copied().find(|&vertex| {
            (0..2).all(|end| self.normals[end][vertex].abs_diff_eq(normals[end], 1e-3))
                && self.rows[vertex * row.len()..].iter().zip(row).all(|(a, b)| (a - b).abs() <= 1e-4)
        });
        let vertex = same.unwrap_or_else(|| {
            known.push(self.goals.len());
            self.rows.extend(row);
            self.normals.iter_mut().zip(normals).for_each(|(list, normal)| list.push(normal));
            self.goals.push(goal);
            self.goals.len() - 1
        });
        self.indices.push(vertex as u32);
    }

    fn finish(self, old: &Primitive) -> Primitive {
        let (mut attributes, targets) = vertex::columns(old, &self.rows, self.rows.len() / self.goals.len());
        attributes.insert("NORMAL".into(), Attribute::from_vectors(&self.normals[0]));
        let indices = Some(self.indices.into());
        let mut primitive = Primitive { attributes, indices, mode: Mode::Triangles, material: old.material, targets };
        primitive.targets.push(offsets(&primitive, &self.goals, &self.normals[1]));
        primitive
    }
}
