use std::collections::HashMap;

use rayon::prelude::*;
use rigbake_rig::{Fault, Rig, RigClip};
use rigbake_scene::{Posture, Scene, Target};

use crate::context::{Context, in_order};
use crate::gauge::Gauge;
use crate::keys::{Constants, KeyedClip, bake_clip};
use crate::skin::bake_mesh;
use crate::structure;
use crate::warnings::{self, round};
use crate::{ClipReport, Control, MeshReport, Report, Settings, ToleranceAt, Worst, forecast, padding};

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
    settings.check()?;
    let diagonal = rig.scene().rest_diagonal();
    if !diagonal.is_finite() {
        return Err(Fault::new("the scene is too large to store", "Look for huge positions or scales."));
    }
    let engine = settings.engine.unwrap_or_default();
    let gauge = Gauge::new(rig.scene(), diagonal, |node| rig.stack(node).is_some());
    let mut rest_radii = Vec::new();
    gauge.radii(&Posture::at_rest(rig.scene(), rig.hierarchy()).worlds, &mut rest_radii);
    let context = Context {
        rig,
        control,
        engine,
        holds_between_frames: settings.tolerance_at.unwrap_or_default() == ToleranceAt::Always,
        lerps_rotations: engine.players().any(|player| player.profile().lerps_rotations),
        optimize: settings.optimize.unwrap_or_default(),
        quantize: settings.quantize.unwrap_or_default(),
        constants: settings.optimize.unwrap_or_default().then(|| Constants::of(rig.scene())),
        diagonal,
        tolerance: settings.tolerance.unwrap_or_default().length(diagonal),
        gauge,
        rest_radii,
    };
    let chosen = control.clips.iter().map(|id| rig.find_clip(id)).collect::<Result<Vec<_>, _>>()?;
    let rig_clips = rig.clips().iter().enumerate().filter(|(index, _)| chosen.is_empty() || chosen.contains(index));
    let rig_clips: Vec<_> = rig_clips.map(|(_, clip)| clip).collect();

    let Layers { mut scene, mut clips, meshes, warnings } = bake_layers(&context, &rig_clips)?;
    structure::drop_unplayable(&context, &mut clips);
    padding::pad(&context, &scene, &rig_clips, &mut clips);
    let leak_note = structure::keep_rest_keys(&context, &scene, &mut clips);

    let reports: Vec<_> =
        rig_clips.iter().zip(&clips).map(|(rig_clip, keyed)| clip_report(&scene, rig_clip, keyed)).collect();
    if let Some(clip) = reports.iter().position(|report| report.error > context.tolerance) {
        return Err(out_of_tolerance(&context, &reports[clip], clips[clip].shear).at(&rig_clips[clip].spec.origin));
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
        report.notes.push("the input's meshopt compression is taken off; --meshopt compresses the output".into());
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
    // The errors of keys and targets add up, and a target costs far more than a key. A deformer can also lengthen a
    // joint's lever, so when the targets fail, they are tried again over nearly exact keys.
    // An engine that resamples adds an error of its own, and keeps none of the bytes that looser keys would save.
    let is_shared = !context.rig.stacks().is_empty() || context.engine.profile().resamples;
    let mut key_share = if is_shared { 0.25 } else { 1.0 };
    loop {
        let mut clips =
            in_order(rig_clips.par_iter().map(|clip| bake_clip(context, clip, key_share * context.tolerance)))?;
        let (mut scene, mut warnings) = (Scene { clips: Vec::new(), ..context.rig.scene().clone() }, Vec::new());
        let meshes =
            stacks.clone().map(|stack| bake_mesh(context, stack, rig_clips, &mut scene, &mut clips, &mut warnings));
        match meshes.collect() {
            Ok(meshes) => return Ok(Layers { scene, clips, meshes, warnings }),
            Err(_)
                if key_share > 0.1
                    && clips.iter().any(|keyed| keyed.error_under_deformers > 0.01 * context.tolerance) =>
            {
                key_share = 0.005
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
        worst: keyed.worst.map(|(node, frame)| Worst { node: scene.node_label(node), frame }),
        property_error: keyed.property_error,
        seam: keyed.seam,
    }
}

fn out_of_tolerance(context: &Context, report: &ClipReport, shear: Option<(usize, usize)>) -> Fault {
    let place =
        report.worst.as_ref().map(|worst| format!(" at {:?} in frame {}", worst.node, worst.frame)).unwrap_or_default();
    let (tolerance, error, percent) =
        (round(context.tolerance), round(report.error), round(100.0 * report.error / context.diagonal));
    let message =
        format!("clip {:?} cannot be baked within {tolerance}: the error is {error} ({percent}%){place}", report.name);
    let raise = format!("Raise --tolerance to {}%", round(percent * 1.1));
    let Some((node, frame)) = shear else {
        let cause = "Every frame there is a key already, and glTF stores single precision.";
        return Fault::new(message, format!("{cause} {raise}, or keep the motion nearer the origin."));
    };
    let cause = format!(
        "A constraint shears {:?} from frame {frame}, and glTF cannot store shear.",
        context.rig.scene().node_label(node)
    );
    let origin = context
        .rig
        .constrained_nodes()
        .filter(|(moved, _)| *moved == node)
        .last()
        .and_then(|(_, origin)| origin.clone());
    Fault::new(message, format!("{cause} {raise}, or scale its parents and targets evenly.")).at(&origin)
}
