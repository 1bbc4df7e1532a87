//! Finds a humanoid that lacks a limb, by standing in a mirror image of the other.

use std::collections::HashMap;

use glam::DVec3;
use rigbake_math::{Trs, invert};
use rigbake_scene::{Hierarchy, Node, Scene};

use super::{Humanoid, Role};
use crate::mirrored_name;

impl Humanoid {
    /// As [`find`](Self::find), but only the hips are sure to be among its joints.
    pub fn find_partial(scene: &Scene, declared: &[(Role, Option<usize>)]) -> Option<Self> {
        let given: Vec<_> = declared.iter().copied().filter(|(_, joint)| joint.is_some()).collect();
        let found = Self::find(scene, declared)
            .or_else(|| Self::find(scene, &given))
            .or_else(|| Self::find(&completed(scene), &given));
        let mut humanoid = found.unwrap_or_default();
        humanoid.joints.retain(|(_, joint)| *joint < scene.nodes.len());
        declared.iter().for_each(|&(role, joint)| humanoid.set(role, joint));
        humanoid.joint(Role::Hips).map(|_| humanoid)
    }
}

/// The scene with a twin for each node whose name has a side and no match.
fn completed(scene: &Scene) -> Scene {
    let mut whole = scene.clone();
    let by_name: HashMap<_, _> =
        scene.nodes.iter().enumerate().filter_map(|(index, node)| Some((node.name.as_ref()?, index))).collect();
    let mut twins: Vec<_> = (0..scene.nodes.len()).collect();
    for &node in Hierarchy::new(&scene.nodes).order() {
        let (Some(name), Some(parent)) =
            (scene.nodes[node].name.as_deref().and_then(mirrored_name), scene.nodes[node].parent)
        else {
            continue;
        };
        if let Some(&twin) = by_name.get(&name) {
            twins[node] = twin;
            continue;
        }
        let offset =
            (scene.rest_world(node).translation - scene.rest_world(parent).translation) * DVec3::new(-1.0, 1.0, 1.0);
        let translation = invert(&whole.rest_world(twins[parent])).unwrap_or_default().transform_vector3(offset);
        let (rest, is_locator) = (Trs { translation, ..Trs::IDENTITY }, scene.nodes[node].is_locator);
        twins[node] = whole.nodes.len();
        whole.nodes.push(Node { name: Some(name), parent: Some(twins[parent]), rest, is_locator, ..Node::default() });
        for skin in whole.skins.iter_mut().filter(|skin| skin.joints.contains(&node)) {
            skin.joints.push(twins[node]);
            skin.inverse_binds = None;
        }
    }
    whole
}
