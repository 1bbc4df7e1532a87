//! Finds a body's arms and legs: from the names of the hands and feet if it can, and else from its shape.

use glam::DVec3;

use super::bones::Bones;
use crate::Side;
use crate::names::side_of;

/// Two chains are a pair of limbs when their lengths differ by less than this fraction.
const ALIKE: f64 = 0.15;
/// A limb is at least this fraction of the skeleton's longest chain.
const SHORTEST_LIMB: f64 = 0.15;
/// Pairs are not looked for among more branches than this.
const MOST_BRANCHES: usize = 64;

/// The endings of the names of a limb's joints.
struct Vocabulary {
    upper: &'static [&'static str],
    lower: &'static [&'static str],
    end: &'static [&'static str],
    /// For a limb that is a single bone.
    whole: &'static [&'static str],
}

const ARM: Vocabulary = Vocabulary {
    upper: &["upperarm", "uparm", "armupper", "shldr", "shldrbend"],
    lower: &["forearm", "lowerarm", "armlower", "loarm", "lowarm", "elbow", "forearmbend"],
    end: &["hand", "wrist", "palm", "手首"],
    whole: &["arm"],
};
const LEG: Vocabulary = Vocabulary {
    upper: &["upperleg", "upleg", "legupper", "thigh", "thighbend"],
    lower: &["lowerleg", "leglower", "loleg", "lowleg", "calf", "shin", "knee"],
    end: &["foot", "ankle", "足首"],
    whole: &["leg"],
};

/// One arm or leg.
#[derive(Clone, Copy)]
pub(super) struct Limb {
    pub(super) upper: usize,
    pub(super) lower: Option<usize>,
    pub(super) end: Option<usize>,
}

/// The legs and the arms, each as left and right.
pub(super) fn find(bones: &Bones) -> Option<[[Limb; 2]; 2]> {
    let named = |vocabulary| Some([by_name(bones, vocabulary, Side::Left)?, by_name(bones, vocabulary, Side::Right)?]);
    named(&LEG).zip(named(&ARM)).map(<[_; 2]>::from).or_else(|| by_shape(bones))
}

fn by_name(bones: &Bones, vocabulary: &Vocabulary, side: Side) -> Option<Limb> {
    let skeleton = bones.skeleton;
    let is_on_side = |&node: &usize| bones.is_bone[node] && side_of(skeleton.name(node)) == Some(side);
    let sided = || skeleton.hierarchy.order().iter().copied().filter(is_on_side);
    let is_joint = skeleton.skin_joints();
    // The joints above an end, from the top down. An IK foot that hangs from the root has none.
    let above = |end: usize| {
        let mut above: Vec<_> = skeleton.scene.lineage(end).skip(1).filter(is_on_side).collect();
        above.reverse();
        above
    };
    let ends = sided().filter(|&node| bones.is_called(node, vocabulary.end) && above(node).len() >= 2);
    let Some(end) = ends.min_by_key(|&node| (!is_joint[node], above(node).len())) else {
        let upper =
            sided().find(|&node| bones.is_called(node, vocabulary.upper) || bones.is_called(node, vocabulary.whole))?;
        let chain = bones.chain(upper);
        return Some(Limb { upper, lower: chain.get(1).copied(), end: chain.get(2).copied() });
    };
    let above = above(end);
    let called = |endings, before: usize| above[..before].iter().position(|&node| bones.is_called(node, endings));
    let lower = called(vocabulary.lower, above.len()).filter(|&lower| lower > 0).unwrap_or(above.len() - 1);
    let upper = called(vocabulary.upper, lower).unwrap_or(lower - 1);
    Some(Limb { upper: above[upper], lower: Some(above[lower]), end: Some(end) })
}

/// The two longest pairs of like chains. The legs are the pair that branches off nearer the root.
fn by_shape(bones: &Bones) -> Option<[[Limb; 2]; 2]> {
    let skeleton = bones.skeleton;
    let longest = bones.reach.iter().copied().fold(0.0, f64::max);
    let mut pairs: Vec<(f64, [usize; 2])> = Vec::new();
    // Children first, so that a chain which holds a pair of limbs is known to be the spine.
    for &fork in skeleton.hierarchy.order().iter().rev() {
        let holds_pair = |branch: usize| pairs.iter().any(|(_, [limb, _])| skeleton.hierarchy.contains(branch, *limb));
        let is_limb =
            |&branch: &usize| bones.chain(branch).len() >= 3 && bones.reach[branch] >= SHORTEST_LIMB * longest;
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
    let [mut legs, mut arms] = pairs.map(|pair| pair.map(|top| longest_two_bones(bones, top)));

    let middle = |pair: &[Limb; 2]| skeleton.position(pair[0].upper).midpoint(skeleton.position(pair[1].upper));
    let up = (middle(&arms) - middle(&legs)).normalize_or(DVec3::Y);
    let feet = legs
        .iter()
        .filter_map(|leg| Some(skeleton.position(*bones.chain(leg.end?).last()?) - skeleton.position(leg.end?)));
    // With no toes to go by, it faces +z as glTF asks.
    let forward = feet.sum::<DVec3>().reject_from_normalized(up) + DVec3::Z * 1e-3 * longest;
    for pair in [&mut legs, &mut arms] {
        let across = skeleton.position(pair[0].upper) - skeleton.position(pair[1].upper);
        let first_side = side_of(skeleton.name(pair[0].upper));
        if first_side.map_or(across.dot(up.cross(forward)) < 0.0, |side| side == Side::Right) {
            pair.reverse();
        }
    }
    Some([legs, arms])
}

/// The two neighbouring bones of a chain whose shorter is the longest: a thigh and shin, or an arm and forearm.
fn longest_two_bones(bones: &Bones, top: usize) -> Limb {
    let chain = bones.chain(top);
    let length = |a: usize, b: usize| bones.skeleton.position(a).distance(bones.skeleton.position(b));
    let shorter = |joints: &[usize]| length(joints[0], joints[1]).min(length(joints[1], joints[2]));
    let joints = chain.windows(3).max_by(|a, b| shorter(a).total_cmp(&shorter(b))).unwrap_or(&chain);
    Limb { upper: joints[0], lower: joints.get(1).copied(), end: joints.get(2).copied() }
}
