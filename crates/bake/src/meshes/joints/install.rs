//! Puts fitted joints in a scene, and their weights on its mesh.

use std::collections::HashSet;

use glam::{DAffine3, DVec3, Mat4};
use rigbake_math::Trs;
use rigbake_scene::{Attribute, Node, NodeId, Scene, Skin};

use super::fitted::FittedJoints;
use super::weights::{INFLUENCES, Weights};

/// A fitted joint that some vertex uses.
pub(in crate::meshes) struct NewJoint {
    /// Its index in the fit's skeleton.
    pub(super) joint: usize,
    pub(super) node: NodeId,
    pub(super) parent: NodeId,
    /// Where it is at rest, in its parent's space.
    pub(super) center: DVec3,
    /// In the same space, how far a turn of one radian can move a vertex, whatever other joints it has.
    pub(super) radius: f64,
}

pub(in crate::meshes) fn add_joints(scene: &mut Scene, fitted: &FittedJoints) -> Vec<NewJoint> {
    let (input, skeleton) = (&fitted.input, &fitted.found.solver.skeleton);
    let mesh_node = input.stack.node();
    let mut members = vec![Vec::new(); skeleton.len()];
    for (point, weights) in input.surface.points.iter().zip(&fitted.found.weights) {
        weights.pairs().for_each(|(joint, weight)| members[joint].push((*point, f64::from(weight))));
    }
    let mut skin = input.skin.cloned().unwrap_or(Skin { name: scene.nodes[mesh_node].name.clone(), ..Skin::default() });
    let mut binds: Vec<_> = (0..skin.joints.len()).map(|joint| skin.inverse_bind(joint)).collect();
    let taken: HashSet<_> = scene.nodes.iter().filter_map(|node| node.name.clone()).collect();
    let stem = scene.nodes[mesh_node].name.clone().unwrap_or_else(|| "mesh".into());
    let mut names = (0_usize..).map(|number| format!("{stem}_joint_{number}")).filter(|name| !taken.contains(name));

    let (mut slots, mut added): (Vec<_>, _) = ((0..skeleton.len()).collect(), Vec::new());
    for (joint, members) in members.iter().enumerate().skip(skeleton.own_joints).filter(|(_, it)| !it.is_empty()) {
        let (parent, bind) = input.carriers[skeleton.carrier_of[joint]];
        let members = || members.iter().map(|(point, weight)| (bind.transform_point3(point.as_dvec3()), *weight));
        let total: f64 = members().map(|(_, weight)| weight).sum();
        let center = members().map(|(point, weight)| point * (weight / total)).sum::<DVec3>().as_vec3().as_dvec3();
        let radius = members().map(|(point, _)| point.distance(center)).fold(0.0, f64::max);
        added.push(NewJoint {
            joint,
            node: NodeId::new(scene.nodes.len()),
            parent: NodeId::new(parent),
            center,
            radius,
        });
        slots[joint] = skin.joints.len();
        skin.joints.push(scene.nodes.len());
        binds.push(DAffine3::from_translation(-center) * bind);
        let rest = Trs { translation: center, ..Trs::IDENTITY };
        scene.nodes.push(Node { name: names.next(), parent: Some(parent), rest, ..Node::default() });
    }
    skin.inverse_binds = Some(binds.iter().flat_map(|bind| Mat4::from(bind.as_affine3a()).to_cols_array()).collect());
    let is_own = |skin: &usize| scene.nodes.iter().filter(|node| node.skin == Some(*skin)).count() == 1;
    if let Some(own) = scene.nodes[mesh_node].skin.filter(is_own) {
        scene.skins[own] = skin;
    } else {
        scene.nodes[mesh_node].skin = Some(scene.skins.len());
        scene.skins.push(skin);
    }
    set_weights(scene, fitted, &slots);
    added
}

/// `slots` has each fitted joint's index in the skin.
fn set_weights(scene: &mut Scene, fitted: &FittedJoints, slots: &[usize]) {
    let Some(mesh) = scene.own_mesh(fitted.input.stack.node()) else { return };
    let mut first = 0;
    for primitive in scene.meshes[mesh].primitives.iter_mut().filter(|primitive| !primitive.positions().is_empty()) {
        let vertices = first..first + primitive.positions().len();
        first = vertices.end;
        let pairs = vertices.flat_map(|vertex| {
            let weights = fitted.weights(vertex);
            let total: f32 = weights.pairs().map(|(_, weight)| weight).sum();
            Weights::of(weights.pairs().map(|(joint, weight)| (slots[joint] as u32, weight / total))).0
        });
        let (joints, weights): (Vec<_>, Vec<_>) = pairs.map(|(joint, weight)| (joint as f32, weight)).unzip();
        primitive.attributes.retain(|name, _| !name.starts_with("JOINTS_") && !name.starts_with("WEIGHTS_"));
        for (name, values) in [("JOINTS_0", joints), ("WEIGHTS_0", weights)] {
            primitive.attributes.insert(name.into(), Attribute { width: INFLUENCES, values: values.into() });
        }
    }
}
