//! Tells the bones of a body from the controls, props and end markers around them.

use crate::names::words;
use crate::skeleton::Skeleton;

/// Words that mark a node as a control or a helper, whatever else its name says.
const HELPER_WORDS: [&str; 22] = [
    "ik",
    "control",
    "ctrl",
    "ctl",
    "pole",
    "target",
    "effector",
    "mch",
    "org",
    "end",
    "nub",
    "leaf",
    "tip",
    "slot",
    "handslot",
    "socket",
    "footsteps",
    "twist",
    "roll",
    "prop",
    "weapon",
    "top",
];

pub(super) struct Bones<'a> {
    pub(super) skeleton: &'a Skeleton<'a>,
    /// For each node, the words of its name that are neither numbers nor its side, run together.
    pub(super) stems: Vec<String>,
    /// Whether each node may have a role.
    pub(super) is_bone: Vec<bool>,
    /// For each node, the length of the longest chain of bones below it.
    pub(super) reach: Vec<f64>,
    /// The next node on that chain.
    next: Vec<Option<usize>>,
}

impl<'a> Bones<'a> {
    pub(super) fn new(skeleton: &'a Skeleton<'a>) -> Self {
        let (nodes, is_joint) = (&skeleton.scene.nodes, skeleton.skin_joints());
        let has_skin = is_joint.iter().filter(|is_joint| **is_joint).count() >= 5;
        let (mut stems, mut is_bone) = (Vec::new(), Vec::new());
        for (node, data) in nodes.iter().enumerate() {
            let words = words(skeleton.name(node));
            let is_helper = words.iter().any(|word| HELPER_WORDS.contains(&word.as_str()));
            // A robot's rigid parts are meshes, and are its bones too.
            let is_prop = data.skin.is_some() || (has_skin && data.mesh.is_some() && !is_joint[node]);
            is_bone.push(!is_helper && !is_prop && !data.is_locator);
            let is_kept =
                |word: &&String| !["l", "r", "left", "right"].contains(&word.as_str()) && word.parse::<u32>().is_err();
            stems.push(words.iter().filter(is_kept).map(String::as_str).collect());
        }
        let (mut reach, mut next) = (vec![0.0; nodes.len()], vec![None; nodes.len()]);
        let mut leads_to_bone = is_bone.clone();
        for &node in skeleton.hierarchy.order().iter().rev() {
            let Some(parent) = skeleton.parent(node).filter(|_| leads_to_bone[node]) else { continue };
            leads_to_bone[parent] = true;
            let length = reach[node] + skeleton.position(node).distance(skeleton.position(parent));
            if next[parent].is_none() || length > reach[parent] {
                (reach[parent], next[parent]) = (length, Some(node));
            }
        }
        Self { skeleton, stems, is_bone, reach, next }
    }

    /// The bones on the longest chain from a node down, with that node.
    pub(super) fn chain(&self, top: usize) -> Vec<usize> {
        std::iter::successors(Some(top), |&node| self.next[node]).filter(|&node| self.is_bone[node]).collect()
    }

    /// The children that are bones or lead to one.
    pub(super) fn branches(&self, node: usize) -> impl Iterator<Item = usize> {
        self.skeleton
            .hierarchy
            .children(node)
            .iter()
            .copied()
            .filter(|&child| self.is_bone[child] || self.next[child].is_some())
    }

    /// The bones below `top`, down to and with `bottom`.
    pub(super) fn path(&self, top: usize, bottom: usize) -> Vec<usize> {
        self.skeleton.path(top, bottom).into_iter().filter(|&node| self.is_bone[node] || node == bottom).collect()
    }

    /// Whether a node's stem ends in one of these, so that a prefix such as `Bip01` or `DEF-` does not matter.
    pub(super) fn is_called(&self, node: usize, endings: &[&str]) -> bool {
        self.is_bone[node] && endings.iter().any(|ending| self.stems[node].ends_with(ending))
    }
}
