//! Polygon meshes as triangles, with their skins and blend shapes.

use std::collections::HashMap;

use glam::Vec3;
use rigbake_scene::{Attribute, Attributes, Mesh, Primitive, Scene, Skin, limits};

use super::numbering::Numbering;
use super::vector;
use crate::ModelError;

/// FBX has no limit, but this is what every engine reads. The weakest of any more are dropped.
const INFLUENCES: usize = 4;

/// With `clips_only`, a mesh has its blend shapes' names and its skin's bind pose, and no vertices.
pub(super) fn add(
    file: &ufbx::Scene,
    numbering: &Numbering,
    scene: &mut Scene,
    clips_only: bool,
) -> Result<(), ModelError> {
    let mut known = HashMap::new();
    for node in &file.nodes {
        let Some((index, mesh)) = numbering.index(node.element.typed_id).zip(node.mesh.as_ref()) else { continue };
        if mesh.num_triangles == 0 {
            continue;
        }
        if mesh.num_vertices > limits::VERTICES {
            return Err(ModelError::past_limit("vertices in a mesh", limits::VERTICES, "Split the mesh."));
        }
        let materials: Vec<_> = node.materials.iter().map(|material| material.element.typed_id as usize).collect();
        let skin = mesh.skin_deformers.iter().find(|skin| skin.clusters.count > 0).map(|skin| &**skin);
        scene.nodes[index].mesh = Some(*known.entry((mesh.element.typed_id, materials.clone())).or_insert_with(|| {
            let parts = mesh.material_parts.iter().filter(|part| part.num_triangles > 0 && !clips_only);
            scene.meshes.push(Mesh {
                name: Some(node.element.name.to_string()),
                primitives: parts
                    .map(|part| primitive(mesh, part, skin, materials.get(part.index as usize).copied()))
                    .collect(),
                weights: blend_channels(mesh).map(|channel| channel.weight as f32).collect(),
                target_names: blend_channels(mesh).map(|channel| shape_name(mesh, channel).into()).collect(),
                source: None,
            });
            scene.meshes.len() - 1
        }));
        if let Some(skin) = skin {
            scene.nodes[index].skin = Some(scene.skins.len());
            scene.skins.push(read_skin(skin, numbering, index));
        }
    }
    Ok(())
}

/// The mesh's morph targets, in order.
pub(super) fn blend_channels(mesh: &ufbx::Mesh) -> impl Iterator<Item = &ufbx::BlendChannel> {
    mesh.blend_deformers.iter().flat_map(|deformer| &deformer.channels).filter(|channel| channel.target_shape.is_some())
}

/// Maya writes its deformer's name first, as in `blendShape1.Smile`. Any other dot belongs to the name, as in `Smile.L`.
fn shape_name<'a>(mesh: &ufbx::Mesh, channel: &'a ufbx::BlendChannel) -> &'a str {
    let name: &str = &channel.element.name;
    let after = |prefix: &str| name.strip_prefix(prefix)?.strip_prefix('.');
    mesh.blend_deformers.iter().find_map(|deformer| after(&deformer.element.name)).unwrap_or(name)
}

fn read_skin(skin: &ufbx::SkinDeformer, numbering: &Numbering, mesh_node: usize) -> Skin {
    let joints = skin.clusters.iter().map(|cluster| {
        cluster.bone_node.as_ref().and_then(|bone| numbering.index(bone.element.typed_id)).unwrap_or(mesh_node)
    });
    let binds = skin.clusters.iter().flat_map(|cluster| {
        let m = &cluster.geometry_to_bone;
        [m.m00, m.m10, m.m20, 0.0, m.m01, m.m11, m.m21, 0.0, m.m02, m.m12, m.m22, 0.0, m.m03, m.m13, m.m23, 1.0]
    });
    Skin { name: None, joints: joints.collect(), inverse_binds: Some(binds.map(|entry| entry as f32).collect()) }
}

fn primitive(
    mesh: &ufbx::Mesh,
    part: &ufbx::MeshPart,
    skin: Option<&ufbx::SkinDeformer>,
    material: Option<usize>,
) -> Primitive {
    let normal = |corner: usize| vector(mesh.vertex_normal[corner]).as_vec3().normalize_or(Vec3::Y);
    // glTF's images start at the top, and FBX's at the bottom.
    let uv = |corner: usize| {
        mesh.vertex_uv.exists.then(|| [mesh.vertex_uv[corner].x as f32, 1.0 - mesh.vertex_uv[corner].y as f32])
    };
    // FBX gives normals and texture coordinates for each corner of each face. Equal corners become one vertex.
    let (mut corners, mut indices, mut vertex_of, mut triangles) = (Vec::new(), Vec::new(), HashMap::new(), Vec::new());
    for &face in &part.face_indices {
        let count = ufbx::triangulate_face_vec(&mut triangles, mesh, mesh.faces[face as usize]) as usize;
        for corner in triangles[..3 * count].iter().map(|&corner| corner as usize) {
            let key = (
                mesh.vertex_indices[corner],
                normal(corner).to_array().map(f32::to_bits),
                uv(corner).map(|uv| uv.map(f32::to_bits)),
            );
            indices.push(*vertex_of.entry(key).or_insert_with(|| {
                corners.push(corner);
                corners.len() as u32 - 1
            }));
        }
    }
    let points = || corners.iter().map(|&corner| mesh.vertex_indices[corner] as usize);
    let vectors = |values: &mut dyn Iterator<Item = Vec3>| Attribute::from_vectors(&values.collect::<Vec<_>>());
    let mut attributes = Attributes::from([
        ("POSITION".into(), vectors(&mut points().map(|point| vector(mesh.vertices[point]).as_vec3()))),
        ("NORMAL".into(), vectors(&mut corners.iter().map(|&corner| normal(corner)))),
    ]);
    if mesh.vertex_uv.exists {
        attributes.insert(
            "TEXCOORD_0".into(),
            Attribute { width: 2, values: corners.iter().filter_map(|&corner| uv(corner)).flatten().collect() },
        );
    }
    if let Some(skin) = skin {
        let (joints, weights): (Vec<_>, Vec<_>) = points().flat_map(|point| influences(skin, point)).unzip();
        attributes.insert("JOINTS_0".into(), Attribute { width: INFLUENCES, values: joints.into() });
        attributes.insert("WEIGHTS_0".into(), Attribute { width: INFLUENCES, values: weights.into() });
    }
    let targets = blend_channels(mesh).filter_map(|channel| channel.target_shape.as_ref()).map(|shape| {
        let mut offsets = points().map(|point| vector(ufbx::get_blend_shape_vertex_offset(shape, point)).as_vec3());
        Attributes::from([("POSITION".into(), vectors(&mut offsets))])
    });
    Primitive {
        targets: targets.collect(),
        attributes,
        indices: Some(indices.into()),
        material,
        ..Primitive::default()
    }
}

/// Joints and weights that sum to 1. ufbx lists the strongest first. A point with none follows the first joint.
fn influences(skin: &ufbx::SkinDeformer, point: usize) -> [(f32, f32); INFLUENCES] {
    let listed = skin.vertices.get(point).map_or(&[][..], |vertex| {
        &skin.weights.as_ref()[vertex.weight_begin as usize..][..vertex.num_weights as usize]
    });
    let strongest = || listed.iter().filter(|it| it.weight > 0.0).take(INFLUENCES);
    let total: f64 = strongest().map(|it| it.weight).sum();
    let mut influences = [(0.0, 1.0), (0.0, 0.0), (0.0, 0.0), (0.0, 0.0)];
    for (slot, it) in influences.iter_mut().zip(strongest()) {
        *slot = (it.cluster_index as f32, (it.weight / total) as f32);
    }
    influences
}
