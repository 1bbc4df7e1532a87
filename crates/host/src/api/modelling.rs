//! Refining meshes, and making shapes from other shapes.

use std::sync::Arc;

use glam::DVec3;
use rigbake_rig::params::{Arg, Args, Param, Shape, Type};
use rigbake_rig::{Fault, FaultKind};
use rigbake_scene::Mesh;

use super::nodes::{mesh_of, transform_of};
use super::{Call, Member};

pub(super) fn members() -> Vec<Member> {
    let levels = |name, accepts, doc| Param::new(name, accepts, doc).or(1).range(0.0, 16.0);
    let options = vec![
        levels("levels", Type::Integer, "Each level makes four times as many triangles."),
        Param::new(
            "smooth",
            Type::Bool,
            "Whether to round the surface by Loop's rules, hard edges too. It shrinks a little.",
        )
        .or(false),
    ];
    vec![
        Member::new(
            "Node:subdivide",
            "Cuts each triangle of its mesh into four. Other nodes that share the mesh keep the old one.",
        )
        .takes(levels(
            "options",
            Type::OneOf(vec![Type::Integer, Type::Record(options, 1)]),
            "The number of levels, or a table.",
        ))
        .gives("Node")
        .runs(subdivide),
        Member::new(
            "Node.shape",
            "Its mesh's geometry and morph targets, in the mesh's own space, with no materials or skin.",
        )
        .gives("Shape")
        .runs(|call, _| {
            let mesh = {
                let stage = call.stage()?;
                stage.blueprint.scene.meshes[mesh_of(&stage, call.this_node())?].detached()
            };
            call.stage = None;
            Ok(Arg::object(Shape(mesh)))
        }),
        Member::new("Shape:transformed", "A copy that is scaled, then turned, then moved.")
            .takes(Param::options(vec![
                Param::new("position", Type::VECTOR, "Where its origin goes.").or(DVec3::ZERO),
                Param::new("rotation", Type::ROTATION, "About its origin.").optional(),
                Param::new(
                    "scale",
                    Type::OneOf(vec![Type::NUMBER, Type::VECTOR]),
                    "One for all axes, or one for each. Below 0 mirrors it.",
                )
                .or(1),
            ]))
            .gives("Shape")
            .runs(|call, args| {
                let mesh = call.this::<Arc<Shape>>().0.transformed(&transform_of(&args.get("options")).to_affine());
                let help = "Give a `scale` that is not 0 on any axis, and numbers of an everyday size.";
                Ok(Arg::object(Shape(mesh.ok_or_else(|| Fault::new("this leaves the shape flat or too large", help))?)))
            }),
        Member::new("rig.shapes.merge", "Several shapes as one. Where they overlap, nothing is cut away.")
            .takes(Param::new("shapes", Type::list(Type::Object("Shape")), ""))
            .gives("Shape")
            .runs(merge),
    ]
}

fn subdivide(call: &mut Call, args: &Args) -> Result<Arg, Fault> {
    let (levels, smooth) = match args.try_get::<Args>("options") {
        Some(options) => (options.get("levels"), options.get("smooth")),
        None => (args.get("options"), false),
    };
    let (mut stage, node) = (call.edit()?, call.this_node());
    let finer = stage.blueprint.scene.meshes[mesh_of(&stage, node)?].subdivided(levels, smooth);
    let finer = finer.map_err(|error| Fault::new(error.to_string(), "Use fewer levels.").of_kind(FaultKind::Limit))?;
    if let Some(own) = stage.blueprint.scene.own_mesh(node.index()) {
        stage.blueprint.scene.meshes[own] = finer;
    }
    Ok(call.this.clone())
}

fn merge(_: &mut Call, args: &Args) -> Result<Arg, Fault> {
    let shapes: Vec<Arc<Shape>> = args.get("shapes");
    if shapes.is_empty() {
        return Err(Fault::new("there are no shapes to merge", "Write rig.shapes.merge { first, second }."));
    }
    let mesh = Mesh::merged(&shapes.iter().map(|shape| &shape.0).collect::<Vec<_>>());
    Ok(Arg::object(Shape(mesh.map_err(|error| {
        Fault::new(error.to_string(), "Merge fewer shapes, or coarser ones.").of_kind(FaultKind::Limit)
    })?)))
}
