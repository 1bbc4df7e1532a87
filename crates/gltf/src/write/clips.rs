//! Writes clips as animations. An unchanged clip keeps its JSON, and channels with equal keys share a sampler.

use std::collections::BTreeSet;

use foldhash::HashMap;
use rigbake_scene::{Channel, Clip, Interpolation, NodeId, Scene, Target};
use serde_json::{Map, Value, json};

use super::edits::{Edits, add_extras};
use super::pool::AccessorPool;
use super::{Loader, Written};
use crate::accessor::{SHAPES, Usage};
use crate::extensions::POINTER;
use crate::json::Json;
use crate::json::patch::{is_annotated, member, merge_extras, patched, remove_extension, set, set_list};
use crate::{Document, interactivity, pointer};

/// Call it once everything that a pointer can name is in `root`. `exported` is each node's index there.
pub(super) fn write<'a>(
    root: &mut Value,
    document: &Document,
    scene: &'a Scene,
    edits: &Edits,
    exported: &[Option<usize>],
    pool: &mut AccessorPool<'a>,
) -> Written<()> {
    let mut writer = Writer { document, scene, exported, pool, new_pointers: BTreeSet::new() };
    let (mut animations, mut new_indices) = (Vec::new(), HashMap::default());
    for (index, clip) in scene.clips.iter().enumerate() {
        let label = || clip.name.clone().unwrap_or_else(|| format!("#{index}"));
        if let Some(mut json) = writer.clip(clip).map_err(|problem| format!("clip {}, {problem}", label()))? {
            edits.clip_extras.get(&index).into_iter().for_each(|extras| add_extras(&mut json, extras));
            new_indices.entry(clip.source).or_insert(animations.len());
            animations.push(json);
        }
    }
    interactivity::renumber(root, "/animations", &mut |clip| match new_indices.get(&Some(clip)) {
        None if clip >= document.scene.clips.len().max(animations.len()) => Some(clip),
        index => index.copied(),
    });
    set_list(root, "animations", animations);
    writer.new_pointers.iter().for_each(|pointer| define_parent_objects(root, pointer));
    Ok(())
}

/// A pointer may rely on a property's default, but the object that would hold the property has to be there.
fn define_parent_objects(root: &mut Value, pointer: &str) {
    if let Some((list, index, path)) = pointer::split(pointer)
        && pointer::default(list, path).is_some()
        && let Some((holders, _)) = path.rsplit_once('/')
        && let Some(object) = root.pointer_mut(list).and_then(|list| list.get_mut(index))
        && pointer::is_reachable(object, path)
    {
        let holder = holders.split('/').fold(object, member);
        if !holder.is_object() {
            *holder = Map::new().into();
        }
    }
}

struct Writer<'a, 'w> {
    document: &'w Document,
    scene: &'a Scene,
    exported: &'w [Option<usize>],
    pool: &'w mut AccessorPool<'a>,
    new_pointers: BTreeSet<String>,
}

impl<'a> Writer<'a, '_> {
    /// `None` when no channel is left.
    fn clip(&mut self, clip: &'a Clip) -> Written<Option<Value>> {
        let kept = clip.source.map_or(&Value::Null, |source| &self.document.json["animations"][source]);
        let old = clip.source.and_then(|source| self.document.scene.clips.get(source));
        let names = (json!({ "name": old.and_then(|old| old.name.as_ref()) }), json!({ "name": clip.name }));
        let still_fits = |channel: &Channel| match channel.target {
            Target::Weights(node) => self.morph_targets(NodeId::new(node)) == channel.width(),
            _ => true,
        };
        // Few engines play a pointer to a node's transform or weights, and all play the ordinary channel.
        let keeps_pointers = self.pool.loader == Loader::Any;
        let is_node_pointer = |channel: &Channel| {
            channel.target.node().is_some()
                && channel.source.is_some_and(|source| kept.at("channels")[source].at("target").at("path") == "pointer")
        };
        // Pointers to single weights were read as one channel of the node, which can only be written as that.
        let all_kept = kept["channels"].items();
        let joined: BTreeSet<_> = all_kept.iter().filter_map(pointer::single_weight_node).collect();
        let is_joined = |channel: &Channel| matches!(channel.target, Target::Weights(node) if joined.contains(&node));
        if old.is_some_and(|old| old.channels == clip.channels)
            && !clip.channels.iter().any(is_joined)
            && clip.channels.iter().all(still_fits)
            && (keeps_pointers || !clip.channels.iter().any(is_node_pointer))
        {
            return Ok((!clip.channels.is_empty()).then(|| patched(kept, &names.0, &names.1)));
        }
        let (mut channels, mut samplers, mut shared) = (Vec::new(), Vec::new(), HashMap::default());
        for channel in &clip.channels {
            let kept_channel =
                channel.source.map_or(&Value::Null, |source| all_kept.get(source).unwrap_or(&Value::Null));
            let old_channel = channel.source.and_then(|source| old?.channels.get(source));
            let mut json = kept_channel.clone();
            let loses_pointer =
                is_joined(channel) || (is_node_pointer(channel) && !(keeps_pointers && old_channel == Some(channel)));
            if is_joined(channel) {
                merge_extras(&mut json, joined_extras(kept, channel));
            }
            if loses_pointer || old_channel.is_none_or(|old| old.target != channel.target) {
                let Some(target) = self.target(&channel.target, &kept_channel["target"]) else { continue };
                set(&mut json, "target", target);
            }
            let source_sampler = old_channel.and_then(|_| kept_channel.at("sampler").unsigned().ok());
            let kept_sampler = source_sampler.map_or(&Value::Null, |sampler| &kept.at("samplers")[sampler]);
            let (input, output) = self.keys(channel, kept_sampler).map_err(|problem| {
                let node = channel.target.node().map(|node| format!(" of {}", self.scene.node_label(node)));
                format!("{}{}: {problem}", path(&channel.target), node.unwrap_or_default())
            })?;
            let is_new_constant =
                channel.times.len() == 1 && channel.target.node().is_some() && old_channel != Some(channel);
            let interpolation = match channel.interpolation {
                // One key plays the same either way, and a large file has thousands of them.
                Interpolation::Step if is_new_constant => None,
                Interpolation::Step => Some("STEP"),
                Interpolation::Linear => None,
                Interpolation::CubicSpline => Some("CUBICSPLINE"),
            };
            let identity = source_sampler.filter(|_| is_annotated(kept_sampler));
            let sampler = *shared.entry((input, output, interpolation, identity)).or_insert_with(|| {
                let mut json = kept_sampler.clone();
                set(&mut json, "input", input);
                set(&mut json, "output", output);
                set(&mut json, "interpolation", interpolation);
                samplers.push(json);
                samplers.len() - 1
            });
            set(&mut json, "sampler", sampler);
            channels.push(json);
        }
        if channels.is_empty() {
            return Ok(None);
        }
        let used: BTreeSet<_> = all_kept.iter().filter_map(|channel| channel.at("sampler").as_index()).collect();
        let spare = kept["samplers"].items().iter().enumerate().filter(|(index, _)| !used.contains(index));
        samplers.extend(spare.map(|(_, sampler)| sampler).filter(|it| it.get("extras").is_some()).cloned());
        let members = kept.as_object().into_iter().flatten().map(|(key, value)| {
            (key.clone(), if key == "channels" || key == "samplers" { Value::Null } else { value.clone() })
        });
        let mut json = patched(&Value::Object(members.collect()), &names.0, &names.1);
        set(&mut json, "channels", channels);
        set(&mut json, "samplers", samplers);
        Ok(Some(json))
    }

    fn morph_targets(&self, node: NodeId) -> usize {
        let mesh = self.scene.nodes[node].mesh.and_then(|mesh| self.scene.meshes.get(mesh));
        mesh.map_or(0, |mesh| mesh.weights.len())
    }

    /// `None` when the target is not in the output.
    fn target(&mut self, target: &Target, kept: &Value) -> Option<Value> {
        let mut json = kept.clone();
        if let Target::Pointer(text) = target {
            if let Some(("/nodes", node, _)) = pointer::split(text)
                && self.exported.get(node).is_none_or(Option::is_none)
            {
                return None;
            }
            set(&mut json, "node", Value::Null);
            set(&mut json, "path", "pointer");
            set(member(member(&mut json, "extensions"), POINTER), "pointer", text.as_str());
            self.new_pointers.insert(text.clone());
        } else {
            set(&mut json, "node", self.exported[target.node()?]?);
            set(&mut json, "path", path(target));
            remove_extension(&mut json, POINTER);
        }
        Some(json)
    }

    /// The accessors of the times and the values.
    fn keys(&mut self, channel: &'a Channel, kept_sampler: &Value) -> Written<(usize, usize)> {
        let input = self.pool.floats(&channel.times, 1, Usage::Times)?;
        let parts = if channel.interpolation == Interpolation::CubicSpline { 3 } else { 1 };
        let (width, stored_width) = match &channel.target {
            Target::Translation(_) | Target::Scale(_) => (3, 3),
            Target::Rotation(_) => (4, 4),
            Target::Weights(node) => (self.morph_targets(NodeId::new(*node)), 1),
            Target::Pointer(text) if text.ends_with("/weights") || channel.width() > 4 => (channel.width(), 1),
            Target::Pointer(_) => (channel.width(), channel.width()),
            Target::Foreign => {
                let kept_type =
                    kept_sampler["output"].unsigned().map(|it| &self.document.json["accessors"][it]["type"]);
                let shape = SHAPES.iter().find(|(name, ..)| kept_type.as_ref().is_ok_and(|kept| *kept == name));
                (channel.width(), shape.map_or(1, |(_, rows, columns)| rows * columns))
            }
        };
        if channel.values.len() != channel.times.len() * parts * width {
            return Err(format!("{} numbers do not fit {} keys of {width}", channel.values.len(), channel.times.len()));
        }
        let output = self.pool.floats(&channel.values, stored_width, pointer::usage(&channel.target))?;
        Ok((
            self.pool.with_extras(input, kept_sampler.at("input")),
            self.pool.with_extras(output, kept_sampler.at("output")),
        ))
    }
}

/// The extras of the other channels of `animation`, and of their samplers, that were joined into this one.
fn joined_extras(animation: &Value, joined: &Channel) -> Vec<Value> {
    let is_part = |channel: &Value| {
        let whole = channel["target"]["node"].unsigned().ok().filter(|_| channel["target"]["path"] == "weights");
        pointer::single_weight_node(channel).or(whole) == joined.target.node()
    };
    let channels = animation["channels"].items().iter().enumerate();
    let parts = channels.filter(|(index, channel)| Some(*index) != joined.source && is_part(channel));
    let holders = parts.flat_map(|(_, channel)| {
        [
            channel,
            &channel["target"],
            channel["sampler"].unsigned().map_or(&Value::Null, |it| &animation["samplers"][it]),
        ]
    });
    holders.map(|holder| holder["extras"].clone()).collect()
}

fn path(target: &Target) -> &str {
    match target {
        Target::Translation(_) => "translation",
        Target::Rotation(_) => "rotation",
        Target::Scale(_) => "scale",
        Target::Weights(_) => "weights",
        Target::Pointer(pointer) => pointer,
        Target::Foreign => "an extension's channel",
    }
}
