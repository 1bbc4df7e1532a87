//! Making nodes, and what a node offers.

use glam::DVec3;
use rigbake_math::Trs;
use rigbake_rig::params::{Arg, Args, Param, Type};
use rigbake_rig::{Fault, FaultKind, Property, Slot, ValueType};
use rigbake_scene::{MeshId, Node, NodeId, limits};

use super::lookup::{id, pick};
use super::{Call, Member};
use crate::stage::Stage;

pub(super) fn members() -> Vec<Member> {
    let property = |path, doc| Member::new(path, doc).gives("Property");
    vec![
        add_node_method("Scene:add_node", "Adds an empty node.", vec![]).runs(|call, args| add_node(&mut *call.edit()?, args).map(node_arg)),
        add_node_method("Scene:add_joint", "Adds a node that `scene:joints` lists.", vec![]).runs(|call, args| {
            let mut stage = call.edit()?;
            let node = add_node(&mut stage, args)?;
            stage.joints.insert(node);
            Ok(node_arg(node))
        }),
        add_node_method("Scene:add_locator", "Adds a node for the rig's use. It is not exported, unless an exported node hangs from it.", vec![])
            .runs(|call, args| {
                let mut stage = call.edit()?;
                let node = add_node(&mut stage, args)?;
                stage.blueprint.scene.nodes[node].is_locator = true;
                Ok(node_arg(node))
            }),
        Member::new("Node.name", "Its name, if it has one.")
            .gives("string?")
            .runs(|call, _| Ok(call.stage()?.blueprint.scene.nodes[call.this_node()].name.clone().into())),
        Member::new("Node.index", "Its index, as `inspect` prints it.").gives("integer").runs(|call, _| Ok(call.this::<usize>().into())),
        Member::new("Node.parent", "The node that it hangs from.")
            .gives("Node?")
            .runs(|call, _| Ok(call.stage()?.blueprint.scene.nodes[call.this_node()].parent.map(Arg::Node).into())),
        Member::new("Node.children", "The nodes that hang from it.").gives("Node[]").runs(|call, _| {
            let (stage, parent) = (call.stage()?, Some(call.this()));
            let nodes = &stage.blueprint.scene.nodes;
            Ok(Arg::list((0..nodes.len()).filter(|&node| nodes[node].parent == parent && !stage.is_removed(node)).map(Arg::Node)))
        }),
        Member::new("Node.rest", "Its transform when nothing is animated, as plain values.")
            .gives("{ position: Vector, rotation: Rotation, scale: Vector, world_position: Vector, world_rotation: Rotation }")
            .runs(rest),
        Member::new("Node:to_local", "A point of the world in its own space, at rest.")
            .takes(Param::new("point", Type::VECTOR, ""))
            .gives("Vector")
            .runs(|call, args| {
                let world = call.stage()?.blueprint.scene.rest_world(call.this());
                Ok(rigbake_math::invert(&world).unwrap_or_default().transform_point3(args.get("point")).into())
            }),
        Member::new("Node.bounds", "The box round its mesh at rest, in the mesh's own space, which is where deformers work.")
            .gives("{ min: Vector, max: Vector }")
            .runs(|call, _| {
                let stage = call.stage()?;
                let bounds = stage.blueprint.scene.meshes[mesh_of(&stage, call.this_node())?].bounds();
                Ok(bounds.map(|bounds| Arg::record([("min", bounds.min.into()), ("max", bounds.max.into())])).into())
            }),
        property("Node.position", "Its position in its parent's space, before constraints.")
            .runs(|call, _| whole(Slot::Position(call.this()), ValueType::Vector)),
        property("Node.rotation", "Its rotation in its parent's space, before constraints.")
            .runs(|call, _| whole(Slot::Rotation(call.this()), ValueType::Rotation)),
        property("Node.euler", "Its rotation as degrees about fixed x, then y, then z. Keys from 0 to 720 make two turns.")
            .runs(|call, _| whole(Slot::Euler(call.this()), ValueType::Vector)),
        property("Node.scale", "Its scale, before constraints.").runs(|call, _| whole(Slot::Scale(call.this()), ValueType::Vector)),
        property("Node.world_position", "Where it is, after constraints. Read only.")
            .runs(|call, _| whole(Slot::WorldPosition(call.this()), ValueType::Vector)),
        property("Node.world_rotation", "How it is turned in the world, after constraints. Read only.")
            .runs(|call, _| whole(Slot::WorldRotation(call.this()), ValueType::Rotation)),
        property("Node.animated_position", "Where keys and drives alone put it in the world, before any constraint. Read only.")
            .runs(|call, _| whole(Slot::AnimatedPosition(call.this()), ValueType::Vector)),
        property("Node.animated_rotation", "How keys and drives alone turn it in the world, before any constraint. Read only.")
            .runs(|call, _| whole(Slot::AnimatedRotation(call.this()), ValueType::Rotation)),
        property("Node:morph", "The weight of one of its mesh's morph targets.")
            .takes(id("The target's name, or the index that `inspect` prints."))
            .runs(morph),
    ]
}

fn whole(slot: Slot, slot_type: ValueType) -> Result<Arg, Fault> {
    Ok(Property::whole(slot, slot_type).into())
}

/// A node as a script holds it.
pub(super) fn node_arg(node: NodeId) -> Arg {
    Arg::Node(node.index())
}

/// An optional parameter that is a node.
pub(super) fn node_option(args: &Args, name: &str) -> Option<NodeId> {
    args.get::<Option<usize>>(name).map(NodeId::new)
}

/// The options that give a new node its parent and transform, followed by `own`.
pub(super) fn node_options(own: Vec<Param>) -> Param {
    let shared = [
        Param::new("parent", Type::Member, "The node to hang it from.").optional(),
        Param::new("position", Type::VECTOR, "In the parent's space.").or(DVec3::ZERO),
        Param::new("rotation", Type::ROTATION, "In the parent's space.").optional(),
        Param::new("scale", Type::OneOf(vec![Type::NUMBER, Type::VECTOR]), "One for all axes, or one for each.").or(1),
    ];
    Param::options(shared.into_iter().chain(own).collect())
}

/// A method that takes a name and a [`node_options`].
pub(super) fn add_node_method(path: &'static str, doc: &'static str, own: Vec<Param>) -> Member {
    Member::new(path, doc).takes(Param::new("name", Type::Text, "")).takes(node_options(own)).gives("Node")
}

/// Adds the node that a `name` and a [`node_options`] describe.
pub(super) fn add_node(stage: &mut Stage, args: &Args) -> Result<NodeId, Fault> {
    let options: Args = args.get("options");
    let rest = transform_of(&options);
    push_node(stage, Node { name: Some(args.get("name")), parent: options.get("parent"), rest, ..Node::default() })
}

/// What the options `position`, `rotation` and `scale` describe.
pub(super) fn transform_of(options: &Args) -> Trs {
    Trs {
        translation: options.get("position"),
        rotation: options.try_get("rotation").unwrap_or_default(),
        scale: options.try_get("scale").unwrap_or_else(|| DVec3::splat(options.get("scale"))),
    }
}

pub(super) fn push_node(stage: &mut Stage, node: Node) -> Result<NodeId, Fault> {
    let scene = &mut stage.blueprint.scene;
    let too_deep = |parent| {
        scene.nodes.len() >= limits::HIERARCHY_DEPTH && scene.lineage(parent).count() >= limits::HIERARCHY_DEPTH
    };
    if scene.nodes.len() >= limits::NODES || node.parent.is_some_and(too_deep) {
        let message = format!("a scene may have {} nodes, {} deep", limits::NODES, limits::HIERARCHY_DEPTH);
        return Err(Fault::new(message, "Look for a loop that adds nodes without end.").of_kind(FaultKind::Limit));
    }
    scene.nodes.push(node);
    Ok(NodeId::new(scene.nodes.len() - 1))
}

/// A node's mesh, or the fault of its having none.
pub(super) fn mesh_of(stage: &Stage, node: NodeId) -> Result<MeshId, Fault> {
    let scene = &stage.blueprint.scene;
    scene.nodes[node].mesh.map(MeshId::new).ok_or_else(|| {
        Fault::new(
            format!("the node {:?} has no mesh", scene.node_label(node.index())),
            "Find one that has with scene:mesh(name).",
        )
    })
}

fn rest(call: &mut Call, _: &Args) -> Result<Arg, Fault> {
    let (stage, node) = (call.stage()?, call.this::<usize>());
    let scene = &stage.blueprint.scene;
    let local = scene.nodes[node].rest;
    let signs = scene.lineage(node).map(|above| scene.nodes[above].rest.scale.signum()).product();
    let world = Trs::from_affine(&scene.rest_world(node), &Trs { scale: signs, ..local });
    Ok(Arg::record([
        ("position", local.translation.into()),
        ("rotation", local.rotation.into()),
        ("scale", local.scale.into()),
        ("world_position", world.translation.into()),
        ("world_rotation", world.rotation.into()),
    ]))
}

fn morph(call: &mut Call, args: &Args) -> Result<Arg, Fault> {
    let (stage, node) = (call.stage()?, call.this_node());
    let mesh = &stage.blueprint.scene.meshes[mesh_of(&stage, node)?];
    let targets: Vec<_> =
        (0..mesh.weights.len()).map(|target| (target, mesh.target_names.get(target).map(String::as_str))).collect();
    whole(Slot::Morph(node.index(), pick(&args.get("id"), "morph target", &targets)?), ValueType::Number)
}
