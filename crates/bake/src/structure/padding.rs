//! Channels that hold still, so that poses do not leak between clips and each clip has its full length.

use std::collections::BTreeSet;

use glam::DVec4;
use rigbake_rig::{Pose, RigClip, Slot};
use rigbake_scene::{Channel, Interpolation, Scene, Target};

use crate::channels::{held_channel, key_time, rest_value};
use crate::context::Context;
use crate::engines::Pointers;
use crate::keys::KeyedClip;

/// A constraint that changes no lane by more than this has left it alone.
const UNCHANGED: f64 = 1e-6;

/// Gives every clip a key for whatever the rig animates in any, and a new clip one for whatever any clip animates.
pub(crate) fn pad(context: &Context, scene: &Scene, rig_clips: &[&RigClip], clips: &mut [KeyedClip]) {
    let (blueprint, takes_pointers) = (context.rig.blueprint(), context.engine.profile().pointers != Pointers::Ignores);
    if context.optimize {
        drop_resting(context, scene, clips);
    }
    let touched: BTreeSet<Target> =
        clips.iter().zip(rig_clips).flat_map(|(keyed, rig_clip)| touched(context, rig_clip, keyed)).collect();
    let all = clips.iter().flat_map(|keyed| &keyed.clip.channels).map(|channel| &channel.target);
    let all: BTreeSet<Target> = all.filter(|target| target.node().is_some() || takes_pointers).cloned().collect();
    let mixed = mixed_imports(context, rig_clips, &touched);
    // glTF has no empty animation, so a clip in which nothing moves holds one node still.
    let exported = scene.export_indices();
    let idle = (0..scene.nodes.len())
        .filter(|&node| exported[node].is_some())
        .min_by_key(|&node| scene.nodes[node].skin.is_some());

    for (keyed, rig_clip) in clips.iter_mut().zip(rig_clips) {
        let present: BTreeSet<_> = keyed.clip.channels.iter().map(|channel| channel.target.clone()).collect();
        let wanted = match rig_clip.spec.imported {
            Some(input) => &touched | &mixed[usize::from(!is_guest(context, input))],
            None => all.clone(),
        };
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

/// Whether one of the input's clips came with `scene:import`, and not with the loaded model.
fn is_guest(context: &Context, input: usize) -> bool {
    let mut nodes = context.rig.scene().clips[input].channels.iter().filter_map(|channel| channel.target.node());
    nodes.next().zip(context.control.own_nodes).is_some_and(|(node, own_nodes)| node >= own_nodes)
}

/// The node targets of the loaded model's clips, and of the guests', that the other side's clips must put back at rest.
///
/// A clip that shares a target with the rig can no longer be played together with the others, only after them.
fn mixed_imports(context: &Context, rig_clips: &[&RigClip], touched: &BTreeSet<Target>) -> [BTreeSet<Target>; 2] {
    let mut sides = [BTreeSet::new(), BTreeSet::new()];
    for input in rig_clips.iter().filter_map(|clip| clip.spec.imported) {
        let targets = context.rig.scene().clips[input].channels.iter().map(|channel| &channel.target);
        if targets.clone().any(|target| touched.contains(target)) {
            sides[usize::from(is_guest(context, input))].extend(targets.filter(|it| it.node().is_some()).cloned());
        }
    }
    sides
}

/// The baked targets whose motion the rig made. Others may be baked too, only to make them smaller.
fn touched(context: &Context, rig_clip: &RigClip, keyed: &KeyedClip) -> BTreeSet<Target> {
    let rig = context.rig;
    let mut touched: BTreeSet<_> = keyed.baked.iter().cloned().collect();
    let Some(input) = rig_clip.spec.imported.filter(|_| context.rewrites_imports()) else { return touched };
    let driven = rig_clip.animated().filter(|(slot, _)| !rig_clip.plays_imported(*slot));
    let driven = driven.filter_map(|(slot, _)| match slot {
        Slot::Position(node) => Some(Target::Translation(node)),
        Slot::Rotation(node) => Some(Target::Rotation(node)),
        Slot::Scale(node) => Some(Target::Scale(node)),
        Slot::Morph(node, _) => Some(Target::Weights(node)),
        Slot::Variable(index) => Some(Target::Pointer(rig.blueprint().variables[index].name.clone())),
        _ => None,
    });
    let driven: BTreeSet<_> = driven.chain(rig.stacks().iter().map(|stack| Target::Weights(stack.node()))).collect();
    let mut refitted: Vec<_> = rig.scene().clips[input].channels.iter().collect();
    refitted.retain(|channel| touched.contains(&channel.target) && !driven.contains(&channel.target));

    // A constraint may turn a node and leave its position alone, which only playing it shows.
    let constrained: BTreeSet<_> = rig.constrained_nodes().map(|(node, _)| node).collect();
    let is_constrained = |channel: &Channel| channel.target.node().is_some_and(|node| constrained.contains(&node));
    let mut pose = rig.pose();
    for time in (0..rig_clip.frame_count()).map(|frame| rig_clip.frame_time(frame)) {
        if !refitted.iter().any(|channel| is_constrained(channel)) || rig.evaluate(rig_clip, time, &mut pose).is_err() {
            break;
        }
        refitted.retain(|channel| !is_constrained(channel) || plays(channel, time, &pose));
    }
    refitted.iter().for_each(|channel| _ = touched.remove(&channel.target));
    touched
}

/// Whether a pose has the transform that a channel gives.
fn plays(channel: &Channel, time: f64, pose: &Pose) -> bool {
    let exact = match channel.target {
        Target::Translation(node) => pose.local(node).translation.extend(0.0),
        Target::Rotation(node) => pose.local(node).rotation.into(),
        Target::Scale(node) => pose.local(node).scale.extend(0.0),
        _ => return true,
    };
    let mut lanes = [0.0; 4];
    channel.sample(time, &mut lanes[..channel.width()]);
    let is_near = |played: DVec4| played.distance(exact) <= UNCHANGED * exact.length().max(1.0);
    is_near(lanes.into()) || (matches!(channel.target, Target::Rotation(_)) && is_near(-DVec4::from(lanes)))
}

/// Takes out the channels of nodes that every clip leaves at rest. No clip moves those, so no pose can leak.
fn drop_resting(context: &Context, scene: &Scene, clips: &mut [KeyedClip]) {
    let blueprint = context.rig.blueprint();
    let is_resting = |channel: &Channel| {
        let rest = channel.target.node().and_then(|_| rest_value(blueprint, scene, &channel.target));
        rest.is_some_and(|rest| held_channel(channel.target.clone(), &rest).values == channel.values)
    };
    let channels = clips.iter().flat_map(|keyed| &keyed.clip.channels);
    let moving: BTreeSet<_> =
        channels.filter(|channel| !is_resting(channel)).map(|channel| channel.target.clone()).collect();
    let has_others = clips.len() > 1;
    for keyed in clips {
        // A clip needs one channel, and one of its own cannot hold back a clip that is played with it.
        let is_still = !keyed.clip.channels.iter().any(|channel| moving.contains(&channel.target));
        let spared =
            keyed.clip.channels.first().filter(|_| is_still && has_others).map(|channel| channel.target.clone());
        let source = keyed.clip.source;
        let has_extras = |channel: &Channel| {
            source.zip(channel.source).is_some_and(|source| context.control.channels_with_extras.contains(&source))
        };
        keyed.clip.channels.retain(|channel| {
            moving.contains(&channel.target) || spared.as_ref() == Some(&channel.target) || has_extras(channel)
        });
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
