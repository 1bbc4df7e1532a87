//! Layers and root motion.

use std::collections::BTreeMap;

use rigbake_motion::{guess_root_joint, translated_node};
use rigbake_rig::params::{Arg, Args, Param, Type};
use rigbake_rig::{Blueprint, Fault, Layer, RootMode, RootMotion, Slot};
use rigbake_scene::{Node, NodeId};

use super::clips::{clip_reference, find_clip, this_clip};
use super::nodes::{node_option, push_node};
use super::{Call, Member};
use crate::stage::Stage;

pub(super) fn members() -> Vec<Member> {
    let weighted = vec![
        Param::new("node", Type::Member, ""),
        Param::new("weight", Type::NUMBER, "Multiplies the layer's weight.").or(1).range(0.0, 1.0),
    ];
    let mask = Type::OneOf(vec![Type::Member, Type::list(Type::OneOf(vec![Type::Member, Type::Record(weighted, 2)]))]);
    vec![
        Member::new(
            "Clip:layer",
            "Blends what another clip animates over this clip's base and earlier layers. \
             This clip's own keys and drives win over its layers.",
        )
        .takes(Param::new("other", clip_reference(), "An imported or scripted clip, even a removed one."))
        .takes(Param::options(vec![
            Param::new("weight", Type::NUMBER_SIGNAL, "How much of it shows, on this clip's time.").or(1).range(0.0, 1.0),
            Param::new("additive", Type::Bool, "Adds how far the other clip is from its own first frame, instead of blending toward it.").or(false),
            Param::new("reference", clip_reference(), "For an additive layer, the pose to measure from in place of that: a clip's first frame, or \"rest\".").optional(),
            Param::new("mask", mask, "Limits it to a node and all below it, or to a list of nodes or of { node, weight }, where the nearest listed ancestor counts. Of the other clip's avars, only those that drive these nodes then blend.").optional(),
            Param::new("start", Type::NUMBER, "When it begins, in seconds. Before that it has no effect.").or(0).range(-1e6, 1e6),
            Param::new("loop", Type::Bool, "Whether it repeats. If not, it has no effect after its end.").or(true),
            Param::new("fade", Type::NUMBER, "The seconds over which it comes in, and goes out if it ends.").or(0).range(0.0, 1e6),
            Param::new("speed", Type::NUMBER, "2 plays it twice as fast, and 0 holds its first frame.").or(1).range(0.0, 1000.0),
        ]))
        .gives("Clip")
        .runs(layer),
        Member::new(
            "Clip:root_motion",
            "Says what becomes of a joint's travel along the world's x and z. With \"keep\" or \
             \"extract\", a base or layer that repeats starts each round at the position where it ended the last, and \
             layers blend their travel by its speed.",
        )
        .takes(Param::new(
            "mode",
            Type::Choice(&["keep", "in_place", "extract"]),
            "\"in_place\" holds the joint over where it starts, and keeps its height. \"extract\" gives the travel to `to`, and the joint moves in the world as before.",
        ))
        .takes(Param::options(vec![
            Param::new("joint", Type::Member, "By default, of the nodes whose positions the clip or its base moves so far, or else of those with constraints, the one with the most below it.").optional(),
            Param::new("to", Type::Member, "For \"extract\": an ancestor of the joint, which takes all its children along. By default the topmost or, if there is none, a new node, \"Root\".").optional(),
            Param::new("turn", Type::Bool, "Whether its heading about y counts as well as its travel, and adds up over repeats.").or(false),
        ]))
        .gives("Clip")
        .runs(root_motion),
    ]
}

fn layer(call: &mut Call, args: &Args) -> Result<Arg, Fault> {
    let (blueprint, options): (_, Args) = (&mut call.edit()?.blueprint, args.get("options"));
    let layer = Layer {
        clip: find_clip(blueprint, args, "other")?,
        weight: options.get("weight"),
        additive: options.get("additive"),
        mask: mask(&options),
        start: options.get("start"),
        speed: options.get("speed"),
        looping: options.get("loop"),
        fade: options.get("fade"),
        origin: call.origin.clone(),
    };
    let reference = match options.fields.get("reference") {
        None => None,
        Some(_) if !layer.additive => {
            return Err(Fault::new("only an additive layer has a `reference`", "Add additive = true."));
        }
        Some(Arg::Text(name)) if name == "rest" => Some(None),
        Some(_) => Some(Some(find_clip(blueprint, &options, "reference")?)),
    };
    blueprint.add_layer(this_clip(call), layer)?;
    reference.into_iter().for_each(|reference| blueprint.set_layer_reference(this_clip(call), reference));
    Ok(call.this.clone())
}

fn mask(options: &Args) -> Option<BTreeMap<usize, f64>> {
    let given = options.fields.get("mask")?;
    let entries = if let Arg::Table(list) = given { &list.items[..] } else { std::slice::from_ref(given) };
    let weights = entries.iter().filter_map(|entry| match entry {
        Arg::Table(pair) => Some((pair.get("node"), pair.get("weight"))),
        Arg::Node(node) | Arg::Member(node) => Some((*node, 1.0)),
        _ => None,
    });
    Some(weights.collect())
}

fn root_motion(call: &mut Call, args: &Args) -> Result<Arg, Fault> {
    let (stage, options): (_, Args) = (&mut *call.edit()?, args.get("options"));
    let (clip, to) = (this_clip(call), node_option(&options, "to"));
    let Some(joint) = node_option(&options, "joint").or_else(|| default_joint(&stage.blueprint, clip)) else {
        let message = format!("clip {:?} moves the position of no node", stage.blueprint.clip_label(clip));
        return Err(Fault::new(message, "Name the node that travels, as in { joint = hips }."));
    };
    let mode = match (args.get::<String>("mode").as_str(), to) {
        ("extract", _) => RootMode::Extract(extraction_target(stage, joint, to)?.index()),
        (mode, Some(_)) => {
            return Err(Fault::new(format!("{mode:?} takes no `to`"), "Leave it out, or use \"extract\"."));
        }
        ("keep", None) => RootMode::Keep,
        _ => RootMode::InPlace,
    };
    stage.blueprint.clips[clip].edits.turns = options.get("turn");
    stage.blueprint.clips[clip].root_motion =
        Some(RootMotion { joint: joint.index(), mode, origin: call.origin.clone() });
    Ok(call.this.clone())
}

/// The ancestor that takes a joint's travel: `to`, or the topmost one, which is added if the joint has none.
fn extraction_target(stage: &mut Stage, joint: NodeId, to: Option<NodeId>) -> Result<NodeId, Fault> {
    let scene = &stage.blueprint.scene;
    let ancestor =
        scene.lineage(joint.index()).skip(1).map(NodeId::new).filter(|&node| to.is_none_or(|to| to == node)).last();
    match (ancestor, to) {
        (Some(ancestor), _) => Ok(ancestor),
        (None, Some(to)) => Err(Fault::new(
            format!("{:?} is not an ancestor of {:?}", scene.node_label(to.index()), scene.node_label(joint.index())),
            "Give a node that the joint hangs from, or leave out `to`.",
        )),
        (None, None) => {
            let is_locator = scene.nodes[joint].is_locator;
            let root = push_node(stage, Node { name: Some("Root".into()), is_locator, ..Node::default() })?;
            stage.blueprint.scene.nodes[joint].parent = Some(root.index());
            Ok(root)
        }
    }
}

/// The likeliest root joint among the nodes whose positions a clip or its bases move, or else among constrained ones.
fn default_joint(blueprint: &Blueprint, clip: usize) -> Option<NodeId> {
    let scene = &blueprint.scene;
    let specs = std::iter::successors(Some(&blueprint.clips[clip]), |spec| Some(&blueprint.clips[spec.base?]));
    let moved = specs.flat_map(|spec| {
        let varying = spec.assignments.iter().filter(|assignment| assignment.signal.as_constant().is_none());
        let keyed = varying.filter_map(|assignment| match assignment.property.slot {
            Slot::Position(node) => Some(NodeId::new(node)),
            _ => None,
        });
        let channels = spec.imported.into_iter().flat_map(|index| &scene.clips[index].channels);
        keyed.chain(channels.filter_map(translated_node))
    });
    let constrained = blueprint.constraints.iter().map(|entry| NodeId::new(entry.node));
    // A keyed locator that a constraint follows is not the character.
    let found = guess_root_joint(scene, moved);
    found.filter(|&node| !scene.nodes[node].is_locator).or_else(|| guess_root_joint(scene, constrained.chain(found)))
}
