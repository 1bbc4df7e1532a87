//! Bakes a deformed mesh as the fewest morph targets whose weighted sums follow it through all clips: a truncated
//! singular value decomposition of its offsets, judged by the worst vertex.

mod basis;
mod candidate;
mod coarseness;
mod factorization;
mod frame_cache;
mod in_engines;
mod install;
mod layout;
mod limit;
mod motion;
mod probing;
mod quantize;
mod search;
mod shortfall;
mod split;
mod storage;
mod tall_matrix;
mod verify;
mod weights;

use rigbake_rig::{Fault, MeshStack, RigClip};
use rigbake_scene::{NodeId, Scene, Target};

use crate::MeshReport;
use crate::context::Context;
use crate::failure::Failure;
use crate::keys::KeyedClip;
use crate::measure::{NodeAtFrame, largest_scale};
use crate::meshes::fitted_skin::{FittedSkin, KEY_BUDGET};
use crate::settings::DEFAULT_TOLERANCE;
use candidate::{Candidate, build};
use coarseness::coarseness;
use in_engines::Goal;
use layout::Layout;
pub(super) use limit::Limit;
use motion::MeshMotion;
use search::Fit;
use shortfall::shortfall;
use verify::{Measured, Verifier};

/// How far a normal may be from the rig's at the default tolerance.
const NORMAL_DEGREES: f64 = 3.0;
/// The same at the loosest tolerance. Past this, the shading is plainly wrong.
const MOST_NORMAL_DEGREES: f64 = 15.0;
/// The fractions of the error budget that the search for targets may use, tried in turn until its result plays within
/// the tolerance. The first leaves just enough for the keys of the weights.
const SEARCH_BOUNDS: [f32; 4] = [0.97, 0.85, 0.6, 0.3];
/// The targets get at least this fraction of the tolerance, however much the node keys have used.
const LEAST_BUDGET: f64 = 0.1;

/// Adds a stack's targets to `scene` and their weights to `clips`, whose node motion is baked already.
/// With a `skin`, which they have already too, the targets correct what it leaves.
pub(super) fn bake(
    context: &Context,
    stack: &MeshStack,
    (skin, limit): (Option<&dyn FittedSkin>, &Limit),
    rig_clips: &[&RigClip],
    scene: &mut Scene,
    clips: &mut [KeyedClip],
    warnings: &mut Vec<Fault>,
) -> Result<MeshReport, Failure> {
    let node = stack.node();
    // A normal's error grows more slowly than a position's as shapes are dropped.
    let normal_degrees = (NORMAL_DEGREES * (context.tolerance / context.diagonal / DEFAULT_TOLERANCE).sqrt())
        .clamp(NORMAL_DEGREES, MOST_NORMAL_DEGREES);
    let attempt = |normal_degrees: f64| {
        let layout = layout(context, stack, skin.is_some(), rig_clips, clips, normal_degrees)?;
        let mut motion = MeshMotion::capture(context, stack, skin, (rig_clips, clips), layout, limit.targets)?;
        loop {
            let verifier = Verifier::new(context, stack, &motion, rig_clips);
            let build = |fit: &Fit| build(context, stack, (&motion, fit, &verifier), rig_clips, scene, clips);
            let candidate = tighten(context, &motion, limit, normal_degrees, build)?;
            // Frames come first: what happens between them must not take the targets that they need.
            if candidate.holds_at_frames(context, normal_degrees) || !motion.give_up_between_frames() {
                return Ok::<_, Fault>((candidate, motion));
            }
        }
    };
    let (mut best, mut motion): (Candidate, _) = attempt(normal_degrees)?;
    let coarse = coarseness(context, stack, &motion, rig_clips)?;
    if best.worst(|clip| clip.error) > context.tolerance {
        // Positions are promised and normals are not, so those give way.
        drop(motion);
        (best, motion) = attempt(180.0)?;
        if best.worst(|clip| clip.error) > context.tolerance {
            return Err(Failure::Shortfall(shortfall(context, stack, limit, &best, &motion, rig_clips)?.into()));
        }
    }
    let worst_normal = best.worst(|clip| clip.normal_degrees);
    if worst_normal > normal_degrees {
        let message = format!(
            "the normals of {:?} are up to {worst_normal:.1}° off, with {} of {}",
            scene.node_label(node),
            best.targets,
            limit.words
        );
        warnings.push(
            Fault::new(message, format!("Its shape is within the tolerance. For better shading, {}.", limit.way_out))
                .at(stack.origin()),
        );
    }
    warnings.extend(coarse);

    let verifier = Verifier::new(context, stack, &motion, rig_clips);
    let goal = Goal { normal_degrees, length_unit: motion.layout.length_unit.into(), most_targets: limit.targets };
    let engines = in_engines::adapt(context, &verifier, &goal, &mut best)?;
    let (error, normal_degrees) = (best.worst(|clip| clip.error), best.worst(|clip| clip.normal_degrees));
    *scene = best.scene;
    for (index, ((keyed, clip), measured)) in clips.iter_mut().zip(best.clips).zip(best.measured).enumerate() {
        if keyed.clip != clip && !keyed.baked.contains(&Target::Weights(node)) {
            keyed.baked.push(Target::Weights(node));
        }
        keyed.clip = clip;
        if let Some(seam) = &mut keyed.seam {
            *seam = seam.max(verifier.seam(index)?);
        }
        keyed.between_error = keyed.between_error.max(measured.between_error);
        if measured.error > keyed.error {
            (keyed.error, keyed.worst) =
                (measured.error, Some(NodeAtFrame { node: NodeId::new(node), frame: measured.frame }));
        }
    }
    Ok(MeshReport {
        node: scene.node_label(node),
        vertices: stack.surface().point_of.len(),
        joints: 0,
        skin_rms: None,
        skin_error: None,
        targets: best.targets,
        error,
        normal_degrees,
        engines,
    })
}

/// The search works on the basis, which is not exact. If playing its result finds it out, it is run again more tightly.
fn tighten(
    context: &Context,
    motion: &MeshMotion,
    limit: &Limit,
    normal_degrees: f64,
    build: impl Fn(&Fit) -> Result<Candidate, Fault>,
) -> Result<Candidate, Fault> {
    let (mut fewest, mut good_at_frames) = (0, None);
    for bound in SEARCH_BOUNDS {
        let fit = Fit::search(motion, fewest, limit.targets, bound);
        let candidate = build(&fit)?;
        let holds_at_frames = candidate.holds_at_frames(context, normal_degrees);
        if holds_at_frames && candidate.worst(Measured::followed_error) <= context.tolerance {
            return Ok(candidate);
        }
        // If one more try did not mend the moments between frames, the targets are not the cause.
        if good_at_frames.is_some() || fit.is_last || Some(&bound) == SEARCH_BOUNDS.last() {
            return Ok(good_at_frames.unwrap_or(candidate));
        }
        fewest = candidate.targets + 1;
        good_at_frames = holds_at_frames.then_some(candidate);
    }
    unreachable!("the last bound returns")
}

/// The units in which the fit is judged: what the node motion has left of the tolerance, in the mesh's space.
fn layout(
    context: &Context,
    stack: &MeshStack,
    has_fitted_skin: bool,
    rig_clips: &[&RigClip],
    clips: &[KeyedClip],
    normal_degrees: f64,
) -> Result<Layout, Fault> {
    let (rig, mut pose, mut scale) = (context.rig, context.rig.pose(), 1e-12_f64);
    for clip in rig_clips {
        for frame in 0..clip.frame_count() {
            rig.evaluate(clip, clip.frame_time(frame), &mut pose)?;
            let mut matrices = stack.skinning().matrices(rig.scene(), |node| pose.world(node));
            matrices.truncate(matrices.len().max(2) - 1);
            scale = matrices.iter().fold(scale, |largest, matrix| largest_scale(&matrix.as_daffine3()).max(largest));
        }
    }
    let spent = clips.iter().map(|keyed| keyed.error_under_deformers).fold(0.0, f64::max);
    let spent = spent + if has_fitted_skin { KEY_BUDGET * context.tolerance } else { 0.0 };
    let primitives =
        || rig.scene().nodes[stack.node()].mesh.iter().flat_map(|&mesh| &rig.scene().meshes[mesh].primitives);
    let with = |name| {
        if primitives().any(|primitive| primitive.attributes.contains_key(name)) {
            stack.surface().point_of.len()
        } else {
            0
        }
    };
    Ok(Layout {
        points: stack.surface().points.len(),
        normals: with("NORMAL"),
        tangents: with("TANGENT"),
        length_unit: ((context.tolerance - spent).max(LEAST_BUDGET * context.tolerance) / scale) as f32,
        direction_unit: normal_degrees.to_radians() as f32,
    })
}
