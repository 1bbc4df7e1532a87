//! The names of an output's nodes, as each engine spells them.

use std::collections::{BTreeMap, HashMap, HashSet};

use rigbake_scene::Scene;

use crate::wording::listed;

/// A name after an engine has taken out what it cannot use.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Spelling {
    Three(String),
    Godot(String),
}

pub(super) fn spellings(name: &str) -> [Spelling; 2] {
    [Spelling::Three(in_three(name)), Spelling::Godot(in_godot(name))]
}

pub(super) fn in_three(name: &str) -> String {
    name.replace(char::is_whitespace, "_").replace(['[', ']', '.', ':', '/'], "")
}

pub(super) fn in_godot(name: &str) -> String {
    name.replace(['.', ':', '@', '/', '"', '%'], "_")
}

/// Hands out names that no engine confuses with any other in the scene.
pub(super) struct Names {
    /// The nodes that are written, in order.
    pub(super) written: Vec<usize>,
    /// Nodes before this are the loaded model's.
    pub(super) own_nodes: usize,
    /// What engines call unnamed nodes and the parts of meshes.
    pub(super) generated: HashSet<Spelling>,
    taken: HashSet<Spelling>,
    /// For each name, the last number that was tried after it.
    numbers: HashMap<String, usize>,
    /// For each node renamed since the last [`take_renamed`](Self::take_renamed), its name before.
    renamed: BTreeMap<usize, String>,
}

impl Names {
    pub(super) fn of(scene: &Scene, own_nodes: usize) -> Self {
        let indices = scene.export_indices();
        let written: Vec<_> = (0..scene.nodes.len()).filter(|&node| indices[node].is_some()).collect();
        let given = || written.iter().filter_map(|&node| scene.nodes[node].name.as_deref());
        let mut generated = HashSet::new();
        for (index, &node) in written.iter().enumerate() {
            if scene.nodes[node].name.as_ref().is_none_or(String::is_empty) {
                // In PlayCanvas, and in Bevy.
                generated.extend([format!("node_{index}"), format!("GltfNode{index}")].map(Spelling::Three));
            }
        }
        // three.js numbers each further use of a name, and never checks whether a node has the result.
        let mut uses: HashMap<String, (usize, bool)> = HashMap::new();
        given().for_each(|name| uses.entry(in_three(name)).or_default().0 += 1);
        for mesh in &scene.meshes {
            if let Some(name) = &mesh.name {
                let (count, has_parts) = uses.entry(in_three(name)).or_default();
                *count += mesh.primitives.len();
                *has_parts |= mesh.primitives.len() > 1;
            }
        }
        for (name, (count, _)) in uses.into_iter().filter(|(_, (_, has_parts))| *has_parts) {
            generated.extend((1..count).map(|number| Spelling::Three(format!("{name}_{number}"))));
        }
        let taken = given().flat_map(spellings).chain(generated.iter().cloned()).collect();
        Self { written, own_nodes, generated, taken, numbers: HashMap::new(), renamed: BTreeMap::new() }
    }

    /// Appends the next free number. Its leading zeros keep it apart from the numbers that engines append.
    pub(super) fn rename(&mut self, scene: &mut Scene, node: usize) {
        let old = self.renamed.entry(node).or_insert_with(|| scene.nodes[node].name.clone().unwrap_or_default());
        let stem = if old.is_empty() { "Node" } else { old };
        let number = self.numbers.entry(stem.into()).or_insert(1);
        let name = loop {
            *number += 1;
            let name = format!("{stem}_0{number:02}");
            if !spellings(&name).iter().any(|spelling| self.taken.contains(spelling)) {
                break name;
            }
        };
        self.taken.extend(spellings(&name));
        scene.nodes[node].name = Some(name);
    }

    /// The changes since the last call, in words.
    pub(super) fn take_renamed(&mut self, scene: &Scene) -> Option<String> {
        let renamed = std::mem::take(&mut self.renamed);
        let changes = renamed.iter().map(|(&node, old)| format!("{old:?} is written as {:?}", scene.node_label(node)));
        (!renamed.is_empty()).then(|| listed(changes))
    }
}
