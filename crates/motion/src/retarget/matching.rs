//! Pairs the joints of two skeletons by name, and tells whether they are one and the same skeleton.

use std::collections::HashMap;

use crate::names::plain_name;
use crate::skeleton::Skeleton;

/// Two skeletons are the same when this fraction of the target's joints are named in the source, and all but the same
/// fraction of those bones lie along the same local offsets, to within `SAME_OFFSET` of their length.
const SAME_FRACTION: f64 = 0.85;
const SAME_OFFSET: f64 = 0.02;

/// A source joint, and the target joint that takes its motion.
pub type Pair = (usize, usize);

/// The nodes that matter in a target: the joints of its skins or, with no skin, every node.
pub(super) fn joints(skeleton: &Skeleton) -> Vec<usize> {
    let is_joint = skeleton.skin_joints();
    let has_skin = is_joint.contains(&true);
    skeleton.hierarchy.order().iter().copied().filter(|&node| is_joint[node] || !has_skin).collect()
}

/// Parents first. A joint wins a name over a mesh that has it too.
pub(super) fn by_name(source: &Skeleton, target: &Skeleton) -> Vec<Pair> {
    let is_mesh = |skeleton: &Skeleton, node: usize| skeleton.scene.nodes[node].mesh.is_some();
    let mut named: HashMap<String, Vec<usize>> = HashMap::new();
    for &node in source.hierarchy.order().iter().filter(|&&node| !source.name(node).is_empty()) {
        named.entry(plain_name(source.name(node))).or_default().push(node);
    }
    let pairs = target.hierarchy.order().iter().filter_map(|&node| {
        let namesakes = named.get_mut(&plain_name(target.name(node)))?;
        let index = namesakes.iter().position(|&namesake| is_mesh(source, namesake) == is_mesh(target, node));
        let index = index.or((!is_mesh(target, node) && !namesakes.is_empty()).then_some(0))?;
        Some((namesakes.remove(index), node))
    });
    pairs.collect()
}

/// Whether the source's keys can be copied: the joints have the same parents, and the same bones in their own axes.
pub(super) fn is_same_skeleton(source: &Skeleton, target: &Skeleton, pairs: &[Pair]) -> bool {
    let source_of: HashMap<_, _> = pairs.iter().map(|&(from, to)| (to, from)).collect();
    let joints = joints(target);
    let named: Vec<_> = joints.iter().filter_map(|joint| Some((*source_of.get(joint)?, *joint))).collect();
    let has_same_parent = |&(from, to): &Pair| {
        target.parent(to).and_then(|parent| source_of.get(&parent).copied()) == source.parent(from)
    };
    let is_alike = |&&(from, to): &&Pair| {
        let [theirs, ours] =
            [(source, from), (target, to)].map(|(skeleton, node)| skeleton.scene.nodes[node].rest.translation);
        theirs.distance(ours) <= SAME_OFFSET * ours.length() + 1e-6
    };
    let (bones, tops): (Vec<_>, Vec<_>) = named.iter().copied().partition(has_same_parent);
    // Where the joints hang from nodes that differ, those must at least set the same unit and axes.
    let has_same_space = |&(from, to): &Pair| {
        let [theirs, ours] = [(source, from), (target, to)].map(|(skeleton, node)| {
            skeleton.parent(node).map_or(glam::DMat3::IDENTITY, |parent| skeleton.rest[parent].matrix3)
        });
        theirs.abs_diff_eq(ours, 1e-3 * ours.x_axis.length())
    };
    // The hips may stand anywhere in a file of clips.
    let alike = bones.iter().filter(is_alike).count() + 1;
    !named.is_empty()
        && named.len() as f64 >= SAME_FRACTION * joints.len() as f64
        && alike as f64 >= SAME_FRACTION * bones.len() as f64
        && tops.iter().all(has_same_space)
}

/// Adds the joints that have no namesake, where they follow a paired joint in an unbranched chain on both sides.
pub(super) fn extend_chains(source: &Skeleton, target: &Skeleton, pairs: &mut Vec<Pair>) {
    let mut next = 0;
    while let Some(&(from, to)) = pairs.get(next) {
        next += 1;
        let (&[from], &[to]) = (source.hierarchy.children(from), target.hierarchy.children(to)) else { continue };
        if pairs.iter().all(|pair| pair.0 != from && pair.1 != to) {
            pairs.push((from, to));
        }
    }
}
