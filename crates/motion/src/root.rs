//! Guesses which joint carries a character's root motion.

use std::cmp::Reverse;

use glam::Vec3;
use rigbake_scene::{Channel, Hierarchy, Interpolation, NodeId, Scene, Target};

/// Keys that differ by less than this, relative to their size, differ only by an exporter's rounding.
const ROUNDING: f32 = 1e-5;

/// Of the nodes whose positions a clip moves, the one with the most descendants; the first, on a tie.
///
/// Depth would not tell the hips from IK feet that are their siblings. Exported nodes win over locators.
pub fn guess_root_joint(scene: &Scene, translated: impl IntoIterator<Item = NodeId>) -> Option<NodeId> {
    let mut subtree_sizes = vec![1usize; scene.nodes.len()];
    for &node in Hierarchy::new(&scene.nodes).order().iter().rev() {
        if let Some(parent) = scene.nodes[node].parent {
            subtree_sizes[parent] += subtree_sizes[node];
        }
    }
    translated.into_iter().min_by_key(|&node| (scene.nodes[node].is_locator, Reverse(subtree_sizes[node.index()])))
}

/// The node whose position a channel changes, if it does so by more than rounding.
pub fn translated_node(channel: &Channel) -> Option<NodeId> {
    let Target::Translation(node) = channel.target else { return None };
    // A cubic key is an in-tangent, a value and an out-tangent.
    let parts = if channel.interpolation == Interpolation::CubicSpline { 3 } else { 1 };
    let mut keys = channel.values.chunks_exact(3).skip(parts / 2).step_by(parts).map(Vec3::from_slice);
    let first = keys.next()?;
    keys.any(|key| key.distance(first) > ROUNDING * (1.0 + first.length())).then_some(NodeId::new(node))
}

#[cfg(test)]
mod tests {
    use rigbake_scene::Node;

    use super::*;

    #[test]
    fn the_hips_win_over_an_ik_foot_beside_them() {
        let nodes = [None, Some(0), Some(0), Some(2)].map(|parent| Node { parent, ..Node::default() });
        let scene = Scene { nodes: nodes.into(), ..Scene::default() };
        let (foot, hips) = (NodeId::new(1), NodeId::new(2));
        assert_eq!(guess_root_joint(&scene, [foot, hips]), Some(hips));
        assert_eq!(guess_root_joint(&scene, []), None);
    }

    #[test]
    fn rounding_is_not_travel() {
        let moving_to = |x| Channel {
            target: Target::Translation(3),
            interpolation: Interpolation::Linear,
            times: [0.0, 1.0].into(),
            values: [100.0, 0.0, 0.0, x, 0.0, 0.0].into(),
            source: None,
        };
        assert_eq!(translated_node(&moving_to(100.0001)), None);
        assert_eq!(translated_node(&moving_to(100.1)), Some(NodeId::new(3)));
    }
}
