//! Tracks that Godot 4.6.0 takes for one another.
//!
//! It knows a track by the hash of its path, which is the XOR of the djb2 hashes of the names along it. Names that
//! differ in a last digit cancel: `Arm_2` to `Arm_5` give zero, so the paths to `Arm_1` and `Arm_5` are one.

use std::collections::{BTreeSet, HashMap, HashSet};

use rigbake_scene::{Hierarchy, Scene, Target};

use super::names::{Names, in_godot};
use crate::wording::listed;

/// Each round mends one collision along each branch, and a chain has about one in every four joints.
const MOST_ROUNDS: usize = 512;

/// Renames added nodes until no two tracks collide.
pub(super) fn separate(scene: &mut Scene, targets: &[Target], names: &mut Names, notes: &mut Vec<String>) {
    let tree = Tree::new(scene, names.written.clone(), targets);
    let mut collisions = tree.collisions(scene);
    for _ in 0..MOST_ROUNDS {
        let mut renamed = HashSet::new();
        for (first, second) in &collisions {
            let (first, second) = (tree.path(scene, *first), tree.path(scene, *second));
            // A name that is in both paths cancels, whatever it is.
            let apart = second.iter().filter(|node| !first.contains(node));
            let mut apart = apart.chain(first.iter().filter(|node| !second.contains(node)));
            if !apart.clone().any(|node| renamed.contains(node))
                && let Some(&node) = apart.find(|node| **node >= names.own_nodes)
            {
                names.rename(scene, node);
                renamed.insert(node);
            }
        }
        if renamed.is_empty() {
            break;
        }
        collisions = tree.collisions(scene);
    }
    let changes = names.take_renamed(scene);
    notes.extend(changes.map(|changes| format!("Godot 4.6.0 would give one node another's keys, so {changes}")));
    if !collisions.is_empty() {
        let pairs: BTreeSet<_> = collisions.iter().map(|(first, second)| (first.node, second.node)).collect();
        let pairs = pairs.into_iter().map(|(a, b)| format!("{:?} with {:?}", scene.node_label(a), scene.node_label(b)));
        let pairs = listed(pairs);
        notes.push(format!(
            "Godot 4.6.0 confuses the keys of {pairs}; use Godot 4.6.1 or later, or rename one in the model"
        ));
    }
}

fn djb2(name: &str) -> u32 {
    name.chars().fold(5381_u32, |hash, letter| hash.wrapping_mul(33).wrapping_add(letter.into()))
}

/// A node's transform, or one of its morph weights.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Track {
    node: usize,
    weight: Option<usize>,
}

/// The tree that Godot builds. Bones are not nodes there, but names within a `Skeleton3D`.
struct Tree {
    written: Vec<usize>,
    hierarchy: Hierarchy,
    /// For each bone, the topmost bone above it.
    top_bones: Vec<Option<usize>>,
    /// Parents first.
    tracks: Vec<Track>,
}

impl Tree {
    fn new(scene: &Scene, written: Vec<usize>, targets: &[Target]) -> Self {
        let hierarchy = Hierarchy::new(&scene.nodes);
        let mut is_bone = vec![false; scene.nodes.len()];
        for joints in scene.skins.iter().map(|skin| &skin.joints).filter(|joints| !joints.is_empty()) {
            // Whatever lies between a skin's joints is a bone too.
            let fork = scene.lineage(joints[0]).find(|&top| joints.iter().all(|&joint| hierarchy.contains(top, joint)));
            for &joint in joints {
                is_bone[joint] = true;
                scene.lineage(joint).take_while(|&node| Some(node) != fork).for_each(|node| is_bone[node] = true);
            }
        }
        let targets: BTreeSet<_> = targets.iter().collect();
        let (mut top_bones, mut tracks) = (vec![None; scene.nodes.len()], Vec::new());
        for &node in hierarchy.order() {
            if is_bone[node] {
                top_bones[node] = scene.nodes[node].parent.and_then(|parent| top_bones[parent]).or(Some(node));
            }
            let transform = [Target::Translation(node), Target::Rotation(node), Target::Scale(node)];
            if transform.iter().any(|it| targets.contains(it)) && (is_bone[node] || scene.nodes[node].skin.is_none()) {
                tracks.push(Track { node, weight: None });
            }
            if targets.contains(&Target::Weights(node)) {
                tracks.extend((0..scene.rest_weights(node).len()).map(|weight| Track { node, weight: Some(weight) }));
            }
        }
        Self { written, hierarchy, top_bones, tracks }
    }

    /// The node whose path comes before this one's name. A bone's path leaves out the bones above it.
    fn above(&self, scene: &Scene, node: usize) -> Option<usize> {
        scene.nodes[self.top_bones[node].unwrap_or(node)].parent
    }

    /// The topmost bone of the skeleton that Godot moves a track's skinned mesh into.
    fn skeleton(&self, scene: &Scene, track: Track) -> Option<usize> {
        let skin = track.weight.and(scene.nodes[track.node].skin)?;
        self.top_bones[*scene.skins[skin].joints.first()?]
    }

    /// The nodes whose names are in a track's path, from the last.
    fn path(&self, scene: &Scene, track: Track) -> Vec<usize> {
        let above = self.above(scene, self.skeleton(scene, track).unwrap_or(track.node));
        [track.node].into_iter().chain(std::iter::successors(above, |&node| self.above(scene, node))).collect()
    }

    /// Each track that has the hash of an earlier one, after that one.
    fn collisions(&self, scene: &Scene) -> Vec<(Track, Track)> {
        let (names, mut paths) = (self.name_hashes(scene), vec![0; scene.nodes.len()]);
        for &node in self.hierarchy.order() {
            let skeleton = self.top_bones[node].map_or(0, |_| djb2("Skeleton3D"));
            paths[node] = self.above(scene, node).map_or(0, |above| paths[above]) ^ skeleton ^ names[node];
        }
        let mut seen = HashMap::new();
        let collisions = self.tracks.iter().filter_map(|&track| {
            let node = track.node;
            let mut hash = self.skeleton(scene, track).map_or(paths[node], |top| paths[top] ^ names[top] ^ names[node]);
            if let Some((weight, mesh)) = track.weight.zip(scene.nodes[node].mesh) {
                let name = scene.meshes[mesh].target_names.get(weight);
                hash ^= name.map_or_else(|| djb2(&format!("morph_{weight}")), |name| djb2(name));
            }
            let first = *seen.entry((track.weight.is_some(), hash)).or_insert(track);
            // No node's name can part two weights of one mesh.
            (first.node != node).then_some((first, track))
        });
        collisions.collect()
    }

    /// For each node, the hash of the name that Godot gives it. It numbers twins from 2.
    fn name_hashes(&self, scene: &Scene) -> Vec<u32> {
        let (mut hashes, mut uses) = (vec![0; scene.nodes.len()], HashMap::new());
        for &index in &self.written {
            let (node, is_bone) = (&scene.nodes[index], self.top_bones[index].is_some());
            let name = match node.name.as_deref().filter(|name| !name.is_empty()) {
                Some(name) if is_bone => name.replace([':', '/'], "_"),
                Some(name) => in_godot(name),
                None if is_bone => "bone".into(),
                None if node.mesh.is_some() => "Mesh".into(),
                None if node.camera.is_some() => "Camera".into(),
                None => "Node".into(),
            };
            let count = uses.entry((is_bone, name.clone())).and_modify(|count| *count += 1).or_insert(1);
            let joiner = if is_bone { "_" } else { "" };
            hashes[index] = djb2(&if *count > 1 { format!("{name}{joiner}{count}") } else { name });
        }
        hashes
    }
}
