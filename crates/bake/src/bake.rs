//! One bake from start to end: keys, then deformed meshes, then what engines need, and last the report.

use std::collections::HashMap;

use rayon::prelude::*;
use rigbake_math::round_for_display;
use rigbake_rig::{Fault, FaultKind, Rig, RigClip};
use rigbake_scene::{Posture, Scene, Target};

use crate::context::{Context, in_order};
use crate::keys::{Constants, KeyedClip, bake_clip};
use crate::measure::{ErrorMetric, NodeAtFrame, rest_diagonal};
use crate::meshes::bake_mesh;
use crate::structure;
use crate::warnings;
use crate::{ClipReport, Control, MeshReport, Report, Settings, ToleranceAt, Worst, forecast};

/// The fraction of the tolerance for node keys, when something else needs the rest. The errors of keys and morph targets
/// add up, and a target costs far more than a key. An engine that resamples adds an error of its own, and keeps none of
/// the bytes that looser keys would save.
const DIVIDED_KEY_BUDGET: f64 = 0.25;
/// A deformer can lengthen a joint's lever, so when the targets fail, they are tried again over keys this nearly exact.
const EXACT_KEY_BUDGET: f64 = 0.005;

/// The result of a bake.
#[non_exhaustive]
pub struct Baked {
    /// The rig's scene, with its motion as plain animation.
    pub scene: Scene,
    /// What was measured.
    pub report: Report,
}

/// Bakes a rig, and fails when the result is not within the tolerance. Any number of threads gives the same result.
pub fn bake(rig: &Rig, settings: &Settings, control: &Control) -> Result<Baked, Fault> {
    settings.check(control.spelling)?;
    let diagonal = rest_diagonal(rig.scene(), &control.instances);
    if !diagonal.is_finite() {
        return Err(Fault::new("the scene is too large to store", "Look for huge positions or scales.")
            .of_kind(FaultKind::Limit));
    }
    let engine = settings.engine.unwrap_or_default();
    let metric = ErrorMetric::new(rig.scene(), diagonal, &control.instances, |node| rig.stack(node).is_some());
    let mut rest_radii = Vec::new();
    metric.radii(&Posture::at_rest(rig.scene(), rig.hierarchy()).worlds, &mut rest_radii);
    let context = Context {
        rig,
        control,
        engine,
        holds_between_frames: settings.tolerance_at.unwrap_or_default() == ToleranceAt::Always,
        lerps_rotations: engine.players().any(|player| player.profile().lerps_rotations),
        optimize: settings.optimize.unwrap_or_default(),
        quantize: settings.quantize.unwrap_or_default(),
        diagonal,
        tolerance: settings.tolerance.unwrap_or_default().length(diagonal),
        metric,
        rest_radii,
    };
    let chosen = control.clips.iter().map(|id| rig.find_clip(id)).collect::<Result<Vec<_>, _>>()?;
    let rig_clips = rig.clips().iter().enumerate().filter(|(index, _)| chosen.is_empty() || chosen.contains(index));
    let rig_clips: Vec<_> = rig_clips.map(|(_, clip)| clip).collect();

    let Layers { mut scene, mut clips, meshes, warnings } = bake_layers(&context, &rig_clips)?;
    structure::drop_unplayable(&context, &mut clips);
    structure::pad(&context, &scene, &rig_clips, &mut clips);
    let leak_note = structure::keep_rest_keys(&context, &scene, &mut clips);

    let reports: Vec<_> =
        rig_clips.iter().zip(&clips).map(|(rig_clip, keyed)| clip_report(&scene, rig_clip, keyed)).collect();
    if let Some(clip) = reports.iter().position(|report| report.error > context.tolerance) {
        return Err(out_of_tolerance(&context, &reports[clip], clips[clip].shear)
            .of_kind(FaultKind::Tolerance)
            .at(&rig_clips[clip].spec.origin));
    }
    let mut report = Report {
        engine: context.engine.name(),
        diagonal,
        tolerance: context.tolerance,
        tolerance_at: settings.tolerance_at.unwrap_or_default().name(),
        error_between_frames: None,
        import_fps: None,
        engines: Vec::new(),
        error: reports.iter().map(|report| report.error).fold(0.0, f64::max),
        clips: reports,
        meshes,
        warnings,
        notes: Vec::new(),
    };
    forecast::add(&mut report, &context, &rig_clips, &clips, &scene)?;
    warnings::add(&mut report, &context, &rig_clips, &clips, &scene);
    let was_compressed = control.required_extensions.iter().any(|name| name.ends_with("_meshopt_compression"));
    if was_compressed && settings.meshopt.is_none() {
        report.notes.push(format!(
            "the input's meshopt compression is taken off; {} compresses the output",
            context.setting("meshopt")
        ));
    }
    report.notes.extend(leak_note);
    structure::bind(&context, &mut scene, &clips, &mut report.notes);
    scene.clips = clips.into_iter().map(|keyed| keyed.clip).collect();
    Ok(Baked { scene, report })
}

/// Node motion, with the deformed meshes on top of it.
struct Layers {
    scene: Scene,
    clips: Vec<KeyedClip>,
    meshes: Vec<MeshReport>,
    warnings: Vec<Fault>,
}

fn bake_layers(context: &Context, rig_clips: &[&RigClip]) -> Result<Layers, Fault> {
    let stacks = context.rig.stacks().iter().filter(|stack| !stack.surface().points.is_empty());
    let is_divided = !context.rig.stacks().is_empty() || context.engine.profile().resamples;
    let mut key_budget = if is_divided { DIVIDED_KEY_BUDGET } else { 1.0 };
    let constants = context.optimize.then(|| Constants::of(context.rig.scene()));
    loop {
        let mut clips = in_order(
            rig_clips
                .par_iter()
                .map(|clip| bake_clip(context, constants.as_ref(), clip, key_budget * context.tolerance)),
        )?;
        let (mut scene, mut warnings) = (Scene { clips: Vec::new(), ..context.rig.scene().clone() }, Vec::new());
        let meshes =
            stacks.clone().map(|stack| bake_mesh(context, stack, rig_clips, &mut scene, &mut clips, &mut warnings));
        match meshes.collect() {
            Ok(meshes) => return Ok(Layers { scene, clips, meshes, warnings }),
            Err(_)
                if key_budget > EXACT_KEY_BUDGET
                    && clips
                        .iter()
                        .any(|keyed| keyed.error_under_deformers > 2.0 * EXACT_KEY_BUDGET * context.tolerance) =>
            {
                key_budget = EXACT_KEY_BUDGET
            }
            Err(fault) => return Err(fault),
        }
    }
}

fn clip_report(scene: &Scene, rig_clip: &RigClip, keyed: &KeyedClip) -> ClipReport {
    let channels = &keyed.clip.channels;
    let arrays = channels.iter().flat_map(|channel| [&channel.times, &channel.values]);
    let sizes: HashMap<_, _> = arrays.map(|array| (array.as_ptr(), size_of_val(&**array))).collect();
    ClipReport {
        name: rig_clip.label.clone(),
        duration: rig_clip.duration,
        fps: rig_clip.fps,
        frames: rig_clip.frame_count(),
        channels: channels.len(),
        baked_channels: keyed.baked.len(),
        keys: keyed.clip.key_count(),
        targets: channels
            .iter()
            .filter(|channel| matches!(channel.target, Target::Weights(_)))
            .map(|channel| channel.width())
            .sum(),
        bytes: sizes.values().sum(),
        error: keyed.error,
        error_between_frames: None,
        worst: keyed.worst.map(|NodeAtFrame { node, frame }| Worst { node: scene.node_label(node.index()), frame }),
        property_error: keyed.property_error,
        seam: keyed.seam,
    }
}

fn out_of_tolerance(context: &Context, report: &ClipReport, shear: Option<NodeAtFrame>) -> Fault {
    let worst =
        report.worst.as_ref().map(|worst| format!(" at {:?} in frame {}", worst.node, worst.frame)).unwrap_or_default();
    let (tolerance, error, percent) = (
        round_for_display(context.tolerance),
        round_for_display(report.error),
        round_for_display(100.0 * report.error / context.diagonal),
    );
    let message =
        format!("clip {:?} cannot be baked within {tolerance}: the error is {error} ({percent}%){worst}", report.name);
    let raise = format!("Raise {} to {}%", context.setting("tolerance"), round_for_display(percent * 1.1));
    let Some(NodeAtFrame { node, frame }) = shear else {
        let cause = "Every frame there is a key already, and glTF stores single precision.";
        return Fault::new(message, format!("{cause} {raise}, or keep the motion nearer the origin."));
    };
    let cause = format!(
        "A constraint shears {:?} from frame {frame}, and glTF cannot store shear.",
        context.rig.scene().node_label(node.index())
    );
    let origin = context
        .rig
        .constrained_nodes()
        .filter(|(moved, _)| *moved == node.index())
        .last()
        .and_then(|(_, origin)| origin.clone());
    Fault::new(message, format!("{cause} {raise}, or scale its parents and targets evenly.")).at(&origin)
}
