//! Reads animations as clips. A channel that cannot be played is kept as a foreign one.

use std::collections::{BTreeMap, HashSet};

use rigbake_scene::{Channel, Clip, Interpolation, Scene, Target};
use serde_json::Value;

use super::arrays::Arrays;
use super::single_weights::{self, Part};
use crate::accessor::Usage;
use crate::extensions::POINTER;
use crate::json::{Checked, Json};
use crate::pointer;

/// `scene` has everything but its clips.
pub(super) fn read(root: &Value, scene: &Scene, arrays: &mut Arrays) -> Checked<Vec<Clip>> {
    let mut clips = Vec::new();
    let mut seen = HashSet::new();
    for (index, json) in root.objects("animations")?.iter().enumerate() {
        let samplers = json.objects("samplers")?;
        let mut clip = Clip { name: json.name(), channels: Vec::new(), source: Some(index) };
        seen.clear();
        for (channel_index, json) in json.objects("channels")?.iter().enumerate() {
            let reference = json.require("sampler")?;
            let sampler = samplers.get(reference.unsigned()?).ok_or_else(|| {
                reference.fault(format!("sampler {reference} does not exist; the animation has {}", samplers.len()))
            })?;
            let mut channel = channel(target(json.require("target")?, scene)?, sampler, arrays)?;
            let width = match &channel.target {
                Target::Translation(_) | Target::Scale(_) => Some(3),
                Target::Rotation(_) => Some(4),
                Target::Weights(node) => Some(scene.rest_weights(*node).len()),
                Target::Pointer(path) => pointer::value(root, scene, scene, path).map(|value| value.len()),
                Target::Foreign => None,
            };
            let unplayable = match width {
                Some(0) => Some("animates the weights of a node with no morph targets"),
                Some(width) if width != channel.width() => {
                    return Err(
                        sampler.fault(format!("a key has {} numbers, and should have {width}", channel.width()))
                    );
                }
                _ if channel.target == Target::Foreign || seen.insert(channel.target.clone()) => None,
                _ => Some("has the same target as an earlier channel"),
            };
            if let Some(problem) = unplayable {
                arrays
                    .context
                    .warn(format!("/animations/{index}/channels/{channel_index} {problem}, and is not played"));
                channel.target = Target::Foreign;
            }
            clip.channels.push(Channel { source: Some(channel_index), ..channel });
        }
        join_single_weights(&mut clip, json, scene, arrays)?;
        clips.push(clip);
    }
    Ok(clips)
}

/// Makes one channel of all that animate a node's weights, if any of them is a pointer to a single weight.
fn join_single_weights(clip: &mut Clip, json: &Value, scene: &Scene, arrays: &mut Arrays) -> Checked<()> {
    let weight_of = |channel: &Channel| match &channel.target {
        Target::Weights(node) => Some((*node, None)),
        Target::Pointer(text) => pointer::single_weight(text)
            .filter(|(node, weight)| *weight < scene.rest_weights(*node).len())
            .map(|(node, weight)| (node, Some(weight))),
        _ => None,
    };
    let mut by_node: BTreeMap<usize, Vec<Part>> = BTreeMap::new();
    for channel in &clip.channels {
        if let Some((node, weight)) = weight_of(channel) {
            by_node.entry(node).or_default().push((weight, channel.clone()));
        }
    }
    by_node.retain(|_, parts| parts.iter().any(|(weight, _)| weight.is_some()));
    clip.channels.retain(|channel| weight_of(channel).is_none_or(|(node, _)| !by_node.contains_key(&node)));
    for (node, parts) in by_node {
        let (rest, times) = (scene.rest_weights(node), single_weights::times(&parts));
        // A cubic key is three floats for each weight.
        arrays.context.reserve(times.len(), 12 * rest.len(), json)?;
        clip.channels.push(single_weights::join(node, rest, &parts, times));
    }
    clip.channels.sort_by_key(|channel| channel.source);
    Ok(())
}

fn target(json: &Value, scene: &Scene) -> Checked<Target> {
    let path = json.require("path")?.text()?;
    let Some(extension) = json.extension(POINTER).filter(|_| path == "pointer") else {
        return Ok(json
            .unsigned_at("node")?
            .and_then(|node| pointer::node_target(node, path))
            .unwrap_or(Target::Foreign));
    };
    let text = extension.require("pointer")?.text()?;
    match pointer::split(text) {
        Some(("/nodes", node, _)) if node >= scene.nodes.len() => Err(extension.fault(format!("{text} names no node"))),
        Some(("/nodes", node, path)) if let Some(target) = pointer::node_target(node, path) => Ok(target),
        _ => Ok(Target::Pointer(text.into())),
    }
}

fn channel(target: Target, sampler: &Value, arrays: &mut Arrays) -> Checked<Channel> {
    let (interpolation, parts) = match sampler.text_at("interpolation")?.unwrap_or("LINEAR") {
        "STEP" => (Interpolation::Step, 1),
        "LINEAR" => (Interpolation::Linear, 1),
        "CUBICSPLINE" => (Interpolation::CubicSpline, 3),
        _ => return Err(sampler["interpolation"].fault("expected STEP, LINEAR or CUBICSPLINE")),
    };
    let times = arrays.floats(sampler.require("input")?, Usage::Times)?.values;
    let output = arrays.floats(sampler.require("output")?, pointer::usage(&target))?;
    let count = output.values.len() / output.width;
    if !count.is_multiple_of(times.len() * parts) {
        return Err(sampler.fault(format!("{count} values do not fit {} key times", times.len())));
    }
    Ok(Channel { target, interpolation, times, values: output.values, source: None })
}
