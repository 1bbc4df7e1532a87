//! Says where the tolerance does not hold, by how much, and what mends it. These are notes and never warnings, since
//! the bake has done what can be done.

use rigbake_rig::RigClip;

use super::EngineError;
use super::departure::Departure;
use crate::context::Context;
use crate::keys::KeyedClip;
use crate::wording::listed;
use crate::{Engine, MeshReport};
use rigbake_math::round_for_display;

/// An error of up to this many times the tolerance is within what the models of the engines can tell.
const WORTH_A_NOTE: f64 = 1.05;
/// Closer keys take back at most the whole tolerance, so past this multiple of it the import rate alone is to blame.
const MENDED_BY_CLOSER_KEYS: f64 = 1.5;

/// Normals that are off by no more than this do not show in the shading.
const NOTICEABLE_DEGREES: f64 = 5.0;

/// Why an engine is off.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Cause {
    Keys(Departure),
    Influences,
    MorphOffsets,
}

pub(super) struct Finding {
    pub(super) engine: Engine,
    pub(super) cause: Cause,
    pub(super) error: EngineError,
}

/// For motion that no engine could be given keys for.
pub(super) fn between_frames(context: &Context, rig_clips: &[&RigClip], clips: &[KeyedClip]) -> Option<String> {
    let all = rig_clips.iter().zip(clips);
    let out: Vec<_> = all.filter(|(_, keyed)| keyed.between_error > WORTH_A_NOTE * context.tolerance).collect();
    let (clip, keyed) = out.iter().max_by(|a, b| a.1.between_error.total_cmp(&b.1.between_error))?;
    let others = if out.len() > 1 { format!(", and {} more clips by less", out.len() - 1) } else { String::new() };
    Some(format!(
        "between frames, clip {:?} is off by up to {} times the tolerance{others}: it has more fast motion than the bake \
         can follow. {} stops the check",
        clip.label,
        round_for_display(keyed.between_error / context.tolerance),
        context.control.spelling.with_value("tolerance_at", "frames")
    ))
}

/// One note for each cause that puts some engines farther out than the `ideal` player.
pub(super) fn engines(context: &Context, ideal: EngineError, findings: &[Finding]) -> Vec<String> {
    let bound = WORTH_A_NOTE * context.tolerance;
    let is_off =
        |error: EngineError| error.at_frames > bound || error.between > bound.max(WORTH_A_NOTE * ideal.between);
    let mut causes: Vec<(Cause, Vec<Engine>, EngineError)> = Vec::new();
    for finding in findings.iter().filter(|finding| is_off(finding.error)) {
        match causes.iter_mut().find(|(cause, ..)| *cause == finding.cause) {
            Some((_, engines, error)) => {
                engines.push(finding.engine);
                *error = error.max(finding.error);
            }
            None => causes.push((finding.cause, vec![finding.engine], finding.error)),
        }
    }
    let notes = causes.into_iter().map(|(cause, engines, error)| {
        let multiple = error.worst() / context.tolerance;
        let when = if error.at_frames > bound { "" } else { " between frames" };
        let verb = if engines.len() > 1 { "are" } else { "is" };
        let advice = advice(context, cause, &engines, multiple);
        format!(
            "{} {verb} off by up to {} times the tolerance{when}{advice}",
            titles(&engines),
            round_for_display(multiple)
        )
    });
    notes.collect()
}

/// For the meshes that an engine shades clearly worse than the fit does.
pub(super) fn normals(context: &Context, meshes: &[MeshReport]) -> Option<String> {
    let shown = meshes.iter().flat_map(|mesh| mesh.engines.iter().map(move |shown| (mesh, shown)));
    let is_worse = |mesh: &MeshReport, degrees: f64| degrees > NOTICEABLE_DEGREES.max(mesh.normal_degrees + 1.0);
    let off: Vec<_> = shown.filter(|(mesh, shown)| is_worse(mesh, shown.normal_degrees)).collect();
    let (_, worst) = off.iter().max_by(|a, b| a.1.normal_degrees.total_cmp(&b.1.normal_degrees))?;
    let names =
        off.iter().filter(|(_, shown)| shown.engine == worst.engine).map(|(mesh, _)| format!("{:?}", mesh.node));
    (context.engine == Engine::Portable).then(|| {
        let (title, setting, degrees) = (worst.engine.title(), context.choosing(worst.engine), worst.normal_degrees);
        format!("{title} shades {} up to {degrees:.0}° wrong. {setting} mends that", listed(names))
    })
}

fn advice(context: &Context, cause: Cause, engines: &[Engine], multiple: f64) -> String {
    match cause {
        Cause::Keys(Departure::Lerp) => {
            let flags: Vec<_> = engines.iter().map(|&engine| context.choosing(engine)).collect();
            format!(", on wide turns in the model's own keys. {} adds keys there", flags.join(" or "))
        }
        Cause::Keys(Departure::Resample(fps))
            if context.engine != Engine::Godot && multiple < MENDED_BY_CLOSER_KEYS =>
        {
            format!(", imported at {fps} fps. {} leaves more room for its resampling", context.choosing(Engine::Godot))
        }
        Cause::Keys(Departure::Resample(fps)) => {
            format!(", even imported at {fps} fps, as it resamples sharp or fast motion. No flag mends that")
        }
        Cause::MorphOffsets if context.engine == Engine::Portable => {
            format!(", storing morph targets as half floats. {} allows for that", context.choosing(engines[0]))
        }
        Cause::MorphOffsets => {
            format!(", storing morph targets as half floats. Raise `max_targets` or {}", context.setting("tolerance"))
        }
        Cause::Influences => {
            let most = engines.iter().map(|engine| engine.profile().influences).min().unwrap_or(4);
            format!(", reading only {most} joints on a vertex. Export the model with at most {most} influences")
        }
    }
}

/// Such as "Unity, Bevy and PlayCanvas".
fn titles(engines: &[Engine]) -> String {
    let titles: Vec<_> = engines.iter().map(|engine| engine.title()).collect();
    match titles.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => titles.concat(),
    }
}
