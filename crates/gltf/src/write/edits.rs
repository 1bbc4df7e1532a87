//! Changes to a file that a scene has no place for.

use std::collections::{BTreeMap, BTreeSet};

use rigbake_scene::Node;
use serde_json::Value;

use crate::Document;
use crate::json::Json;
use crate::json::patch::{member, merge_extras};

/// Nodes and clips are given by their indices in the scene that is written.
#[doc(hidden)]
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Edits {
    /// Objects to merge into the extras of nodes.
    pub node_extras: BTreeMap<usize, Value>,
    /// Objects to merge into the extras of clips.
    pub clip_extras: BTreeMap<usize, Value>,
    /// The nodes to leave out, each as it was while it had its mesh, skin, camera and light.
    pub removed: BTreeMap<usize, Node>,
    /// Whether to leave out every mesh, material and image that nothing uses, and not only those of removed nodes.
    pub drops_unused: bool,
}

impl Edits {
    /// What the removed nodes had in one of their fields.
    pub(super) fn released(&self, field: fn(&Node) -> Option<usize>) -> BTreeSet<usize> {
        self.removed.values().filter_map(field).collect()
    }
}

/// Merges objects member by member. Any other value replaces the one that was there.
#[doc(hidden)]
pub fn merge_json(into: &mut Value, new: &Value) {
    match new {
        Value::Object(members) if into.is_object() => {
            members.iter().for_each(|(key, it)| merge_json(member(into, key), it))
        }
        _ => *into = new.clone(),
    }
}

pub(super) fn add_extras(holder: &mut Value, new: &Value) {
    let extras = member(holder, "extras");
    // Extras that are not an object have no room for members, so they move down a level.
    let displaced = if extras.is_object() { Value::Null } else { extras.take() };
    merge_json(extras, new);
    merge_extras(holder, [displaced]);
}

impl Document {
    /// The nodes that take a node's place at a distance, by MSFT_lod.
    #[doc(hidden)]
    pub fn levels_of_detail(&self, node: usize) -> impl Iterator<Item = usize> {
        self.json["nodes"][node]["extensions"]["MSFT_lod"]["ids"].items().iter().filter_map(|id| id.unsigned().ok())
    }

    /// The extras of one of the scene's clips, given its `source`.
    #[doc(hidden)]
    pub fn clip_extras(&self, source: usize) -> &Value {
        &self.json["animations"][source]["extras"]
    }
}
