//! What an output holds that its engine may not play.

use rigbake_rig::{Fault, FaultKind};
use rigbake_scene::{Influences, Interpolation, Scene, Target};

use crate::Engine;
use crate::context::Context;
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
        (
            context.rig.scene().meshes.iter().map(|mesh| mesh.weights.len()).max(),
            profile.morph_targets,
            "morph targets on a mesh",
        ),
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
    // The writer unpacks meshes for Bevy.
    let requires = |suffix: &str| {
        context.engine != Engine::Bevy && context.control.required_extensions.iter().any(|name| name.ends_with(suffix))
    };
    let inputs = &context.rig.scene().meshes;
    let has_kept_mesh = || scene.meshes.iter().zip(inputs).any(|(mesh, input)| mesh.source.is_some() && mesh == input);
    let features = [
        (
            channels()
                .any(|channel| channel.interpolation == Interpolation::CubicSpline && !plays_cubic(&channel.target)),
            "CUBICSPLINE keys",
        ),
        (!profile.quantization && requires("_mesh_quantization"), "quantized meshes"),
        (!profile.draco && requires("_draco_mesh_compression") && has_kept_mesh(), "Draco compression"),
    ];
    beyond.extend(features.into_iter().filter(|(is_beyond, _)| *is_beyond).map(|(_, what)| what.to_owned()));
    let warnings = beyond.into_iter().map(|what| {
        Fault::new(
            format!("the model has {what}, which the {:?} engine profile may not play", context.engine.name()),
            format!(
                "It is kept as it is. Name your engine with {}, or export the model without it.",
                context.setting("engine")
            ),
        )
        .of_kind(FaultKind::Engine)
    });
    warnings.chain(overfull_meshes(context, scene)).collect()
}

/// The meshes whose own morph targets left too little of the engine's limit for their deformers.
fn overfull_meshes(context: &Context, baked: &Scene) -> Vec<Fault> {
    let limit = context.engine.profile().morph_targets;
    let warnings = context.rig.stacks().iter().filter_map(|stack| {
        let [own, all] = [context.rig.scene(), baked].map(|scene| scene.rest_weights(stack.node()).len());
        let (label, profile) = (baked.node_label(stack.node()), context.engine.name());
        let message = format!(
            "{label:?} has {all} morph targets with those for its deformers, and the limit of the {profile:?} engine \
             profile is {limit}"
        );
        let help =
            format!("Name an engine that takes more with {}, or export it with fewer.", context.setting("engine"));
        (all > own && all > limit).then(|| Fault::new(message, help).of_kind(FaultKind::Engine).at(stack.origin()))
    });
    warnings.collect()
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
