//! Finds the fingers of a hand, by name or by their order across it.

use super::bones::Bones;

const NAMES: [&[&str]; 5] = [
    &["thumb", "親指"],
    &["index", "人指", "人差"],
    &["mid", "中指"],
    &["ring", "薬指"],
    &["pinky", "pinkie", "little", "小指"],
];

/// For each finger from the thumb outward, up to three joints from the hand down.
pub(super) fn find(bones: &Bones, hand: usize) -> [Vec<usize>; 5] {
    let skeleton = bones.skeleton;
    let below = skeleton
        .hierarchy
        .order()
        .iter()
        .copied()
        .filter(|&node| node != hand && skeleton.hierarchy.contains(hand, node));
    let tips = below.filter(|&node| bones.is_bone[node] && bones.branches(node).next().is_none());
    let mut chains: Vec<_> = tips.map(|tip| own_joints(bones, hand, tip)).collect();
    let finger_of = |chain: &[usize]| {
        let stem = &bones.stems[*chain.last()?];
        NAMES.iter().position(|names| names.iter().any(|name| stem.contains(name)))
    };
    let mut fingers: [Vec<usize>; 5] = Default::default();
    if chains.iter().any(|chain| finger_of(chain).is_some()) {
        for chain in chains {
            if let Some(finger) = finger_of(&chain) {
                fingers[finger] = chain;
            }
        }
    } else {
        chains.retain(|chain| chain.len() >= 2);
        // The thumb starts nearest the wrist, and the others follow in order of their distance from it.
        let knuckle = |chain: &[usize]| skeleton.position(without_palm(bones, hand, chain)[0]);
        let from = |point: glam::DVec3| {
            move |a: &Vec<usize>, b: &Vec<usize>| knuckle(a).distance(point).total_cmp(&knuckle(b).distance(point))
        };
        chains.sort_by(from(skeleton.position(hand)));
        if let [thumb, others @ ..] = &mut chains[..]
            && !others.is_empty()
        {
            others.sort_by(from(skeleton.position(thumb[1])));
            fingers.iter_mut().zip(chains).for_each(|(finger, chain)| *finger = chain);
        }
    }
    let mut fingers = fingers.into_iter().enumerate().map(|(finger, chain)| {
        let joints = if finger == 0 { &chain[..] } else { without_palm(bones, hand, &chain) };
        joints.iter().copied().take(3).collect()
    });
    std::array::from_fn(|_| fingers.next().unwrap_or_default())
}

/// The chain to a fingertip, from below the last joint that it has in common with another finger.
fn own_joints(bones: &Bones, hand: usize, tip: usize) -> Vec<usize> {
    let path = bones.path(hand, tip);
    let first = path.iter().rposition(|&node| bones.branches(node).count() > 1).map_or(0, |fork| fork + 1);
    path[first..].to_vec()
}

/// Leaves out a first joint that lies inside the palm: one that is nearer the wrist than the next joint is to it.
fn without_palm<'a>(bones: &Bones, hand: usize, chain: &'a [usize]) -> &'a [usize] {
    let position = |node: usize| bones.skeleton.position(node);
    match chain {
        [first, second, ..]
            if position(*first).distance(position(hand)) < position(*first).distance(position(*second))
                && chain.len() != 3 =>
        {
            &chain[1..]
        }
        _ => chain,
    }
}
