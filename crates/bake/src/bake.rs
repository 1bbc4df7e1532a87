//! One bake from start to end: keys, then deformed meshes, then what engines need, and last the report.

use std::collections::HashMap;

use rigbake_math::round_for_display;
use rigbake_rig::{Fault, FaultKind, Rig, RigClip};
use rigbake_scene::{Posture, Scene, Target};

use crate::context::Context;
use crate::keys::KeyedClip;
use crate::layers::{Layers, bake_layers, bake_over_rounded};
use crate::measure::{ErrorMetric, NodeAtFrame, rest_diagonal};
use crate::rounding::{RoundedMeshes, round_surfaces};
use crate::scene_size::scene_size;
use crate::{
    ClipReport, Control, Report, Settings, ToleranceAt, Worst, forecast, memory, refusal, structure, warnings,
};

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
    let rest_diagonal = rest_diagonal(rig.scene(), &control.instances);
    if !rest_diagonal.is_finite() {
        return Err(Fault::new("the scene is too large to store", "Look for huge positions or scales.")
            .of_kind(FaultKind::Limit));
    }
    let chosen = control.clips.iter().map(|id| rig.find_clip(id)).collect::<Result<Vec<_>, _>>()?;
    let rig_clips = rig.clips().iter().enumerate().filter(|(index, _)| chosen.is_empty() || chosen.contains(index));
    let rig_clips: Vec<_> = rig_clips.map(|(_, clip)| clip).collect();
    memory::check(rig, &rig_clips)?;
    let diagonal =
        if settings.tolerance.is_none() { scene_size(rig, &rig_clips, rest_diagonal)? } else { rest_diagonal };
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
        meshopt: settings.meshopt.unwrap_or_default(),
        limits_targets: true,
        rest_diagonal,
        diagonal,
        tolerance: settings.tolerance.unwrap_or_default().length(diagonal),
        metric: &metric,
        rest_radii: &rest_radii,
    };

    let rounded = if context.quantize { RoundedMeshes::choose(&context, &rig_clips)? } else { None };
    let over_rounded = rounded.as_ref().map(|it| bake_over_rounded(&context, &rig_clips, it)).transpose()?.flatten();
    let rounded = rounded.as_ref().filter(|_| over_rounded.is_some());
    let context = Context { metric: rounded.map_or(&metric, |rounded| &rounded.metric), ..context };
    let layers = over_rounded.map_or_else(|| bake_layers(&context, &rig_clips), Ok);
    let Layers { mut scene, mut clips, meshes, warnings } =
        layers.map_err(|failure| refusal::explain(&context, &rig_clips, failure))?;
    structure::drop_unplayable(&context, &mut clips);
    structure::pad(&context, &scene, &rig_clips, &mut clips);
    let leak_note = structure::keep_rest_keys(&context, &scene, &mut clips);

    let reports: Vec<_> =
        rig_clips.iter().zip(&clips).map(|(rig_clip, keyed)| clip_report(&scene, rig_clip, keyed)).collect();
    let mut report = Report {
        engine: context.engine.name(),
        diagonal: rest_diagonal,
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
    rounded.filter(|_| clips.is_empty()).into_iter().for_each(|rounded| rounded.report_at_rest(&mut report));
    warnings::add(&mut report, &context, &rig_clips, &clips, &scene);
    let was_compressed = control.required_extensions.iter().any(|name| name.ends_with("_meshopt_compression"));
    if was_compressed && settings.meshopt.is_none() {
        report.notes.push(format!(
            "the input's meshopt compression is taken off; {} compresses the output",
            context.setting("meshopt")
        ));
    }
    if diagonal > rest_diagonal {
        let (tolerance, setting) = (round_for_display(context.tolerance), context.setting("tolerance"));
        report.notes.push(format!(
            "the motion is far larger than the scene at rest, so the tolerance is {tolerance}; {setting} sets another"
        ));
    }
    report.notes.extend(leak_note);
    structure::bind(&context, &mut scene, &clips, &mut report.notes);
    if context.quantize {
        round_surfaces(&context, &mut scene);
    }
    scene.clips = clips.into_iter().map(|keyed| keyed.clip).collect();
    Ok(Baked { scene, report })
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
