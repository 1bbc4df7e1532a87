//! Finds the limbs of a skeleton whose names say nothing.

use glam::{DAffine3, DVec3};
use rigbake_scene::{Posture, Skinning, Vertices};

use super::bones::Bones;
use super::limbs::Limb;
use crate::Side;
use crate::names::side_of;

/// Two chains are a pair of limbs when their lengths differ by less than this fraction.
const ALIKE: f64 = 0.15;
/// A limb is at least this fraction of the skeleton's longest chain.
const SHORTEST_LIMB: f64 = 0.15;
/// Pairs are not looked for among more branches than this.
const MOST_BRANCHES: usize = 64;
/// Thighs, and upper arms, start at least this fraction of their length apart. Collarbones start closer.
const LEAST_APART: [f64; 2] = [0.1, 0.6];
/// Two bones are halves of one when their ends are at least this fraction of their lengths apart.
const STRAIGHT: f64 = 0.98;
/// The shorter of two split bones is at least this fraction of the other.
const SPLIT_ALIKE: f64 = 0.75;
/// The shape is also judged in this many poses of the first clip, since a capture's rest may be no pose at all.
const POSES: usize = 16;

/// The legs and the arms: the two longest pairs of like chains, of which the legs branch off nearer the root.
pub(super) fn find(bones: &Bones) -> Option<[[Limb; 2]; 2]> {
    let skeleton = bones.skeleton;
    let longest = bones.reach.iter().copied().fold(0.0, f64::max);
    let deforms = deforming(bones);
    let mut pairs: Vec<(f64, [usize; 2])> = Vec::new();
    // Children first, so that a chain which holds a pair of limbs is known to be the spine.
    for &fork in skeleton.hierarchy.order().iter().rev() {
        let is_limb = |&branch: &usize| {
            deforms[branch] && bones.chain(branch).len() >= 3 && bones.reach[branch] >= SHORTEST_LIMB * longest
        };
        let holds_pair = |branch: usize| pairs.iter().any(|(_, [limb, _])| skeleton.hierarchy.contains(branch, *limb));
        let branches: Vec<_> =
            bones.branches(fork).filter(is_limb).filter(|&it| !holds_pair(it)).take(MOST_BRANCHES).collect();
        let all = branches.iter().enumerate().flat_map(|(index, &a)| branches[..index].iter().map(move |&b| [a, b]));
        let unlikeness = |&[a, b]: &[usize; 2]| (bones.reach[a] / bones.reach[b]).ln().abs();
        let best = all.filter(|pair| unlikeness(pair) < ALIKE).min_by(|a, b| unlikeness(a).total_cmp(&unlikeness(b)));
        pairs.extend(best.map(|pair| (bones.reach[pair[0]], pair)));
    }
    pairs.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut pairs = [pairs.first()?.1, pairs.get(1)?.1];
    pairs.sort_by_key(|pair| skeleton.scene.lineage(pair[0]).count());
    let poses = poses(bones);
    let mut limbs = [0, 1].map(|kind| {
        let chains = pairs[kind].map(|top| bones.chain(top));
        [0, 1].map(|side| longest_two_bones(&poses, &chains[side], &chains[1 - side], LEAST_APART[kind]))
    });

    let lefts: Vec<_> = poses.iter().map(|pose| left(bones, pose, &limbs, longest)).collect();
    for pair in &mut limbs {
        let across = |pose: &[DAffine3]| pose[pair[0].upper].translation - pose[pair[1].upper].translation;
        let leftward: f64 = poses.iter().zip(&lefts).map(|(pose, left)| across(pose).dot(*left)).sum();
        if side_of(skeleton.name(pair[0].upper)).map_or(leftward < 0.0, |side| side == Side::Right) {
            pair.reverse();
        }
    }
    Some(limbs)
}

/// For each node, whether it moves any of a skin, as no control does. With no skin to go by, all count.
fn deforming(bones: &Bones) -> Vec<bool> {
    let scene = bones.skeleton.scene;
    let (posture, mut vertices) = (Posture::at_rest(scene, &bones.skeleton.hierarchy), Vertices::default());
    let mut deforms = vec![false; scene.nodes.len()];
    for (node, data) in scene.nodes.iter().enumerate() {
        let Some(skin) = data.skin.map(|skin| &scene.skins[skin]) else { continue };
        posture.vertices(scene, node, &mut vertices);
        let skinning = Skinning::new(scene, node);
        for &(joint, weight) in (0..vertices.positions.len()).flat_map(|vertex| skinning.influences(vertex)) {
            deforms[skin.joints[joint as usize]] |= weight > 0.0;
        }
    }
    let has_skin = deforms.contains(&true);
    for &node in bones.skeleton.hierarchy.order().iter().rev() {
        // A robot's parts are meshes of their own.
        deforms[node] |= !has_skin || scene.nodes[node].mesh.is_some();
        if let Some(parent) = bones.skeleton.parent(node) {
            deforms[parent] |= deforms[node];
        }
    }
    deforms
}

/// The rest pose, and some from the first clip.
fn poses(bones: &Bones) -> Vec<Vec<DAffine3>> {
    let (scene, hierarchy) = (bones.skeleton.scene, &bones.skeleton.hierarchy);
    let (mut posture, mut poses) = (Posture::at_rest(scene, hierarchy), vec![bones.skeleton.rest.clone()]);
    if let Some(clip) = scene.clips.first() {
        for step in 0..POSES {
            posture.play(scene, hierarchy, &clip.channels, clip.duration() * step as f64 / POSES as f64);
            poses.push(posture.worlds.clone());
        }
    }
    poses
}

/// Toward the body's left, and longer the plainer that is. Toes and bent knees point forward.
fn left(bones: &Bones, pose: &[DAffine3], [legs, arms]: &[[Limb; 2]; 2], size: f64) -> DVec3 {
    let position = |node: usize| pose[node].translation;
    let middle = |pair: &[Limb; 2]| position(pair[0].upper).midpoint(position(pair[1].upper));
    let up = (middle(arms) - middle(legs)).normalize_or(DVec3::Y);
    let forward = legs.iter().filter_map(|leg| {
        let (ankle, toes) = (position(leg.end?), position(*bones.chain(leg.end?).last()?));
        Some(toes - ankle + position(leg.lower?) - position(leg.upper).midpoint(ankle))
    });
    // With neither to go by, it faces +z as glTF asks.
    up.cross(forward.sum::<DVec3>() + DVec3::Z * 1e-2 * size)
}

/// The two neighbouring bones of a chain whose shorter is the longest: a thigh and shin, or an arm and forearm. Both may
/// be split in two, as they are for twisting. `twin` is the chain on the other side.
fn longest_two_bones(poses: &[Vec<DAffine3>], chain: &[usize], twin: &[usize], least_apart: f64) -> Limb {
    let distance = |a: usize, b: usize| {
        poses.iter().map(|pose| pose[a].translation.distance(pose[b].translation)).sum::<f64>() / poses.len() as f64
    };
    let length = |a: usize, b: usize| distance(chain[a], chain[b]);
    let is_straight =
        |first: usize| length(first, first + 2) >= STRAIGHT * (length(first, first + 1) + length(first + 1, first + 2));
    let shorter = |&[a, b, c]: &[usize; 3]| length(a, b).min(length(b, c));
    let is_apart = |&[a, b, _]: &[usize; 3]| {
        twin.get(a).is_none_or(|&other| distance(other, chain[a]) >= least_apart * length(a, b))
    };
    let whole = (2..chain.len()).map(|end| [end - 2, end - 1, end]);
    let split = (4..chain.len()).map(|end| [end - 4, end - 2, end]).filter(|&[a, b, c]| {
        // A shin and a pointed foot are in line too, but those halves would not come out alike.
        is_straight(a) && is_straight(b) && shorter(&[a, b, c]) >= SPLIT_ALIKE * length(a, b).max(length(b, c))
    });
    // A cartoon's foot may be as long as its shin, but the two are never in a straight line.
    let score = |&[a, b, c]: &[usize; 3]| {
        let reach = poses.iter().map(|pose| pose[chain[a]].translation.distance(pose[chain[c]].translation));
        shorter(&[a, b, c]) * reach.fold(0.0, f64::max) / (length(a, b) + length(b, c)).max(f64::MIN_POSITIVE)
    };
    let best = whole.chain(split).max_by(|a, b| is_apart(a).cmp(&is_apart(b)).then(score(a).total_cmp(&score(b))));
    let [upper, lower, end] = best.unwrap_or([0, 1, 2]);
    Limb { upper: chain[upper], lower: chain.get(lower).copied(), end: chain.get(end).copied() }
}
