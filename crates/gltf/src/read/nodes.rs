//! Reads nodes and their rest transforms, and checks the hierarchy.

use glam::{DAffine3, DMat4, DQuat, DVec4};
use rigbake_math::Trs;
use rigbake_scene::{Hierarchy, Node, Scene, limits};
use serde_json::Value;

use super::context::Context;
use super::meshes;
use crate::error::TOO_LARGE_HELP;
use crate::extensions::{INSTANCING, LIGHTS};
use crate::json::{Checked, Json};

/// How far a matrix may be from its translation, rotation and scale, relative to that scale, by an exporter's rounding.
const SHEAR_TOLERANCE: f64 = 1e-4;

/// `scene` has its meshes and skins, and `joints_needed` is by mesh.
pub(super) fn read(root: &Value, scene: &Scene, joints_needed: &[usize], context: &mut Context) -> Checked<Vec<Node>> {
    let list = root.objects("nodes")?;
    if list.len() > limits::NODES {
        let problem = format!("there are {} nodes, and the limit is {}", list.len(), limits::NODES);
        return Err(root["nodes"].fault(problem).with_help(TOO_LARGE_HELP));
    }
    let mut nodes = Vec::with_capacity(list.len());
    for (index, json) in list.iter().enumerate() {
        let (mesh, skin) = (json.unsigned_at("mesh")?, json.unsigned_at("skin")?);
        if let Some((mesh, skin)) = mesh.zip(skin) {
            let (needed, joints) = (joints_needed[mesh], scene.skins[skin].joints.len());
            if needed > joints {
                return Err(json.fault(format!("mesh {mesh} uses joint {}, but skin {skin} has {joints}", needed - 1)));
            }
        }
        nodes.push(Node {
            name: json.name(),
            rest: rest(json, |problem| context.warn(format!("/nodes/{index} {problem}")))?,
            mesh,
            skin,
            camera: json.unsigned_at("camera")?,
            light: json["extensions"][LIGHTS].unsigned_at("light")?,
            weights: meshes::weights(json, mesh.map_or(0, |mesh| scene.meshes[mesh].weights.len()))?,
            has_instances: json.extension(INSTANCING).is_some(),
            ..Node::default()
        });
    }
    link(list, &mut nodes)?;
    Ok(nodes)
}

fn rest(json: &Value, mut warn: impl FnMut(&str)) -> Checked<Trs> {
    let stated = json.get("matrix").map(|matrix| matrix.numbers(16)).transpose()?;
    // Some exporters write an identity matrix beside the parts.
    if let Some(matrix) = stated.map(|numbers| DMat4::from_cols_slice(&numbers)).filter(|it| *it != DMat4::IDENTITY) {
        let affine = DAffine3::from_mat4(matrix);
        let rest = Trs::from_affine(&affine, &Trs::IDENTITY);
        if !rest.is_finite() || !rest.rotation.is_normalized() {
            return Err(json["matrix"].fault("it is not a translation, rotation and scale"));
        }
        if !rest.to_affine().matrix3.abs_diff_eq(affine.matrix3, SHEAR_TOLERANCE * rest.scale.abs().max_element()) {
            warn("has a sheared matrix, which glTF does not allow; the rig ignores the shear");
        }
        return Ok(rest);
    }
    let rotation = DVec4::from(json.vector_or("rotation", [0.0, 0.0, 0.0, 1.0])?);
    let rotation = match rotation.length() {
        // Left alone, so that what was written reads back to the last bit.
        length if (length - 1.0).abs() < 1e-15 => rotation,
        length if length > 1e-100 => rotation / length,
        _ => {
            warn("has a rotation of zero length, which is read as no rotation");
            DVec4::W
        }
    };
    Ok(Trs {
        translation: json.vector_or("translation", [0.0; 3])?.into(),
        rotation: DQuat::from_vec4(rotation),
        scale: json.vector_or("scale", [1.0; 3])?.into(),
    })
}

/// Sets each node's parent from the `children` lists, and checks that the result is a forest.
fn link(list: &[Value], nodes: &mut [Node]) -> Checked<()> {
    for (parent, json) in list.iter().enumerate() {
        for child in json.list("children")? {
            if let Some(other) = nodes[child.unsigned()?].parent.replace(parent) {
                return Err(child.fault(format!("node {child} is already a child of node {other}")));
            }
        }
    }
    let mut depths = vec![0; nodes.len()];
    let mut worlds = vec![DAffine3::IDENTITY; nodes.len()];
    for &node in Hierarchy::new(nodes).order() {
        let local = nodes[node].rest.to_affine();
        worlds[node] = nodes[node].parent.map_or(local, |parent| worlds[parent] * local);
        if !worlds[node].as_affine3a().is_finite() {
            return Err(list[node].fault("its transform into the world overflows single precision"));
        }
        depths[node] = nodes[node].parent.map_or(1, |parent| depths[parent] + 1);
        if depths[node] > limits::HIERARCHY_DEPTH {
            let problem = format!("the hierarchy is deeper than the limit of {}", limits::HIERARCHY_DEPTH);
            return Err(list[node].fault(problem).with_help(TOO_LARGE_HELP));
        }
    }
    let Some(unreached) = depths.iter().position(|depth| *depth == 0) else { return Ok(()) };
    // An unreached node is in a cycle or below one. Going up once for each node in the file ends inside the cycle.
    let member = (0..nodes.len()).fold(unreached, |node, _| nodes[node].parent.unwrap_or(node));
    Err(list[member].fault("the node is its own ancestor"))
}
