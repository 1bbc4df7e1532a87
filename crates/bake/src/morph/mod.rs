//! The bake of a deformed mesh: the fewest morph targets whose weighted sums follow it through all clips.

mod basis;
mod factoring;
mod grid;
mod in_engines;
mod install;
mod kept;
mod limit;
mod motion;
mod probing;
mod search;
mod split;
mod storage;
mod tall;
mod verify;
mod weights;
mod workers;

use rigbake_rig::{Fault, MeshStack, RigClip};
use rigbake_scene::{Clip, Scene, Target};

use crate::MeshReport;
use crate::context::Context;
use crate::gauge::largest_scale;
use crate::keys::KeyedClip;
use crate::skin::{Fitted, KEY_SHARE};
use in_engines::Goal;
use limit::Limit;
use motion::{Layout, Motion};
use search::Fit;
use verify::{Measured, Verifier};
pub(crate) use workers::Workers;

/// How far a normal may be from the rig's at the default tolerance.
const NORMAL_DEGREES: f64 = 3.0;

/// A scene and its clips with one more mesh baked, and what was measured of that mesh in each clip.
#[derive(Clone)]
struct Candidate {
    scene: Scene,
    clips: Vec<Clip>,
    targets: usize,
    measured: Vec<Measured>,
}

impl Candidate {
    fn worst(&self, of: fn(&Measured) -> f64) -> f64 {
        self.measured.iter().map(of).fold(0.0, f64::max)
    }

    fn holds_at_frames(&self, context: &Context, normal_degrees: f64) -> bool {
        self.worst(|clip| clip.error) <= context.tolerance && self.worst(|clip| clip.normal_degrees) <= normal_degrees
    }
}

/// Adds a stack's targets to `scene` and their weights to `clips`, whose node motion is baked already.
/// With a `skin`, which they have already too, the targets correct what it leaves.
pub(crate) fn bake_mesh(
    context: &Context,
    stack: &MeshStack,
    skin: Option<&Fitted>,
    rig_clips: &[&RigClip],
    scene: &mut Scene,
    clips: &mut [KeyedClip],
    warnings: &mut Vec<Fault>,
) -> Result<MeshReport, Fault> {
    let node = stack.node();
    let limit = Limit::of(context, stack);
    // A normal's error grows more slowly than a position's as shapes are dropped.
    let normal_degrees =
        (NORMAL_DEGREES * (context.tolerance / context.diagonal / 0.0005).sqrt()).clamp(NORMAL_DEGREES, 15.0);
    let attempt = |normal_degrees: f64| {
        let layout = layout(context, stack, skin.is_some(), rig_clips, clips, normal_degrees)?;
        let mut motion = Motion::capture(context, stack, skin, (rig_clips, clips), layout, limit.targets)?;
        loop {
            let verifier = Verifier::new(context, stack, &motion, rig_clips);
            let build = |fit: &Fit| build(context, stack, (&motion, fit, &verifier), rig_clips, scene, clips);
            let candidate = tighten(context, &motion, &limit, normal_degrees, build)?;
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
            return Err(limit.exceeded(context, stack, &best, rig_clips));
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
            (keyed.error, keyed.worst) = (measured.error, Some((node, measured.frame)));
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
    motion: &Motion,
    limit: &Limit,
    normal_degrees: f64,
    build: impl Fn(&Fit) -> Result<Candidate, Fault>,
) -> Result<Candidate, Fault> {
    let (mut fewest, mut good_at_frames) = (0, None);
    for bound in [0.97, 0.85, 0.6, 0.3] {
        let fit = Fit::search(motion, fewest, limit.targets, bound);
        let candidate = build(&fit)?;
        let holds_at_frames = candidate.holds_at_frames(context, normal_degrees);
        if holds_at_frames && candidate.worst(Measured::followed_error) <= context.tolerance {
            return Ok(candidate);
        }
        // If one more try did not mend the moments between frames, the targets are not the cause.
        if good_at_frames.is_some() || fit.is_last || bound < 0.5 {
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
    let spent = spent + if has_fitted_skin { KEY_SHARE * context.tolerance } else { 0.0 };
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
        length_unit: ((context.tolerance - spent).max(0.1 * context.tolerance) / scale) as f32,
        direction_unit: normal_degrees.to_radians() as f32,
    })
}

fn build(
    context: &Context,
    stack: &MeshStack,
    (motion, fit, verifier): (&Motion, &Fit, &Verifier),
    rig_clips: &[&RigClip],
    scene: &Scene,
    clips: &[KeyedClip],
) -> Result<Candidate, Fault> {
    let mut scene = scene.clone();
    let mut clips: Vec<_> = clips.iter().map(|keyed| keyed.clip.clone()).collect();
    let reach =
        install::add_targets(&mut scene, stack, &motion.layout, &motion.basis.mixed(fit.factoring.shapes.as_ref()));
    if !reach.is_empty() {
        weights::add_channels(context, stack.node(), (motion, fit, &reach), rig_clips, &mut clips)?;
        install::show_if_constant(&mut scene, stack.node(), reach.len(), &clips);
    }
    if context.quantize {
        let scene = grid::rounded(&scene, stack.node(), reach.len(), &motion.layout);
        let measured = verifier.measure(&scene, &clips, &verifier.moments)?;
        // When no further target could make up for the rounding, floats may still pass.
        if !fit.is_last || measured.iter().all(|clip| clip.error <= context.tolerance) {
            return Ok(Candidate { scene, clips, targets: reach.len(), measured });
        }
    }
    let measured = verifier.measure(&scene, &clips, &verifier.moments)?;
    Ok(Candidate { scene, clips, targets: reach.len(), measured })
}

/// Looks at the frame that is deformed the most.
fn coarseness(
    context: &Context,
    stack: &MeshStack,
    motion: &Motion,
    rig_clips: &[&RigClip],
) -> Result<Option<Fault>, Fault> {
    let frames = rig_clips.iter().enumerate().flat_map(|(index, clip)| {
        let columns = motion.frame_columns(index).enumerate();
        columns.map(move |(frame, column)| (motion.columns.col(column).norm_l2(), clip, frame))
    });
    let most = frames.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, clip, frame)| (*clip, frame));
    // A deformation that falls wholly between the vertices moves none of them.
    let spread =
        rig_clips.iter().take(8).flat_map(|&clip| (0..=4).map(move |part| (clip, clip.frame_count() * part / 4)));
    let mut pose = context.rig.pose();
    for (clip, frame) in most.into_iter().chain(spread.filter(|_| most.is_none())) {
        let time = clip.frame_time(frame);
        context.rig.evaluate(clip, time, &mut pose)?;
        // A plugin need only work at the mesh's own points, so a failure between them is not held against it.
        if let Ok(Some(warning)) = stack.check_coarseness(&pose) {
            return Ok(Some(clip.place(warning, time)));
        }
    }
    Ok(None)
}
