//! One shape becoming another, and one path another.

use std::sync::Arc;

use glam::DVec2;
use rigbake_morph::shape::{Flaw, Method, ShapeError, Side, morph};
use rigbake_rig::params::{Arg, Args, Param, Shape, Type};
use rigbake_rig::{Fault, Path, Property, Slot, ValueType};
use rigbake_scene::{Mesh, NodeId, Target};

use super::nodes::mesh_of;
use super::{Call, Member};

/// In the order to suggest them.
const METHODS: [(&str, Method); 6] = [
    ("match", Method::Match),
    ("radial", Method::Radial([None; 2])),
    ("axial", Method::Axial(None)),
    ("sphere", Method::Sphere),
    ("sheets", Method::Sheets),
    ("split", Method::Split),
];
const METHOD_NAMES: [&str; 6] = [METHODS[0].0, METHODS[1].0, METHODS[2].0, METHODS[3].0, METHODS[4].0, METHODS[5].0];

pub(super) fn members() -> Vec<Member> {
    let method = "\"match\" pairs the vertices of meshes with the same triangles. The rest need closed surfaces without \
        handles: \"radial\" casts rays from a centre, \"axial\" slices a tube and may round its detail, \"sphere\" and \
        \"sheets\" take any shape, and \"split\" cuts both into a front (+z) and a back and pairs those piece by piece. \
        By default, the first of \"match\", \"radial\" and \"sphere\" that suits both.";
    let pairs = "Points that match, each as { progress on a, progress on b }, from 0 to 1 by length.";
    vec![
        Member::new("Node:morph_to", "Adds a morph target that turns its mesh into another shape, and gives the weight. All methods but \"match\" make new vertices.")
            .takes(Param::new("target", Type::OneOf(vec![Type::Object("Shape"), Type::Member]), "A shape, or a node whose mesh is taken at rest in its own space."))
            .takes(Param::options(vec![
                Param::new("method", Type::Choice(&METHOD_NAMES), method).optional(),
                Param::new("name", Type::Text, "Of the morph target. By default \"morph_1\", then \"morph_2\" and so on.").optional(),
                Param::new("center", Type::VECTOR, "For \"radial\": where rays start, in this mesh's space. By default one is found.").optional(),
                Param::new("target_center", Type::VECTOR, "The same, in the target's space.").optional(),
                Param::new("axis", Type::Axis, "For \"axial\": the way both shapes run. By default the longest of x, y and z that works.").optional(),
            ]))
            .gives("Property")
            .runs(morph_to),
        Member::new("rig.path_between", "A blend of two paths, whose points are matched by length. It is closed if both are.")
            .takes(Param::new("a", Type::Object("Path"), "The path at weight 0."))
            .takes(Param::new("b", Type::Object("Path"), "The path at weight 1."))
            .takes(Param::options(vec![
                Param::new("weight", Type::NUMBER_SIGNAL, "Outside 0 to 1 it overshoots.").or(0.5),
                Param::new("pairs", Type::list(Type::array(Type::NUMBER, 2)), pairs).optional().range(0.0, 1.0),
            ]))
            .gives("Path")
            .runs(|_, args| {
                let options: Args = args.get("options");
                let pairs = options.try_get::<Vec<[f64; 2]>>("pairs").unwrap_or_default();
                let pairs = pairs.into_iter().map(DVec2::from).collect();
                Ok(Arg::object(Path::between(args.get("a"), args.get("b"), options.get("weight"), pairs)?))
            }),
    ]
}

fn morph_to(call: &mut Call, args: &Args) -> Result<Arg, Fault> {
    let (options, node): (Args, _) = (args.get("options"), call.this_node());
    let method = method_of(&options)?;
    let mut stage = call.edit()?;
    let scene = &stage.blueprint.scene;
    let labelled = |node| {
        mesh_of(&stage, node)
            .map(|mesh| (&scene.meshes[mesh], format!("the mesh {:?}", scene.node_label(node.index()))))
    };
    let shape = args.try_get::<Arc<Shape>>("target");
    let (source, source_label) = labelled(node)?;
    let (target, target_label) = match &shape {
        Some(shape) => (&shape.0, "the target shape".into()),
        None => labelled(NodeId::new(args.get("target")))?,
    };
    let is_free = |name: &String| !source.target_names.contains(name);
    let numbered = || (1..).map(|number| format!("morph_{number}")).find(is_free);
    let name = options.try_get("name").or_else(numbered).unwrap_or_default();
    if !is_free(&name) {
        return Err(Fault::new(format!("{source_label} already has a morph target {name:?}"), "Give another `name`."));
    }
    let morphed = morph(source, target, method, &name).map_err(|error| {
        let label = if error.side == Side::Source { &source_label } else { &target_label };
        Fault::new(format!("{label} {}", error.flaw), help_for(source, target, method, &error))
    })?;

    let (index, scene) = (source.weights.len(), &mut stage.blueprint.scene);
    if let Some(own) = scene.own_mesh(node.index()) {
        scene.meshes[own] = morphed;
    }
    scene.nodes[node].weights.iter_mut().for_each(|weights| weights.push(0.0));
    let channels = scene.clips.iter_mut().flat_map(|clip| &mut clip.channels);
    channels
        .filter(|it| it.target == Target::Weights(node.index()))
        .for_each(|channel| *channel = channel.widened(&[0.0]));
    Ok(Property::whole(Slot::Morph(node.index(), index), ValueType::Number).into())
}

fn method_of(options: &Args) -> Result<Option<Method>, Fault> {
    let name = options.try_get::<String>("method");
    for (option, owner) in [("center", "radial"), ("target_center", "radial"), ("axis", "axial")] {
        if options.try_get::<glam::DVec3>(option).is_some() && name.as_deref() != Some(owner) {
            let help = format!("Write method = {owner:?}, or leave it out.");
            return Err(Fault::new(format!("`{option}` is only for the method {owner:?}"), help));
        }
    }
    Ok(METHODS.iter().find(|(known, _)| name.as_deref() == Some(known)).map(|&(_, method)| match method {
        Method::Radial(_) => Method::Radial(["center", "target_center"].map(|name| options.try_get(name))),
        Method::Axial(_) => Method::Axial(options.try_get("axis")),
        other => other,
    }))
}

/// The help for a failed morph. It tries the other methods, and suggests only one that succeeds.
fn help_for(source: &Mesh, target: &Mesh, tried: Option<Method>, error: &ShapeError) -> String {
    if let Flaw::HiddenFromCenter { better } = error.flaw {
        let option = if error.side == Side::Source { "center" } else { "target_center" };
        return format!("Leave `{option}` out, or use {{ {:.4}, {:.4}, {:.4} }}.", better.x, better.y, better.z);
    }
    let mut others = METHODS.iter().filter(|(_, method)| Some(*method) != tried);
    match others.find(|(_, method)| morph(source, target, Some(*method), "").is_ok()) {
        Some((name, Method::Axial(_))) => format!("Use method = {name:?} with no `axis`, which works on these two."),
        Some((name, _)) => format!("Use method = {name:?}, which works on these two."),
        None => "No method suits these two. Unless both are one closed surface without handles, only \"match\" can \
            morph them: make the target by moving the vertices of a copy of the mesh."
            .into(),
    }
}
