//! Nodes, and the scenes and skins that list them.

use std::collections::HashSet;

use rigbake_scene::{Hierarchy, Node, NodeId, Scene, Skin};
use serde_json::{Value, json};

use super::pool::AccessorPool;
use super::{Written, each};
use crate::Document;
use crate::accessor::Usage;
use crate::extensions::LIGHTS;
use crate::json::Json;
use crate::json::patch::{self, patched, set, set_list, vector_unless};
use crate::references;

/// Returns each node's index in `root`, or `None` for a locator. Locators keep their slots until [`close_gaps`].
pub(super) fn write<'a>(
    root: &mut Value,
    document: &Document,
    scene: &'a Scene,
    pool: &mut AccessorPool<'a>,
) -> Written<Vec<Option<usize>>> {
    let (kept, source) = (&document.json, &document.scene);
    let parents = scene.nodes.iter().filter_map(|node| node.parent);
    let joints = scene.skins.iter().flat_map(|skin| skin.joints.iter().copied());
    let targets = scene.clips.iter().flat_map(|clip| &clip.channels).filter_map(|channel| channel.target.node());
    if let Some(node) = parents.chain(joints).chain(targets.clone()).find(|node| *node >= scene.nodes.len()) {
        return Err(format!("node {node} does not exist"));
    }
    let hierarchy = Hierarchy::new(&scene.nodes);
    if hierarchy.order().len() < scene.nodes.len() {
        return Err("a node is its own ancestor".into());
    }
    let exported: Vec<_> =
        scene.export_indices().iter().enumerate().map(|(node, index)| index.and(Some(node))).collect();
    if let Some(node) = exported[..own_nodes(document).len()].iter().position(Option::is_none) {
        return Err(format!("node {} is the model's own, and cannot become a locator", scene.node_label(node)));
    }
    let mut is_animated = vec![false; scene.nodes.len()];
    targets.for_each(|node| is_animated[node] = true);

    let mut nodes = vec![Value::Null; scene.nodes.len()];
    for (index, new) in scene.nodes.iter().enumerate().filter(|(index, _)| exported[*index].is_some()) {
        let (kept, old) = (&kept["nodes"][index], source.nodes.get(index));
        let targets = new.mesh.and_then(|mesh| scene.meshes.get(mesh)).map_or(0, |mesh| mesh.weights.len());
        if new.weights.as_ref().is_some_and(|weights| weights.len() != targets) {
            return Err(format!("node {} needs a weight for each of {targets} morph targets", scene.node_label(index)));
        }
        let json = node(kept, old, new, is_animated[index]);
        let mut json = json.map_err(|problem| format!("node {}: {problem}", scene.node_label(index)))?;
        let stayed = indices(&kept["children"]).filter(|child| scene.nodes[*child].parent == Some(index));
        let is_newcomer = |child: &usize| source.nodes.get(*child).is_none_or(|old| old.parent != Some(index));
        let children = stayed.chain(hierarchy.children(index).iter().copied().filter(is_newcomer));
        set_list(&mut json, "children", children.filter_map(|child| exported[child]).collect());
        nodes[index] = json;
    }
    set_list(root, "nodes", nodes);
    write_scenes(root, document, scene, &hierarchy, &exported);
    let skins = each("skin", &scene.skins, |index, new| {
        skin(&kept["skins"][index], source.skins.get(index), new, &hierarchy, &exported, pool)
    });
    set_list(root, "skins", skins?);
    Ok(exported)
}

/// Closes the gaps that locators and removed nodes leave.
pub(super) fn close_gaps(root: &mut Value) {
    let gaps: Vec<_> = (0..root["nodes"].items().len()).filter(|&node| root["nodes"][node].is_null()).collect();
    if !gaps.is_empty() {
        references::renumber_list(root, "/nodes", |node| node - gaps.partition_point(|&gap| gap < node));
    }
    if let Some(Value::Array(nodes)) = root.get_mut("nodes") {
        let kept = std::mem::take(nodes).into_iter().filter(|node| !node.is_null()).collect();
        set_list::<Value>(root, "nodes", kept);
    }
}

/// The nodes of the model that was loaded, without those imported into it.
fn own_nodes(document: &Document) -> &[Node] {
    &document.scene.nodes[..document.source_nodes()]
}

fn indices(list: &Value) -> impl Iterator<Item = usize> {
    list.items().iter().filter_map(|index| index.unsigned().ok())
}

fn node(kept: &Value, old: Option<&Node>, new: &Node, is_animated: bool) -> Written<Value> {
    let loses_matrix = kept.get("matrix").is_some() && (is_animated || old.is_some_and(|old| old.rest != new.rest));
    if old == Some(new) && !loses_matrix {
        return Ok(kept.clone());
    }
    let describe = |node: &Node| -> Written<Value> {
        Ok(json!({
            "name": node.name,
            "translation": vector_unless(node.rest.translation, [0.0; 3])?,
            "rotation": vector_unless(node.rest.rotation, [0.0, 0.0, 0.0, 1.0])?,
            "scale": vector_unless(node.rest.scale, [1.0; 3])?,
            "mesh": node.mesh,
            "skin": node.skin,
            "camera": node.camera,
            "weights": patch::weights(node.weights.as_deref().unwrap_or_default())?,
            "extensions": { LIGHTS: node.light.map(|light| json!({ "light": light })) },
        }))
    };
    let mut description = describe(new)?;
    let mut json = patched(kept, &old.map_or(Ok(Value::Null), describe)?, &description);
    if loses_matrix {
        for key in ["translation", "rotation", "scale", "matrix"] {
            set(&mut json, key, description[key].take());
        }
    }
    Ok(json)
}

/// Each node's topmost ancestor.
fn tops(nodes: &[Node], hierarchy: &Hierarchy) -> Vec<usize> {
    let mut tops = vec![0; nodes.len()];
    hierarchy.order().iter().for_each(|&node| tops[node] = nodes[node].parent.map_or(node, |parent| tops[parent]));
    tops
}

fn write_scenes(
    root: &mut Value,
    document: &Document,
    scene: &Scene,
    hierarchy: &Hierarchy,
    exported: &[Option<usize>],
) {
    let source = own_nodes(document);
    let is_shown = |node: usize| {
        document.imports.as_ref().is_none_or(|imports| !imports.hidden_roots.contains(&NodeId::new(node)))
    };
    let is_root = |node: usize| scene.nodes[node].parent.is_none() && exported[node].is_some() && is_shown(node);
    let was_root = |node: usize| source.get(node).is_some_and(|old| old.parent.is_none());
    let new_roots: Vec<_> = (source.len()..scene.nodes.len()).filter(|node| is_root(*node)).collect();
    let default = root["scene"].unsigned().unwrap_or(0);
    if root["scenes"].items().is_empty() {
        if !new_roots.is_empty() {
            let roots: Vec<_> =
                (0..scene.nodes.len()).filter(|node| is_root(*node)).map(|node| exported[node]).collect();
            set(root, "scene", 0);
            set(root, "scenes", json!([{ "nodes": roots }]));
        }
        return;
    }
    // When a node is put under a new root, each scene that showed the node must list that root.
    let (old_tops, new_tops) = (tops(source, &Hierarchy::new(source)), tops(&scene.nodes, hierarchy));
    let mut moves: Vec<_> = old_tops.into_iter().zip(new_tops).filter(|(_, new)| !was_root(*new)).collect();
    moves.sort_unstable();
    moves.dedup();
    for (index, json) in root["scenes"].as_array_mut().into_iter().flatten().enumerate() {
        let listed: Vec<_> = indices(&json["nodes"]).collect();
        let stayed = listed.iter().copied().filter(|node| is_root(*node) || !was_root(*node));
        let brought = listed.iter().flat_map(|&top| {
            let from_top = moves[moves.partition_point(|(old, _)| *old < top)..].iter();
            from_top.take_while(move |(old, _)| *old == top).map(|(_, new)| *new)
        });
        let added = new_roots.iter().copied().filter(|_| index == default);
        let mut seen = HashSet::new();
        let roots = stayed.chain(brought).chain(added).filter(|node| seen.insert(*node));
        set_list(json, "nodes", roots.filter_map(|node| exported[node]).collect());
    }
}

fn skin<'a>(
    kept: &Value,
    old: Option<&Skin>,
    new: &'a Skin,
    hierarchy: &Hierarchy,
    exported: &[Option<usize>],
    pool: &mut AccessorPool<'a>,
) -> Written<Value> {
    if new.joints.is_empty() || new.inverse_binds.as_ref().is_some_and(|it| it.len() != 16 * new.joints.len()) {
        return Err("it needs joints, and one inverse bind matrix for each".into());
    }
    let describe = |skin: &Skin| json!({ "name": skin.name, "joints": skin.joints.iter().map(|joint| exported[*joint]).collect::<Vec<_>>() });
    let mut json = patched(kept, &old.map_or(Value::Null, describe), &describe(new));
    if old.is_none_or(|old| old.inverse_binds != new.inverse_binds) {
        let matrices = new.inverse_binds.as_deref().map(|matrices| pool.floats(matrices, 16, Usage::InverseBinds));
        let matrices = matrices.transpose()?.map(|new| pool.with_extras(new, &kept["inverseBindMatrices"]));
        set(&mut json, "inverseBindMatrices", matrices);
    }
    // The skeleton is only a hint, but it must be above every joint.
    if kept["skeleton"].unsigned().is_ok_and(|top| !new.joints.iter().all(|joint| hierarchy.contains(top, *joint))) {
        set(&mut json, "skeleton", Value::Null);
    }
    Ok(json)
}
