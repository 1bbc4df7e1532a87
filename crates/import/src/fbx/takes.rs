//! Takes as clips. ufbx merges their layers, and samples their curves wherever straight lines would not follow them.

use glam::DQuat;
use rigbake_scene::{Channel, Clip, Interpolation, Scene, Target, limits};

use super::meshes::blend_channels;
use super::numbering::Numbering;
use super::{rotation, unreadable, vector};
use crate::ModelError;

/// For a file that gives no sensible rate.
const DEFAULT_FPS: f64 = 30.0;

/// A take in which nothing is keyed is left out, as the empty one before a Mixamo clip is.
pub(super) fn read(file: &ufbx::Scene, numbering: &Numbering, scene: &Scene) -> Result<Vec<Clip>, ModelError> {
    let fps = Some(file.settings.frames_per_second).filter(|fps| (1.0..=1000.0).contains(fps)).unwrap_or(DEFAULT_FPS);
    let mut clips = Vec::new();
    for take in &file.anim_stacks {
        if (take.time_end - take.time_begin) * fps > limits::FRAMES as f64 {
            return Err(ModelError::past_limit("frames in a take", limits::FRAMES, "Split the take."));
        }
        let options = ufbx::BakeOpts { resample_rate: fps, max_keyframe_segments: 1024, ..Default::default() };
        let baked = ufbx::bake_anim(file, &take.anim, options).map_err(|error| unreadable(&error))?;
        let has_span = baked.playback_time_end > baked.playback_time_begin;
        let span = if has_span {
            [baked.playback_time_begin, baked.playback_time_end]
        } else {
            [baked.key_time_min, baked.key_time_max]
        };
        let mut channels = Vec::new();
        for (node, keys) in baked.nodes.iter().filter_map(|keys| Some((numbering.index(keys.typed_id)?, keys))) {
            let vectors = |target, keys: &[ufbx::BakedVec3]| {
                let value = |time| vector(ufbx::evaluate_baked_vec3(keys, time)).to_array().into();
                sample(target, keys.iter().map(|key| key.time), span, value)
            };
            let mut previous = DQuat::IDENTITY;
            let rotations =
                sample(Target::Rotation(node), keys.rotation_keys.iter().map(|key| key.time), span, |time| {
                    let key = rotation(ufbx::evaluate_baked_quat(&keys.rotation_keys, time));
                    previous = if key.dot(previous) < 0.0 { -key } else { key };
                    previous.to_array().into()
                });
            channels.extend(vectors(Target::Translation(node), &keys.translation_keys));
            channels.extend(rotations);
            channels.extend(vectors(Target::Scale(node), &keys.scale_keys));
        }
        for node in &file.nodes {
            let index = numbering.index(node.element.typed_id).filter(|&index| scene.nodes[index].mesh.is_some());
            if let Some((index, mesh)) = index.zip(node.mesh.as_ref()) {
                channels.extend(weights(&baked, index, mesh, span));
            }
        }
        if !channels.is_empty() {
            clips.push(Clip { name: Some(take.element.name.to_string()), channels, source: None });
        }
    }
    Ok(clips)
}

/// The weights of a mesh's blend shapes, at the key times of any of them.
fn weights(baked: &ufbx::BakedAnim, node: usize, mesh: &ufbx::Mesh, span: [f64; 2]) -> Option<Channel> {
    let keys_of = |channel: &ufbx::BlendChannel| {
        let element = baked.elements.iter().find(|element| element.element_id == channel.element.element_id)?;
        element.props.iter().find(|prop| prop.name == "DeformPercent").map(|prop| &prop.keys)
    };
    let curves: Vec<_> = blend_channels(mesh).map(|channel| (channel.weight, keys_of(channel))).collect();
    let times = curves.iter().filter_map(|(_, keys)| *keys).flat_map(|keys| keys.iter().map(|key| key.time));
    sample(Target::Weights(node), times, span, |time| {
        curves
            .iter()
            .map(|(rest, keys)| keys.map_or(*rest, |keys| ufbx::evaluate_baked_vec3(keys, time).x / 100.0))
            .collect()
    })
}

/// Keys at the `times` within a take's span and at its ends, counted from its start. `None` when there are no times.
fn sample(
    target: Target,
    times: impl Iterator<Item = f64>,
    [start, end]: [f64; 2],
    mut value_at: impl FnMut(f64) -> Vec<f64>,
) -> Option<Channel> {
    let mut times: Vec<_> = times.collect();
    if times.is_empty() || !(end - start).is_finite() {
        return None;
    }
    times.retain(|time| (start..end).contains(time));
    times.extend([start, end.max(start)]);
    times.sort_by(f64::total_cmp);
    times.dedup_by_key(|time| (*time - start) as f32);
    let values = times.iter().flat_map(|&time| value_at(time)).map(|component| component as f32).collect();
    let times = times.iter().map(|time| (time - start) as f32).collect();
    Some(Channel { target, interpolation: Interpolation::Linear, times, values, source: None })
}
