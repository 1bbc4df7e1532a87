//! Channels that hold still, so that poses do not leak between clips and each clip has its full length.

use std::collections::BTreeSet;

use rigbake_rig::{Blueprint, RigClip, Role};
use rigbake_scene::{Channel, Interpolation, Scene, Target};

use crate::context::Context;
use crate::engines::Pointers;
use crate::keys::KeyedClip;

/// A time as glTF stores it. It is rounded down, so that a player at a frame's exact time has reached its key.
pub(crate) fn key_time(time: f64) -> f32 {
    let nearest = time as f32;
    if f64::from(nearest) > time { nearest.next_down() } else { nearest }
}

/// A channel with one key.
pub(crate) fn held_channel(target: Target, value: &[f64]) -> Channel {
    let values = value.iter().map(|&lane| lane as f32 + 0.0).collect();
    Channel { target, interpolation: Interpolation::Step, times: [0.0].into(), values, source: None }
}

/// A target's value when nothing animates it, if that is known.
pub(crate) fn rest_value(blueprint: &Blueprint, scene: &Scene, target: &Target) -> Option<Vec<f64>> {
    Some(match target {
        &Target::Translation(node) => scene.nodes[node].rest.translation.to_array().into(),
        &Target::Rotation(node) => scene.nodes[node].rest.rotation.to_array().into(),
        &Target::Scale(node) => scene.nodes[node].rest.scale.to_array().into(),
        &Target::Weights(node) => scene.rest_weights(node).iter().copied().map(f64::from).collect(),
        Target::Pointer(pointer) => {
            let variable = &blueprint.variables[blueprint.pointer_variable(pointer)?];
            let Role::Pointer(width) = variable.role else { return None };
            variable.rest.lanes().to_array()[..width].into()
        }
        Target::Foreign => return None,
    })
}

/// Gives every clip a key for whatever the bake animates in any, and a new clip one for whatever any clip animates.
pub(crate) fn pad(context: &Context, scene: &Scene, rig_clips: &[&RigClip], clips: &mut [KeyedClip]) {
    let (blueprint, takes_pointers) = (context.rig.blueprint(), context.engine.profile().pointers != Pointers::Ignores);
    if context.optimize {
        drop_resting(blueprint, scene, clips);
    }
    let baked: BTreeSet<Target> = clips.iter().flat_map(|keyed| keyed.baked.iter().cloned()).collect();
    let all = clips.iter().flat_map(|keyed| &keyed.clip.channels).map(|channel| &channel.target);
    let all: BTreeSet<Target> = all.filter(|target| target.node().is_some() || takes_pointers).cloned().collect();
    // glTF has no empty animation, so a clip in which nothing moves holds one node still.
    let exported = scene.export_indices();
    let idle = (0..scene.nodes.len())
        .filter(|&node| exported[node].is_some())
        .min_by_key(|&node| scene.nodes[node].skin.is_some());

    for (keyed, rig_clip) in clips.iter_mut().zip(rig_clips) {
        let present: BTreeSet<_> = keyed.clip.channels.iter().map(|channel| channel.target.clone()).collect();
        let wanted = if rig_clip.spec.imported.is_some() { &baked } else { &all };
        let mut missing: Vec<_> = wanted.difference(&present).cloned().collect();
        if present.is_empty() && missing.is_empty() {
            missing.extend(idle.map(Target::Translation));
        }
        for target in missing {
            if let Some(rest) = rest_value(blueprint, scene, &target) {
                keyed.clip.channels.push(held_channel(target.clone(), &rest));
                keyed.baked.push(target);
            }
        }
        reach_full_duration(keyed, key_time(rig_clip.duration));
    }
}

/// Takes out the channels of nodes that every clip leaves at rest. No clip moves those, so no pose can leak.
fn drop_resting(blueprint: &Blueprint, scene: &Scene, clips: &mut [KeyedClip]) {
    let is_resting = |channel: &Channel| {
        let rest = channel.target.node().and_then(|_| rest_value(blueprint, scene, &channel.target));
        rest.is_some_and(|rest| held_channel(channel.target.clone(), &rest).values == channel.values)
    };
    let channels = clips.iter().flat_map(|keyed| &keyed.clip.channels);
    let moving: BTreeSet<_> =
        channels.filter(|channel| !is_resting(channel)).map(|channel| channel.target.clone()).collect();
    for keyed in clips {
        keyed.clip.channels.retain(|channel| moving.contains(&channel.target));
        keyed.baked.retain(|target| moving.contains(target));
    }
}

fn reach_full_duration(keyed: &mut KeyedClip, duration: f32) {
    if keyed.clip.duration() >= f64::from(duration) {
        return;
    }
    let held = keyed.clip.channels.iter_mut().filter(|channel| channel.interpolation != Interpolation::CubicSpline);
    match held.min_by_key(|channel| (!keyed.baked.contains(&channel.target), channel.values.len())) {
        Some(channel) => extend(channel, duration, channel.values[channel.values.len() - channel.width()..].to_vec()),
        None => {
            let Some(channel) = keyed.clip.channels.first_mut() else { return };
            let width = channel.width();
            let mut values = channel.values.to_vec();
            let last = values.len() - 3 * width;
            // The last key's leaving slope was never played, and would be now.
            values[last + 2 * width..].fill(0.0);
            let key = [&values[last + 2 * width..], &values[last + width..]].concat();
            channel.values = values.into();
            extend(channel, duration, key);
        }
    }
}

fn extend(channel: &mut Channel, time: f32, key: Vec<f32>) {
    channel.times = channel.times.iter().copied().chain([time]).collect();
    channel.values = channel.values.iter().copied().chain(key).collect();
}
