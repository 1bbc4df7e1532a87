//! Leaves out removed nodes, and whatever nothing uses once they are gone.
//!
//! An unknown extension may hold an index into any list, so nothing up to its largest such number may move.

use std::collections::BTreeSet;

use serde_json::Value;

use super::Edits;
use crate::extensions::{INSTANCING, LIGHTS, UnknownExtensions, listed};
use crate::json::Json;
use crate::json::patch::{remove_extension, set, set_list};
use crate::json::select::select_mut;
use crate::references::{self, renumber_list};

const LIGHT_LIST: &str = "/extensions/KHR_lights_punctual/lights";

/// Entries of VRM that have no meaning without their mesh, and the member of each that names it.
const NODE_BINDINGS: [&str; 2] =
    ["extensions/VRMC_vrm/firstPerson/meshAnnotations", "extensions/VRMC_vrm/expressions/*/*/morphTargetBinds"];
const MESH_BINDINGS: [&str; 2] =
    ["extensions/VRM/firstPerson/meshAnnotations", "extensions/VRM/blendShapeMaster/blendShapeGroups/*/binds"];

/// A removed node becomes null, like a locator. Gives a note for whatever had to stay.
pub(super) fn prune(root: &mut Value, edits: &Edits, unknown: &UnknownExtensions) -> Vec<String> {
    if edits.removed.is_empty() && !edits.drops_unused {
        return Vec::new();
    }
    let (extensions_before, mut notes) = (extension_names(root), Vec::new());
    drop_dead_bindings(root);
    if edits.drops_unused {
        drop_looks(root);
    }
    // Each list uses only those after it.
    let lists = [
        ("/meshes", edits.released(|node| node.mesh)),
        ("/skins", edits.released(|node| node.skin)),
        ("/cameras", edits.released(|node| node.camera)),
        (LIGHT_LIST, edits.released(|node| node.light)),
        ("/materials", references::used(root, "/materials")),
        ("/textures", references::used(root, "/textures")),
        ("/images", references::used(root, "/images")),
        ("/samplers", references::used(root, "/samplers")),
    ];
    for (list, once_used) in lists {
        let (count, used) = (root.pointer(list).map_or(0, |items| items.items().len()), references::used(root, list));
        // With no meshes, a skin is what tells an engine which nodes are bones.
        let is_candidate = |item: &usize| once_used.contains(item) || (edits.drops_unused && list != "/skins");
        let mut gone: BTreeSet<_> = (0..count).filter(|item| is_candidate(item) && !used.contains(item)).collect();
        let mut pinned = unknown.numbers.range(..count).next_back().copied();
        if edits.drops_unused {
            // The clips will play on the whole model, where these have their old indices.
            pinned = pinned.max(references::pointed_at(root, list).last().copied());
        }
        let movable = gone.split_off(&pinned.map_or(0, |pinned| pinned + 1));
        if !gone.is_empty() && !unknown.numbers.is_empty() {
            let noun = list.rsplit('/').next().unwrap_or(list);
            notes.push(format!(
                "{} unused {noun} stay, since {} may refer to them by index",
                gone.len(),
                holders(unknown)
            ));
        }
        remove_items(root, list, &movable);
    }
    notes.extend(remove_nodes(root, edits, unknown));
    let extensions_after = extension_names(root);
    for key in ["extensionsUsed", "extensionsRequired"] {
        let remaining =
            listed(root, key).filter(|name| !extensions_before.contains(*name) || extensions_after.contains(*name));
        let remaining = remaining.map(String::from).collect();
        set_list(root, key, remaining);
    }
    notes
}

fn holders(unknown: &UnknownExtensions) -> String {
    unknown.number_holders.iter().map(String::as_str).collect::<Vec<_>>().join(" or ")
}

/// What a file of clips alone has no use for, though something still names it.
fn drop_looks(root: &mut Value) {
    for node in select_mut(root, "nodes/*").into_iter().filter(|node| node["extensions"].get(INSTANCING).is_some()) {
        remove_extension(node, INSTANCING);
    }
    for (meta, thumbnail) in [("extensions/VRM/meta", "texture"), ("extensions/VRMC_vrm/meta", "thumbnailImage")] {
        select_mut(root, meta).into_iter().for_each(|meta| set(meta, thumbnail, Value::Null));
    }
}

fn drop_dead_bindings(root: &mut Value) {
    let meshes: Vec<_> = root["nodes"].items().iter().map(|node| node["mesh"].unsigned().ok()).collect();
    let mut retain = |paths: [&str; 2], key: &str, is_alive: &dyn Fn(usize) -> bool| {
        for path in paths {
            for entries in select_mut(root, path).into_iter().filter_map(Value::as_array_mut) {
                entries.retain(|entry| entry[key].unsigned().ok().is_none_or(is_alive));
            }
        }
    };
    retain(NODE_BINDINGS, "node", &|node| meshes.get(node).is_some_and(Option::is_some));
    retain(MESH_BINDINGS, "mesh", &|mesh| meshes.contains(&Some(mesh)));
    // VRM 1 allows no empty list.
    for (path, key) in NODE_BINDINGS.iter().filter_map(|path| path.rsplit_once('/')) {
        for holder in select_mut(root, path).into_iter().filter(|holder| holder[key].items().is_empty()) {
            set_list::<Value>(holder, key, Vec::new());
        }
    }
}

fn remove_items(root: &mut Value, list: &str, gone: &BTreeSet<usize>) {
    let Some((holder, key)) = list.rsplit_once('/').filter(|_| !gone.is_empty()) else { return };
    let remaining = |items: &Value| -> Vec<Value> {
        items
            .items()
            .iter()
            .enumerate()
            .filter(|(index, _)| !gone.contains(index))
            .map(|(_, item)| item.clone())
            .collect()
    };
    if let Some(holder) = root.pointer_mut(holder) {
        set_list(holder, key, remaining(&holder[key]));
    }
    // VRM 0 has an entry for each material, in their order.
    if let Some(entries) = root.pointer_mut("/extensions/VRM/materialProperties").filter(|_| list == "/materials") {
        *entries = remaining(entries).into();
    }
    if list == LIGHT_LIST && root.pointer(list).is_none() {
        remove_extension(root, LIGHTS);
    }
    let gone: Vec<_> = gone.iter().copied().collect();
    renumber_list(root, list, |index| index - gone.partition_point(|&item| item < index));
}

fn remove_nodes(root: &mut Value, edits: &Edits, unknown: &UnknownExtensions) -> Option<String> {
    let count = root["nodes"].items().len();
    let pinned = unknown.numbers.range(..count).next_back().copied();
    let unlist = |root: &mut Value, gone: &dyn Fn(usize) -> bool| {
        for (path, key) in [("nodes/*", "children"), ("scenes/*", "nodes")] {
            for holder in select_mut(root, path) {
                let listed = holder[key].items().iter().filter(|node| !node.unsigned().is_ok_and(gone));
                set_list(holder, key, listed.cloned().collect());
            }
        }
    };
    // What still names a removed node once the tree does not is an extension.
    let mut trial = root.clone();
    unlist(&mut trial, &|_| true);
    edits.removed.keys().for_each(|&node| trial["nodes"][node] = Value::Null);
    let named = references::used(&mut trial, "/nodes");
    let is_needed =
        |node: &&usize| !root["nodes"][**node].is_null() && (named.contains(node) || Some(**node) <= pinned);
    let needed: Vec<_> = edits.removed.keys().filter(is_needed).copied().collect();
    let lineage = |&node: &usize| std::iter::successors(Some(node), |node| edits.removed.get(node)?.parent);
    let kept: BTreeSet<_> = needed.iter().flat_map(lineage).collect();

    unlist(root, &|node| edits.removed.contains_key(&node) && !kept.contains(&node));
    for &node in edits.removed.keys() {
        match &mut root["nodes"][node] {
            Value::Object(members) if kept.contains(&node) => {
                members.retain(|key, _| key != "extensions" && key != "extras")
            }
            json => *json = Value::Null,
        }
    }
    let first = &edits.removed[needed.first()?];
    let users = if needed.iter().any(|node| named.contains(node)) { "an extension".into() } else { holders(unknown) };
    let others = if needed.len() > 1 { format!(" and of {} more", needed.len() - 1) } else { String::new() };
    let name = first.name.clone().unwrap_or_else(|| format!("#{}", needed[0]));
    Some(format!("an empty node stays in place of {name:?}{others}, since {users} may refer to it by index"))
}

/// The names of the extensions that stand anywhere in a value. The parser bounds the depth of this recursion.
fn extension_names(value: &Value) -> BTreeSet<String> {
    let own = value["extensions"].as_object().into_iter().flat_map(|extensions| extensions.keys().cloned());
    let members = value.as_object().into_iter().flatten().filter(|(key, _)| *key != "extras").map(|(_, member)| member);
    own.chain(members.chain(value.items()).flat_map(extension_names)).collect()
}
