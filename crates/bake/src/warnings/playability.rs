//! What an output holds that its engine may not play.

use std::collections::BTreeSet;

use rigbake_rig::{Fault, RigClip, Role, Slot};
use rigbake_scene::{Influences, Interpolation, Scene, Target};

use crate::Report;
use crate::context::Context;
use crate::engines::Pointers;
use crate::keys::KeyedClip;

/// What the output has, mostly from the input, that the engine cannot play.
pub(super) fn beyond_engine(context: &Context, clips: &[KeyedClip], scene: &Scene) -> Vec<Fault> {
    let profile = context.engine.profile();
    let primitives = || scene.meshes.iter().flat_map(|mesh| &mesh.primitives);
    let most_influences =
        primitives().filter(|primitive| primitive.attributes.contains_key("WEIGHTS_1")).filter_map(|primitive| {
            let influences = Influences::of(primitive)?;
            (0..primitive.positions().len()).map(|vertex| influences.get(vertex).len()).max()
        });
    let counts = [
        (scene.meshes.iter().map(|mesh| mesh.weights.len()).max(), profile.morph_targets, "morph targets on a mesh"),
        (scene.skins.iter().map(|skin| skin.joints.len()).max(), profile.joints, "joints in a skin"),
        (most_influences.max(), profile.influences, "joints on a vertex"),
    ];
    let mut beyond: Vec<_> = counts
        .into_iter()
        .filter_map(|(count, limit, what)| {
            count.filter(|count| *count > limit).map(|count| format!("{count} {what} (the limit is {limit})"))
        })
        .collect();

    let channels = || clips.iter().flat_map(|keyed| &keyed.clip.channels);
    let plays_cubic = |target: &Target| {
        if matches!(target, Target::Weights(_)) { profile.cubic_weights } else { profile.cubic_transforms }
    };
    let requires = |suffix: &str| context.control.required_extensions.iter().any(|name| name.ends_with(suffix));
    let inputs = &context.rig.scene().meshes;
    let has_kept_mesh = || scene.meshes.iter().zip(inputs).any(|(mesh, input)| mesh.source.is_some() && mesh == input);
    let features = [
        (
            channels()
                .any(|channel| channel.interpolation == Interpolation::CubicSpline && !plays_cubic(&channel.target)),
            "CUBICSPLINE keys",
        ),
        (
            profile.pointers == Pointers::Ignores && channels().any(|channel| channel.target.node().is_none()),
            "KHR_animation_pointer",
        ),
        (!profile.quantization && requires("_mesh_quantization"), "quantized meshes"),
        (!profile.draco && requires("_draco_mesh_compression") && has_kept_mesh(), "Draco compression"),
    ];
    beyond.extend(features.into_iter().filter(|(is_beyond, _)| *is_beyond).map(|(_, what)| what.to_owned()));
    let warnings = beyond.into_iter().map(|what| {
        Fault::new(
            format!("the model has {what}, which the {:?} engine profile may not play", context.engine.name()),
            "It is kept as it is. Name your engine with --engine, or export the model without it.",
        )
    });
    warnings.collect()
}

pub(super) fn pointers(report: &mut Report, context: &Context, rig_clips: &[&RigClip]) {
    let variables = &context.rig.blueprint().variables;
    let scripted = rig_clips.iter().flat_map(|clip| {
        // What a clip takes from its base is on the line of the clip.
        clip.animated().filter_map(|(slot, origin)| {
            let (Slot::Variable(index), origin) = (slot, if origin.is_some() { origin } else { &clip.spec.origin })
            else {
                return None;
            };
            (origin.is_some() && matches!(variables[index].role, Role::Pointer(_)))
                .then_some((&*variables[index].name, origin))
        })
    });
    let scripted: Vec<_> = scripted.collect();
    let Some((_, origin)) = scripted.first() else { return };
    let all: BTreeSet<_> = scripted.iter().map(|(name, _)| *name).collect();
    let mut names = all.iter().take(4).copied().collect::<Vec<_>>().join(", ");
    if all.len() > 4 {
        names += &format!(" and {} more", all.len() - 4);
    }
    match context.engine.profile().pointers {
        Pointers::Plays => {}
        Pointers::Needs(condition) => {
            report.notes.push(format!("{names} is animated with KHR_animation_pointer, which needs {condition}"))
        }
        Pointers::Ignores => {
            let message = format!(
                "the animation of {names} is left out, since {} cannot play KHR_animation_pointer",
                context.engine.name()
            );
            report
                .warnings
                .push(Fault::new(message, "Animate it in the engine, or choose another --engine.").at(origin));
        }
    }
}

/// An early draft of KHR_animation_pointer could animate a mesh's weights, where the rig knows only a node's.
pub(super) fn lost_mesh_weights(context: &Context, clips: &[KeyedClip], baked: &Scene) -> Option<Fault> {
    let mut pointers = clips.iter().flat_map(|keyed| &keyed.clip.channels).filter_map(|channel| {
        let Target::Pointer(pointer) = &channel.target else { return None };
        Some((pointer, pointer.strip_prefix("/meshes/")?.split('/').next()?.parse::<usize>().ok()?))
    });
    pointers.find_map(|(pointer, animated)| {
        let is_deformed = |node| context.rig.stack(node).is_some();
        let is_lost = |node: usize| {
            let is_from_it = |&mesh: &usize| baked.meshes[mesh].source == Some(animated);
            baked.nodes[node].mesh.filter(is_from_it).is_some_and(|mesh| mesh != animated || is_deformed(node))
        };
        let node = (0..baked.nodes.len()).find(|&node| is_lost(node))?;
        let message = format!("the mesh of {:?} has changed, and no longer follows {pointer}", baked.node_label(node));
        Some(Fault::new(message, "Key that weight on the node, with mesh:morph."))
    })
}
