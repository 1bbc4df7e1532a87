//! Changes to an output that let engines load it and bind its channels. None of them changes the motion.

mod child_morphs;
mod godot_paths;
mod names;
mod padding;
mod rest_keys;
mod twins;

use rigbake_scene::{Scene, Target};

use crate::Engine;
use crate::context::Context;
use crate::engines::{Pointers, Profile};
use crate::keys::KeyedClip;
use names::Names;
pub(crate) use padding::pad;
pub(crate) use rest_keys::keep_rest_keys;

/// An engine that lacks KHR_animation_pointer may lose a whole clip or file to one channel with no node.
pub(crate) fn drop_unplayable(context: &Context, clips: &mut [KeyedClip]) {
    if context.engine.profile().pointers == Pointers::Ignores {
        clips.iter_mut().for_each(|keyed| keyed.clip.channels.retain(|channel| channel.target.node().is_some()));
    }
}

/// Makes each channel reach its own node and no other. It comes last, since reports use the script's names.
pub(crate) fn bind(context: &Context, scene: &mut Scene, clips: &[KeyedClip], notes: &mut Vec<String>) {
    child_morphs::separate(context, scene, clips, notes);
    let targets = clips.iter().flat_map(|keyed| &keyed.clip.channels).map(|channel| channel.target.clone());
    let targets: Vec<Target> = targets.collect();
    let own_nodes = context.control.own_nodes.unwrap_or(context.rig.scene().nodes.len());
    let mut names = Names::of(scene, own_nodes);
    twins::separate(context, scene, &targets, &mut names, notes);
    if any_player(context.engine, |profile| profile.hashes_track_paths) {
        godot_paths::separate(scene, &targets, &mut names, notes);
    }
}

/// Whether any engine that the output is for has a trait.
fn any_player(engine: Engine, has: fn(Profile) -> bool) -> bool {
    engine.players().any(|player| has(player.profile()))
}
