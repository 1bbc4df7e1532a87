//! Bringing another model into a scene.

use std::collections::HashSet;
use std::sync::Arc;

use rigbake_math::Trs;
use rigbake_rig::params::{Arg, Args, Param, Type};
use rigbake_rig::{Blueprint, ClipSpec, Fault, FaultKind};
use rigbake_scene::{Hierarchy, Node, Scene, limits};

use super::nodes::{node_arg, node_options, push_node, transform_of};
use super::{Call, Member};
use crate::sync::locked;

const TOO_LARGE_HELP: &str = "Look for a loop that imports without end, or import a smaller model.";

pub(super) fn members() -> Vec<Member> {
    vec![
        Member::new(
            "Scene:import",
            "Brings in another model, such as a prop, and gives its root. That is a new node, named after the file, \
             unless the model has one root with no transform and no motion. Its clips are appended; \
             one whose name is taken gets \"_2\", \"_3\" and so on.",
        )
        .takes(Param::new("path", Type::Text, "A glTF, VRM, FBX or BVH file, relative to the script."))
        .takes(node_options(vec![]))
        .gives("Node")
        .runs(import),
    ]
}

fn import(call: &mut Call, args: &Args) -> Result<Arg, Fault> {
    let stage = &mut *call.edit()?;
    let (path, options): (_, Args) = (call.session.resolve(&args.get::<String>("path")), args.get("options"));
    let (parent, rest): (Option<usize>, _) = (options.get("parent"), transform_of(&options));
    let other = call.session.read_model(&path, &call.origin)?;
    let refuse = |problem: String| {
        Fault::new(format!("cannot import {}: {problem}", path.display()), TOO_LARGE_HELP).of_kind(FaultKind::Limit)
    };
    let scene = &mut stage.blueprint.scene;
    if parent.map_or(0, |parent| scene.lineage(parent).count()) + depth(other.scene()) >= limits::HIERARCHY_DEPTH {
        return Err(refuse(format!("the hierarchy would be deeper than {}", limits::HIERARCHY_DEPTH)));
    }
    let (first_skin, first_clip) = (scene.skins.len(), scene.clips.len());
    let imported =
        Arc::make_mut(&mut stage.document).import(scene, &other).map_err(|error| refuse(error.to_string()))?;
    let warnings = imported.warnings.iter().map(|warning| {
        Fault::new(format!("{}: {warning}", path.display()), "Check that part of the output, or load this model first.")
            .of_kind(FaultKind::Input)
    });
    locked(&call.session.warnings).extend(warnings.map(|warning| warning.at(&call.origin)));
    stage.adopt(first_skin, first_clip);
    let first_spec = stage.blueprint.clips.len();
    list_clips(&mut stage.blueprint, first_clip);
    stage.adopt_events(first_spec);

    let scene = &mut stage.blueprint.scene;
    if let [root] = imported.roots[..]
        && can_be_placed_directly(scene, root)
    {
        (scene.nodes[root].parent, scene.nodes[root].rest) = (parent, rest);
        return Ok(Arg::Node(root));
    }
    let name = path.file_stem().map(|stem| stem.to_string_lossy().into_owned());
    let group = push_node(stage, Node { name, parent, rest, ..Node::default() })?;
    imported.roots.iter().for_each(|&root| stage.blueprint.scene.nodes[root].parent = Some(group.index()));
    Ok(node_arg(group))
}

fn depth(scene: &Scene) -> usize {
    let mut depths = vec![0; scene.nodes.len()];
    for &node in Hierarchy::new(&scene.nodes).order() {
        depths[node] = scene.nodes[node].parent.map_or(1, |parent| depths[parent] + 1);
    }
    depths.into_iter().max().unwrap_or(0)
}

/// Whether a root has no transform or animation that placing it would overwrite, such as the turn of a Z-up model.
fn can_be_placed_directly(scene: &Scene, root: usize) -> bool {
    let mut channels = scene.clips.iter().flat_map(|clip| &clip.channels);
    scene.nodes[root].rest == Trs::IDENTITY && !channels.any(|channel| channel.target.node() == Some(root))
}

/// Offers the scene's clips from `first` on to the script, under names that are free.
fn list_clips(blueprint: &mut Blueprint, first: usize) {
    let remaining = blueprint.clips.iter().filter(|clip| !clip.removed);
    let mut taken: HashSet<_> = remaining.filter_map(|clip| clip.name.clone()).collect();
    for (index, clip) in blueprint.scene.clips.iter_mut().enumerate().skip(first) {
        if let Some(name) = &mut clip.name {
            let (stem, mut count) = (name.clone(), 1);
            while !taken.insert(name.clone()) {
                count += 1;
                *name = format!("{stem}_{count}");
            }
        }
        let mut spec = ClipSpec::default();
        (spec.name, spec.imported) = (clip.name.clone(), Some(index));
        blueprint.clips.push(spec);
    }
}
