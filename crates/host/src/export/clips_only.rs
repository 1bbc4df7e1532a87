//! A scene with its skeleton and clips alone, to be played on the whole model.

use std::collections::BTreeSet;

use glam::Vec3;
use rigbake_scene::{Attribute, Attributes, Mesh, Primitive, Scene, Target};

/// glTF allows weights only on a node with a mesh, so one whose weights are animated keeps a stand-in.
pub(super) fn without_meshes(whole: &Scene) -> Scene {
    let mut scene = whole.clone();
    // A mesh that a pointer or an unknown extension may name keeps its index, but needs no vertices for that.
    scene.meshes = whole.meshes.iter().map(|mesh| stand_in(mesh, false)).collect();
    let channels = || whole.clips.iter().flat_map(|clip| &clip.channels);
    let morphed: BTreeSet<_> =
        channels().filter(|it| matches!(it.target, Target::Weights(_))).filter_map(|it| it.target.node()).collect();
    let mut stand_ins = std::collections::BTreeMap::new();
    for (index, node) in scene.nodes.iter_mut().enumerate() {
        match node.mesh.filter(|_| morphed.contains(&index)) {
            Some(mesh) => {
                node.mesh = Some(*stand_ins.entry((mesh, node.skin.is_some())).or_insert_with(|| {
                    scene.meshes.push(stand_in(&whole.meshes[mesh], node.skin.is_some()));
                    scene.meshes.len() - 1
                }));
            }
            None => (node.mesh, node.skin, node.weights) = (None, None, None),
        }
    }
    scene
}

/// One triangle of no size for each primitive, with the same names. Engines make the same tracks for it as for the mesh.
fn stand_in(mesh: &Mesh, is_skinned: bool) -> Mesh {
    let positions = Attributes::from([("POSITION".into(), Attribute::from_vectors(&[Vec3::ZERO; 3]))]);
    let mut triangle = Primitive {
        attributes: positions.clone(),
        targets: vec![positions; mesh.weights.len()],
        ..Primitive::default()
    };
    if is_skinned {
        for (name, row) in [("JOINTS_0", [0.0; 4]), ("WEIGHTS_0", [1.0, 0.0, 0.0, 0.0])] {
            triangle.attributes.insert(name.into(), Attribute { width: 4, values: row.repeat(3).into() });
        }
    }
    Mesh { primitives: vec![triangle; mesh.primitives.len()], source: None, ..mesh.clone() }
}

/// What would keep the clips from playing on the model that was loaded.
pub(super) fn notes(original: &Scene, baked: &Scene) -> Vec<String> {
    let targets = || baked.clips.iter().flat_map(|clip| &clip.channels).map(|channel| &channel.target);
    let is_changed = |target: &&Target| {
        let Some(node) = target.node() else { return false };
        let (Some(old), new) = (original.nodes.get(node), &baked.nodes[node]) else { return true };
        let has_new_targets =
            matches!(target, Target::Weights(_)) && original.rest_weights(node).len() != baked.rest_weights(node).len();
        has_new_targets || (&old.name, old.parent) != (&new.name, new.parent)
    };
    let changed =
        targets().find(is_changed).filter(|_| !original.nodes.is_empty()).and_then(Target::node).map(|node| {
            let label = baked.node_label(node);
            format!(
                "the clips move {label:?}, which the bake added or changed, so play them on a bake of the whole model"
            )
        });
    let unnamed =
        targets().filter_map(Target::node).find(|&node| baked.nodes[node].name.as_deref().is_none_or(str::is_empty));
    let unnamed = unnamed.map(|node| {
        format!("engines match clips to a model by name, and node {node} has none; node:rename gives it one")
    });
    changed.into_iter().chain(unnamed).collect()
}
