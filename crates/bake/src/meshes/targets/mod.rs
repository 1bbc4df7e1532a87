//! Bakes a deformed mesh as the fewest morph targets whose weighted sums follow it through all clips: a truncated
//! singular value decomposition of its offsets, judged by the worst vertex. Each region of the mesh has its own.

mod basis;
mod candidate;
mod coarseness;
mod cut;
mod divided;
mod factorization;
mod frame_cache;
mod in_engines;
mod install;
mod layout;
mod limit;
mod motion;
mod nested;
mod partition;
mod pilot;
mod quantize;
mod recorder;
mod region;
mod reweighting;
mod sampled_vectors;
mod search;
mod separation;
mod shared_keys;
mod shortfall;
mod split;
mod storage;
mod tall_matrix;
mod tightening;
mod verify;
mod weights;

use rayon::prelude::*;
use rigbake_rig::{Activity, Fault, MeshStack, RigClip};
use rigbake_scene::{NodeId, Scene, Target};

use crate::MeshReport;
use crate::context::{Context, in_order};
use crate::failure::Failure;
use crate::keys::KeyedClip;
use crate::measure::{NodeAtFrame, largest_scale};
use crate::meshes::fitted_skin::{FittedSkin, KEY_BUDGET};
use crate::settings::DEFAULT_TOLERANCE;
use candidate::Candidate;
use coarseness::coarseness;
pub(super) use cut::can_cut;
use in_engines::Goal;
use layout::Layout;
pub(super) use limit::Limit;
use motion::MeshMotion;
pub(super) use partition::Partition;
pub(super) use pilot::needs_more_than;
use region::Extent;
use shortfall::shortfall;
use verify::Verifier;

/// How far a normal may be from the rig's at the default tolerance.
const NORMAL_DEGREES: f64 = 3.0;
/// The same at the loosest tolerance. Past this, the shading is plainly wrong.
const MOST_NORMAL_DEGREES: f64 = 15.0;
/// For a fit in which normals do not count.
const ANY_NORMALS: f64 = 180.0;
/// How much farther off normals may be in regions. They take most of the targets, and there are many regions to pay for.
const REGION_NORMAL_HEADROOM: f64 = 1.6;
/// The targets get at least this fraction of the tolerance, however much the node keys have used.
const LEAST_BUDGET: f64 = 0.1;

/// How a mesh is divided into regions.
pub(super) struct Division {
    pub(super) partition: Partition,
    /// Whether to cut it also to save memory on the graphics card, and not only to keep within the count of targets.
    pub(super) saves_memory: bool,
}

/// What the targets are fitted to.
#[derive(Clone, Copy)]
pub(super) enum Subject<'a> {
    Whole,
    /// What is left by new joints, which the scene and its clips have already.
    AfterSkin(&'a dyn FittedSkin),
    Regions(&'a Division),
}

/// Adds a stack's targets to `scene` and their weights to `clips`, whose node motion is baked already.
pub(super) fn bake(
    context: &Context,
    stack: &MeshStack,
    (subject, limit): (Subject, &Limit),
    rig_clips: &[&RigClip],
    scene: &mut Scene,
    clips: &mut [KeyedClip],
    warnings: &mut Vec<Fault>,
) -> Result<MeshReport, Failure> {
    let node = stack.node();
    // A normal's error grows more slowly than a position's as shapes are dropped.
    let normal_degrees = (NORMAL_DEGREES * (context.tolerance / context.diagonal / DEFAULT_TOLERANCE).sqrt())
        .clamp(NORMAL_DEGREES, MOST_NORMAL_DEGREES);
    let (skin, division, normal_degrees) = match subject {
        Subject::Whole => (None, None, normal_degrees),
        Subject::AfterSkin(skin) => (Some(skin), None, normal_degrees),
        Subject::Regions(division) => {
            (None, Some(division), (REGION_NORMAL_HEADROOM * normal_degrees).min(MOST_NORMAL_DEGREES))
        }
    };
    let attempt = |normal_degrees: f64| {
        let layout = layout(context, stack, skin.is_some(), rig_clips, clips, normal_degrees)?;
        let extents = division.map_or(vec![Extent::whole()], |division| {
            let sets = division.partition.regions.iter().map(|(pieces, points)| (&pieces[..], &points[..]));
            Extent::of_points(sets, &layout, stack.surface())
        });
        let mut motion =
            MeshMotion::capture(context, (stack, skin), (rig_clips, clips), (layout, extents), limit.targets)?;
        if division.is_none() {
            separation::separate(&mut motion, stack.surface(), limit.targets, tightening::SEARCH_BOUNDS[0]);
        }
        loop {
            let candidate = tightening::best_candidate(
                context,
                stack,
                (&motion, division),
                (rig_clips, scene, clips),
                (limit.targets, normal_degrees),
            )?;
            // Frames come first: what happens between them must not take the targets that they need.
            let normal_degrees = if division.is_some() { ANY_NORMALS } else { normal_degrees };
            if candidate.holds_at_frames(context, normal_degrees) || !motion.give_up_between_frames() {
                return Ok::<_, Fault>((candidate, motion));
            }
        }
    };
    let (mut best, mut motion): (Candidate, _) = attempt(normal_degrees)?;
    let coarse = coarseness(context, stack, &motion, rig_clips)?;
    // Positions are promised and normals are not, so those give way. In regions they have done so already.
    if best.worst(|clip| clip.error) > context.tolerance && division.is_none() {
        drop(motion);
        (best, motion) = attempt(ANY_NORMALS)?;
    }
    if best.worst(|clip| clip.error) > context.tolerance {
        return Err(Failure::Shortfall(shortfall(context, stack, limit, &best, &motion, rig_clips)?.into()));
    }
    let worst_normal = best.worst(|clip| clip.normal_degrees);
    if worst_normal > normal_degrees {
        let message = format!(
            "the normals of {:?} are up to {worst_normal:.1}° off, with {} of {}",
            scene.node_label(node),
            best.most_targets(),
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
    let (pieces, targets) = (best.pieces(), best.carriers.iter().map(|carrier| carrier.targets).sum());
    *scene = best.scene;
    for (index, ((keyed, clip), measured)) in clips.iter_mut().zip(best.clips).zip(best.measured).enumerate() {
        for weights in
            best.carriers.iter().filter(|carrier| carrier.targets > 0).map(|carrier| Target::Weights(carrier.node))
        {
            keyed.baked.extend((!keyed.baked.contains(&weights)).then_some(weights));
        }
        keyed.clip = clip;
        if let Some(seam) = keyed.seam.as_mut().filter(|_| motion.idle_errors[index].is_none()) {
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
        targets,
        method: if skin.is_some() {
            "skin"
        } else if division.is_some() || motion.regions.len() > 1 {
            "regions"
        } else {
            "morph"
        },
        pieces,
        bytes: 0,
        gpu_bytes: 0,
        error,
        normal_degrees,
        engines,
    })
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
    let rig = context.rig;
    let scales = rig_clips.par_iter().map(|clip| {
        let (mut pose, mut scale) = (rig.pose(), 0.0_f64);
        for frame in 0..clip.frame_count() {
            rig.evaluate(clip, clip.frame_time(frame), &mut pose)?;
            if has_fitted_skin || stack.activity(&pose) != Activity::Idle {
                let mut matrices = stack.skinning().matrices(rig.scene(), |node| pose.world(node));
                matrices.truncate(matrices.len().max(2) - 1);
                scale =
                    matrices.iter().fold(scale, |largest, matrix| largest_scale(&matrix.as_daffine3()).max(largest));
            }
        }
        Ok(scale)
    });
    let scale = in_order(scales)?.into_iter().fold(1e-12, f64::max);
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
