//! The "match" method: pairs vertex with vertex, for meshes with one topology.

use rigbake_scene::{Attributes, Mesh, Surface};

use super::assembly::{assemble, offsets};
use super::correspondence::{Correspondence, Face};
use super::{Flaw, ShapeError, Side};

/// The source with one more target in each primitive.
pub(super) fn morph(meshes: [&Mesh; 2], surfaces: [&Surface; 2]) -> Result<Mesh, ShapeError> {
    let (vertices, triangles) = (meshes.map(Mesh::vertex_count), meshes.map(Mesh::triangles));
    let is_same = vertices[0] == vertices[1] && triangles[0] == triangles[1];
    let [from, to] = surfaces;
    let is_same_welded = from.points.len() == to.points.len() && from.triangles == to.triangles;
    let has_normals = meshes.map(|mesh| mesh.primitives.iter().all(|primitive| primitive.normals().is_some()));
    // Where only one is shaded flat, vertices have to be split.
    if is_same && (has_normals[0] == has_normals[1] || !is_same_welded) {
        return Ok(in_place(meshes, to));
    }
    if !is_same_welded {
        let flaw = Flaw::Mismatch { vertices, triangles: triangles.map(|triangles| triangles.len()) };
        return Err(ShapeError { side: Side::Target, flaw });
    }
    let points = from.points.iter().zip(&to.points).map(|(from, to)| [from.as_dvec3(), to.as_dvec3()]).collect();
    let faces = from.triangles.iter().zip(0..).map(|(&corners, index)| Face { corners, within: [Some(index); 2] });
    Ok(assemble(meshes, surfaces, &Correspondence { points, faces: faces.collect() }))
}

/// Keeps the source's vertices as they are.
fn in_place([source, target]: [&Mesh; 2], welded: &Surface) -> Mesh {
    let (mut positions, mut normals, mut smooth) = (Vec::new(), Vec::new(), Vec::new());
    welded.normals_at(&welded.points, &mut smooth);
    for primitive in &target.primitives {
        positions.extend_from_slice(primitive.positions());
        match primitive.normals() {
            Some(own) => normals.extend_from_slice(own),
            None => normals
                .extend(welded.point_of[normals.len()..positions.len()].iter().map(|&point| smooth[point as usize])),
        }
    }
    let (mut mesh, mut first) = (source.clone(), 0);
    for primitive in &mut mesh.primitives {
        let target: Attributes = offsets(primitive, &positions[first..], &normals[first..]);
        first += primitive.positions().len();
        primitive.targets.push(target);
    }
    mesh
}
