//! Forecasts what each real engine will show of a finished bake, by playing it under that engine's profile.

mod departure;
mod influences;
mod node_error;
mod notes;

use rayon::prelude::*;
use rigbake_rig::{Fault, RigClip};
use rigbake_scene::Scene;

use crate::context::{Context, in_order};
use crate::engines::IMPORT_RATES;
use crate::keys::KeyedClip;
use crate::{Engine, EngineReport, Report};
use departure::Departure;
use node_error::NodeErrors;
use notes::{Cause, Finding};

/// The farthest that anything is from the rig, as lengths.
#[derive(Clone, Copy, Default)]
struct EngineError {
    at_frames: f64,
    /// Zero when the tolerance holds at frames alone.
    between: f64,
}

impl EngineError {
    /// Under glTF's own rules.
    fn of(clips: &[KeyedClip]) -> Self {
        let errors = clips.iter().map(|keyed| Self { at_frames: keyed.error, between: keyed.between_error });
        errors.fold(Self::default(), Self::max)
    }

    fn max(self, other: Self) -> Self {
        Self { at_frames: self.at_frames.max(other.at_frames), between: self.between.max(other.between) }
    }

    fn worst(self) -> f64 {
        self.at_frames.max(self.between)
    }

    /// The error over the moments at which the tolerance is promised: all, unless it could not be held between frames.
    fn promised(self, tolerance: f64) -> f64 {
        if self.between <= tolerance { self.worst() } else { self.at_frames }
    }
}

/// Completes a report whose errors are still those at frames under glTF's rules. `scene` is the baked one.
pub(crate) fn add(
    report: &mut Report,
    context: &Context,
    rig_clips: &[&RigClip],
    clips: &[KeyedClip],
    scene: &Scene,
) -> Result<(), Fault> {
    let nodes = NodeErrors::new(context, rig_clips, clips, scene);
    let is_named = context.engine != Engine::Portable;
    // A named engine's errors are given clip by clip. The worst of all clips takes far fewer measurements.
    let groups: Vec<_> = if is_named {
        (0..clips.len()).map(|clip| clip..clip + 1).collect()
    } else {
        std::iter::once(0..clips.len()).collect()
    };
    let mut by_clip: Vec<_> = clips.chunks(1).map(EngineError::of).collect();
    let (mut findings, mut known) = (Vec::new(), Vec::<(Departure, Vec<EngineError>)>::new());
    for engine in context.engine.players() {
        let (profile, mut causes) = (engine.profile(), Vec::new());
        if profile.resamples {
            report.import_fps = Some(import_rate(context, &nodes, clips.len())?);
        }
        let resample = report.import_fps.filter(|_| profile.resamples).map(Departure::Resample);
        if let Some(departure) = resample.or(profile.lerps_rotations.then_some(Departure::Lerp)) {
            if known.iter().all(|(other, _)| *other != departure) {
                known.push((
                    departure,
                    in_order(groups.par_iter().map(|group| nodes.measure(departure, group.clone())))?,
                ));
            }
            let errors = known.iter().filter(|(other, _)| *other == departure).flat_map(|(_, errors)| errors);
            causes.push((Cause::Keys(departure), errors.copied().collect()));
        }
        let lost = influences::errors(context, profile, rig_clips, clips, scene)?;
        let lost = lost.into_iter().map(|at_frames| EngineError { at_frames, between: 0.0 });
        causes.push((Cause::Influences, lost.collect::<Vec<_>>()));

        let meshes = report.meshes.iter().flat_map(|mesh| &mesh.engines).filter(|shown| shown.engine == engine);
        let stored =
            EngineError { at_frames: meshes.clone().map(|shown| shown.error).fold(0.0, f64::max), between: 0.0 };
        findings.push(Finding { engine, cause: Cause::MorphOffsets, error: stored });
        let mut total = EngineError::of(clips).max(stored);
        for (cause, errors) in causes {
            let error = errors.iter().copied().fold(EngineError::default(), EngineError::max);
            findings.push(Finding { engine, cause, error });
            total = total.max(error);
            if is_named {
                by_clip.iter_mut().zip(errors).for_each(|(known, error)| *known = known.max(error));
            }
        }
        report.engines.push(EngineReport {
            engine: engine.name(),
            error: total.promised(context.tolerance),
            error_between_frames: context.holds_between_frames.then_some(total.worst()),
            normal_degrees: meshes.map(|shown| shown.normal_degrees).fold(0.0, f64::max),
        });
    }

    for (clip, error) in report.clips.iter_mut().zip(&by_clip) {
        clip.error = error.promised(context.tolerance);
        clip.error_between_frames = context.holds_between_frames.then_some(error.worst());
    }
    // What an engine loses in storing morph targets is known by mesh, and not by clip.
    let named = report.engines.iter().filter(|_| is_named).map(|engine| engine.error);
    let beyond_clips = named.filter(|error| *error > context.tolerance).fold(0.0, f64::max);
    report.error = report.clips.iter().map(|clip| clip.error).fold(beyond_clips, f64::max);
    report.error_between_frames =
        context.holds_between_frames.then(|| by_clip.iter().map(|error| error.worst()).fold(0.0, f64::max));
    report.notes.extend(notes::between_frames(context, rig_clips, clips));
    report.notes.extend(notes::engines(context, EngineError::of(clips), &findings));
    report.notes.extend(notes::normals(context, &report.meshes));
    Ok(())
}

/// The first of the usual rates at which the error holds. Failing that, the highest at which it holds at frames.
fn import_rate(context: &Context, nodes: &NodeErrors, clips: usize) -> Result<f64, Fault> {
    let holds = |fps: f64, error_of: fn(EngineError) -> f64| {
        for clip in 0..clips {
            if error_of(nodes.measure(Departure::Resample(fps), clip..clip + 1)?) > context.tolerance {
                return Ok(false);
            }
        }
        Ok::<_, Fault>(true)
    };
    for fps in IMPORT_RATES {
        if holds(fps, EngineError::worst)? {
            return Ok(fps);
        }
    }
    let mut falling = IMPORT_RATES;
    falling.sort_by(|a, b| b.total_cmp(a));
    for fps in falling {
        if nodes.error_at_frames(Departure::Resample(fps))? <= context.tolerance {
            return Ok(fps);
        }
    }
    Ok(falling[0])
}
