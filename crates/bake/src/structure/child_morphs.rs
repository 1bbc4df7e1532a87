//! Keeps a weights channel to its own mesh in three.js.
//!
//! There a node with several primitives, or with a mesh and a camera or light, is a group, and its weights go by name
//! to every morphing mesh directly in that group.

use std::collections::BTreeSet;

use rigbake_scene::{Hierarchy, Node, Scene, Target};

use super::any_player;
use crate::Engine;
use crate::context::Context;
use crate::keys::KeyedClip;
use crate::wording::listed;

pub(super) fn separate(context: &Context, scene: &mut Scene, clips: &[KeyedClip], notes: &mut Vec<String>) {
    if !any_player(context.engine, |profile| profile.morphs_children) {
        return;
    }
    let weighted = |target: &Target| target.node().filter(|_| matches!(target, Target::Weights(_)));
    let channels = clips.iter().flat_map(|keyed| &keyed.clip.channels);
    let animated: BTreeSet<_> = channels.filter_map(|channel| weighted(&channel.target)).collect();
    let baked: BTreeSet<_> = clips.iter().flat_map(|keyed| &keyed.baked).filter_map(weighted).collect();
    let joints: BTreeSet<_> = scene.skins.iter().flat_map(|skin| &skin.joints).copied().collect();
    let hierarchy = Hierarchy::new(&scene.nodes);
    let (mut parted, mut left) = (Vec::new(), Vec::new());
    for node in animated {
        if !is_group(scene, node) {
            continue;
        }
        let is_morphing_mesh = |child: &usize| {
            !scene.rest_weights(*child).is_empty() && !is_group(scene, *child) && !joints.contains(child)
        };
        let children: Vec<_> = hierarchy.children(node).iter().copied().filter(is_morphing_mesh).collect();
        // The parts of a shared mesh have the same names in every group.
        let is_shared = scene.nodes.iter().filter(|other| other.mesh == scene.nodes[node].mesh).nth(1).is_some();
        let label = scene.node_label(node);
        if !baked.contains(&node) && !context.engine.profile().morphs_children {
            left.extend((is_shared || !children.is_empty()).then(|| format!("{label:?}")));
            continue;
        }
        scene.own_mesh(node);
        if !children.is_empty() {
            let holder = scene.nodes.len();
            scene.nodes.push(Node { name: Some(format!("{label}_children")), parent: Some(node), ..Node::default() });
            children.into_iter().for_each(|child| scene.nodes[child].parent = Some(holder));
            parted.push(format!("{label:?}"));
        }
    }
    if !parted.is_empty() {
        let parents = listed(parted);
        notes.push(format!(
            "a new node holds the morphing children of {parents}, or three.js would give them its weights"
        ));
    }
    if !left.is_empty() {
        notes.push(format!(
            "three.js gives the weights of {} to other meshes; {} mends that",
            listed(left),
            context.choosing(Engine::Three)
        ));
    }
}

fn is_group(scene: &Scene, node: usize) -> bool {
    let Node { mesh, camera, light, .. } = scene.nodes[node];
    mesh.is_some_and(|mesh| scene.meshes[mesh].primitives.len() > 1 || camera.is_some() || light.is_some())
}
