//! The map between two skeletons, as a script gives it and as it is shown.

use std::collections::BTreeSet;
use std::path::Path;

use rigbake_motion::{Humanoid, Method, Retargeter, Unmatched, plain_name};
use rigbake_rig::{Fault, FaultKind, did_you_mean};
use rigbake_scene::Scene;

use crate::quoting::lua_string;
use crate::stage::MotionReport;

/// The most joints that an error lists from each side.
const MOST_LISTED: usize = 120;

/// What a source joint moves.
#[doc(hidden)]
#[derive(Clone)]
pub enum MapTarget {
    /// Nothing.
    Dropped,
    /// The joint with this name.
    Named(String),
    /// This node.
    Node(usize),
}

/// `scenes` are the source and the target.
pub(super) fn resolve(
    map: &[(String, MapTarget)],
    scenes: [&Scene; 2],
    file: &Path,
) -> Result<Vec<(usize, Option<usize>)>, Fault> {
    let find = |scene: &Scene, name: &str, owner: &dyn std::fmt::Display| {
        let labels: Vec<_> = (0..scene.nodes.len()).map(|node| scene.node_label(node)).collect();
        // A joint wins its name over a mesh that has it too, and a name needs no namespace.
        let joints = || (0..labels.len()).filter(|&node| scene.nodes[node].mesh.is_none()).chain(0..labels.len());
        let found = joints()
            .find(|&node| labels[node] == name)
            .or_else(|| joints().find(|&node| plain_name(&labels[node]) == plain_name(name)));
        found.ok_or_else(|| {
            Fault::new(format!("the map names {name:?}, but {owner} has no such joint"), did_you_mean(name, &labels))
        })
    };
    let mut pairs: Vec<(usize, Option<usize>)> = Vec::new();
    for (from, to) in map {
        let to = match to {
            MapTarget::Dropped => None,
            MapTarget::Named(name) => Some(find(scenes[1], name, &"the model")?),
            MapTarget::Node(node) => Some(*node),
        };
        if let Some(twice) = to.filter(|_| pairs.iter().any(|pair| pair.1 == to)) {
            return Err(Fault::new(
                format!("the map gives {:?} two joints to follow", scenes[1].node_label(twice)),
                "Keep one.",
            ));
        }
        pairs.push((find(scenes[0], from, &file.display())?, to));
    }
    Ok(pairs)
}

/// The source's nodes that its clips move, and the target's joints: those of its skins or, with none, all but its meshes.
fn candidates([source, target]: [&Scene; 2]) -> [BTreeSet<usize>; 2] {
    let moved = source.clips.iter().flat_map(|clip| &clip.channels).filter_map(|channel| channel.target.node());
    let skinned: BTreeSet<_> = target.skins.iter().flat_map(|skin| &skin.joints).copied().collect();
    let bare =
        (0..target.nodes.len()).filter(|&node| target.nodes[node].mesh.is_none() && !target.nodes[node].is_locator);
    [moved.collect(), if skinned.is_empty() { bare.collect() } else { skinned }]
}

pub(super) fn report(retargeter: &Retargeter, scenes: [&Scene; 2], file: &Path) -> MotionReport {
    let pairs: Vec<[usize; 2]> = retargeter.pairs().iter().map(|&pair| pair.into()).collect();
    let candidates = candidates(scenes);
    let unmapped = [0, 1].map(|side| {
        let left = candidates[side].iter().filter(|&&node| pairs.iter().all(|pair| pair[side] != node));
        left.map(|&node| scenes[side].node_label(node)).collect()
    });
    let method = match retargeter.method() {
        Method::Copy => "copied, since the skeletons are the same",
        Method::Humanoid => "retargeted between humanoids",
        _ => "retargeted by names and chains",
    };
    let pairs = pairs.iter().map(|pair| [0, 1].map(|side| scenes[side].node_label(pair[side]))).collect();
    MotionReport { file: file.into(), method, pairs, unmapped, clips: Vec::new() }
}

/// Says what was found, with a map to fill in: as Lua for a script, and else as flags.
pub(super) fn unmatched(found: &Unmatched, scenes: [&Scene; 2], file: &Path, is_for_script: bool) -> Fault {
    let [moved, joints] = candidates(scenes);
    let mut message = format!("the skeleton of {} cannot be matched to the model's", file.display());
    for (side, owner) in ["the motion", "the model"].into_iter().enumerate() {
        let what = if found.are_humanoids[side] { "is a humanoid" } else { "is not a humanoid" };
        message += &format!("\n  {owner} {what}, with {} joints", [&moved, &joints][side].len());
    }
    let names: Vec<_> = joints.iter().take(MOST_LISTED).map(|&joint| scenes[1].node_label(joint)).collect();
    message += &format!("\n  {} joints pair up by name\n  the model's are: {}", found.pairs.len(), names.join(", "));

    let roles = Humanoid::find(scenes[0], &[]);
    let entries = moved.iter().take(MOST_LISTED).map(|&joint| {
        let partner = found.pairs.iter().find(|pair| pair.0 == joint).map(|pair| scenes[1].node_label(pair.1));
        let name = scenes[0].node_label(joint);
        if !is_for_script {
            return format!("\n  --map {}", lua_string(&format!("{name}={}", partner.unwrap_or_default())));
        }
        let role = roles.iter().flat_map(Humanoid::joints).find(|(_, holder)| *holder == joint);
        let comment = role.map(|(role, _)| format!(" -- {}", role.name())).unwrap_or_default();
        format!("\n  [{}] = {},{comment}", lua_string(&name), partner.map_or("false".into(), |name| lua_string(&name)))
    });
    let entries: String = entries.collect();
    let map = if is_for_script { format!("\nmap = {{{entries}\n}}") } else { entries };
    Fault::new(message, format!("Fill in the model's joint for each of the motion's that it should follow:{map}"))
        .of_kind(FaultKind::Input)
}
