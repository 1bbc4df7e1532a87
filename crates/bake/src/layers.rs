//! Bakes the motion itself, in two layers: the keys of nodes, and on top of those the deformed meshes.

use rayon::prelude::*;
use rigbake_rig::{Fault, RigClip};
use rigbake_scene::Scene;

use crate::MeshReport;
use crate::context::{Context, in_order};
use crate::failure::{Cause, Failure, Shortfall};
use crate::keys::{Constants, KeyedClip, bake_clip};
use crate::memory;
use crate::meshes::bake_mesh;
use crate::rounding::RoundedMeshes;
use rigbake_math::round_for_display;

/// The fraction of the tolerance for node keys, when something else needs the rest. The errors of keys and morph targets
/// add up, and a target costs far more than a key. An engine that resamples adds an error of its own, and keeps none of
/// the bytes that looser keys would save.
const DIVIDED_KEY_BUDGET: f64 = 0.25;
/// A deformer can lengthen a joint's lever, so when the targets fail, they are tried again over keys this nearly exact.
const EXACT_KEY_BUDGET: f64 = 0.005;

/// Motion that is within the tolerance at every frame.
pub(crate) struct Layers {
    pub(crate) scene: Scene,
    pub(crate) clips: Vec<KeyedClip>,
    pub(crate) meshes: Vec<MeshReport>,
    pub(crate) warnings: Vec<Fault>,
}

/// For `quantize`: the layers over rounded meshes. `None` when the rounding, which was
/// chosen by a few frames, leaves the keys too little in another.
pub(crate) fn bake_over_rounded(
    context: &Context,
    rig_clips: &[&RigClip],
    rounded: &RoundedMeshes,
) -> Result<Option<Layers>, Fault> {
    let is_held = |keyed: &KeyedClip| keyed.between_error <= context.tolerance || !keyed.samples.is_resolved;
    match bake_layers(&Context { metric: &rounded.metric, ..*context }, rig_clips) {
        Ok(mut layers) if layers.clips.iter().all(is_held) => {
            rounded.install(&mut layers.scene);
            Ok(Some(layers))
        }
        Err(Failure::Fault(fault)) => Err(fault),
        _ => Ok(None),
    }
}

pub(crate) fn bake_layers(context: &Context, rig_clips: &[&RigClip]) -> Result<Layers, Failure> {
    let is_divided = !context.rig.stacks().is_empty() || context.engine.profile().resamples;
    let clips = bake_keys(context, rig_clips, if is_divided { DIVIDED_KEY_BUDGET } else { 1.0 })?;
    let keys_matter =
        clips.iter().any(|keyed| keyed.error_under_deformers > 2.0 * EXACT_KEY_BUDGET * context.tolerance);
    match bake_meshes(context, rig_clips, clips) {
        Err(Failure::Shortfall(_)) if keys_matter => {
            bake_meshes(context, rig_clips, bake_keys(context, rig_clips, EXACT_KEY_BUDGET)?)
        }
        result => result,
    }
}

/// `budget` is a fraction of the tolerance.
fn bake_keys(context: &Context, rig_clips: &[&RigClip], budget: f64) -> Result<Vec<KeyedClip>, Failure> {
    let constants = context.optimize.then(|| Constants::of(context.rig.scene()));
    let bake = |clip: &&RigClip| {
        let keyed = bake_clip(context, constants.as_ref(), clip, budget * context.tolerance)?;
        if keyed.error <= context.tolerance || !context.rewrites_imports() {
            return Ok(keyed);
        }
        // The channels that the rig did not change can always stay as they were.
        bake_clip(&Context { optimize: false, quantize: false, ..*context }, None, clip, budget * context.tolerance)
    };
    let mut clips = Vec::with_capacity(rig_clips.len());
    for batch in rig_clips.chunks(memory::clips_at_once(context.rig, rig_clips)) {
        clips.extend(in_order(batch.par_iter().map(bake))?);
    }
    match rig_clips.iter().zip(&clips).find(|(_, keyed)| keyed.error > context.tolerance) {
        Some((rig_clip, keyed)) => Err(Failure::Shortfall(shortfall(context, rig_clip, keyed).into())),
        None => Ok(clips),
    }
}

fn bake_meshes(context: &Context, rig_clips: &[&RigClip], mut clips: Vec<KeyedClip>) -> Result<Layers, Failure> {
    let (mut scene, mut warnings) = (Scene { clips: Vec::new(), ..context.rig.scene().clone() }, Vec::new());
    let stacks = context.rig.stacks().iter().filter(|stack| !stack.surface().points.is_empty());
    let meshes = stacks.map(|stack| bake_mesh(context, stack, rig_clips, &mut scene, &mut clips, &mut warnings));
    let meshes = meshes.collect::<Result<_, _>>()?;
    Ok(Layers { scene, clips, meshes, warnings })
}

fn shortfall(context: &Context, rig_clip: &RigClip, keyed: &KeyedClip) -> Shortfall {
    let worst = keyed.worst.map_or(String::new(), |worst| {
        format!(" at {:?} in frame {}", context.rig.scene().node_label(worst.node.index()), worst.frame)
    });
    let [tolerance, error] = [context.tolerance, keyed.error].map(round_for_display);
    let (name, percent) = (&rig_clip.label, round_for_display(context.percent(keyed.error)));
    let message = format!("clip {name:?} cannot be baked within {tolerance}: the error is {error} ({percent}%){worst}");
    let shearing =
        context.rig.constrained_nodes().filter(|(node, _)| keyed.shear.is_some_and(|it| it.node.index() == *node));
    let origin = shearing.last().and_then(|(_, origin)| origin.clone());
    let fault = Fault::new(message, "").at(&origin).at(&rig_clip.spec.origin);
    Shortfall { fault, error: keyed.error, cause: keyed.shear.map_or(Cause::Precision, Cause::Shear) }
}
