//! Finds a body's arms and legs from their names.

use super::bones::Bones;
use crate::Side;
use crate::names::side_of;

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
    let (mut legs, is_joint) = (named(&LEG)?, bones.skeleton.skin_joints());
    for (leg, side) in legs.iter_mut().zip(Side::BOTH).filter(|(leg, _)| leg.lower.is_some()) {
        leg.end = leg.end.or_else(|| loose_foot(bones, side, &is_joint).filter(|&foot| Some(foot) != leg.lower));
    }
    Some([legs, named(&ARM)?])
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

/// A foot that hangs from the root, as an IK control does, but moves the mesh itself.
fn loose_foot(bones: &Bones, side: Side, is_joint: &[bool]) -> Option<usize> {
    let (skeleton, nodes) = (bones.skeleton, &bones.skeleton.scene.nodes);
    skeleton.hierarchy.order().iter().copied().find(|&node| {
        let has_mesh = skeleton.hierarchy.children(node).iter().any(|&child| nodes[child].mesh.is_some());
        bones.is_called(node, LEG.end) && side_of(skeleton.name(node)) == Some(side) && (is_joint[node] || has_mesh)
    })
}
