//! A baked mesh in the engines that store morph targets with a loss. Under such an engine's own profile, targets are
//! split until it shows the mesh as it should. Under `portable` they stay plain, and the loss is only measured.

use rigbake_rig::Fault;

use super::candidate::Candidate;
use super::split::{overhead, split_targets};
use super::storage::Storage;
use super::verify::{Measured, Moment, Verifier};
use crate::context::Context;
use crate::{Engine, MeshInEngine};

/// How much farther off normals may be in the engine than in the fit. Splitting adds half to a target's size, which
/// a degree or so is not worth.
const NORMAL_HEADROOM: f64 = 1.5;
/// The losses of the targets that stay plain may sum to these multiples of the room that is left, tried in turn.
/// They seldom all point the same way, so the last, which is safe even then, is seldom needed.
const LOSS_FACTORS: [f64; 3] = [6.0, 2.5, 1.0];
/// A split that does not reach its goal is kept only if it leaves at most this fraction of the error.
const WORTHWHILE: f64 = 0.8;
/// Under `portable`, this many frames are measured, spread through all clips, and the worst of each of a few clips.
const SPREAD_FRAMES: usize = 12;
const WORST_FRAMES: usize = 4;

/// What a split aims for, and may spend.
pub(super) struct Goal {
    /// That of the fit.
    pub(super) normal_degrees: f64,
    /// The tolerance in the mesh's space.
    pub(super) length_unit: f64,
    pub(super) most_targets: usize,
}

/// Splits the targets of `baked` where the profile's engine needs it, and says what each engine will show.
pub(super) fn adapt(
    context: &Context,
    verifier: &Verifier,
    goal: &Goal,
    baked: &mut Candidate,
) -> Result<Vec<MeshInEngine>, Fault> {
    let mut engines = Vec::new();
    for engine in context.engine.players() {
        let shown = match Storage::of(engine.profile()) {
            None => baked.measured.clone(),
            Some(storage) if context.engine == Engine::Portable => {
                let shown = play(verifier, storage, baked, &some_frames(verifier, baked))?;
                shown.into_iter().chain(baked.measured.iter().copied()).collect()
            }
            Some(storage) => split_as_needed(context, verifier, storage, goal, baked)?,
        };
        let (error, normal_degrees) = (worst(&shown, |it| it.error), worst(&shown, |it| it.normal_degrees));
        engines.push(MeshInEngine { engine, error, normal_degrees });
    }
    Ok(engines)
}

fn worst(clips: &[Measured], of: fn(&Measured) -> f64) -> f64 {
    clips.iter().map(of).fold(0.0, f64::max)
}

fn play(
    verifier: &Verifier,
    storage: Storage,
    baked: &Candidate,
    moments: &[Vec<Moment>],
) -> Result<Vec<Measured>, Fault> {
    let mut scene = baked.scene.clone();
    for mesh in baked.carriers.iter().filter_map(|carrier| baked.scene.nodes[carrier.node].mesh) {
        scene.meshes[mesh] = storage.stored(&scene.meshes[mesh]);
    }
    verifier.measure(&scene, baked, moments)
}

/// For each clip.
fn some_frames(verifier: &Verifier, baked: &Candidate) -> Vec<Vec<Moment>> {
    let all = verifier.moments.iter().enumerate();
    let all = all.flat_map(|(clip, moments)| moments.iter().map(move |&moment| (clip, moment)));
    let frames: Vec<_> = all.filter(|(_, moment)| moment.frame.is_some()).collect();
    let mut chosen = vec![Vec::new(); baked.clips.len()];
    // Steps of the golden ratio never fall in time with a cycle of the motion.
    let golden = (5.0_f64.sqrt() - 1.0) / 2.0;
    let spread = (1..=SPREAD_FRAMES).map(|step| ((step as f64 * golden).fract() * frames.len() as f64) as usize);
    spread.filter_map(|index| frames.get(index)).for_each(|&(clip, moment)| chosen[clip].push(moment));
    let mut clips: Vec<_> = baked.measured.iter().enumerate().collect();
    clips.sort_by(|a, b| b.1.error.total_cmp(&a.1.error));
    for (clip, measured) in clips.into_iter().take(WORST_FRAMES) {
        chosen[clip].push(verifier.moments[clip][measured.frame]);
    }
    chosen
}

/// Gives what the engine shows of the result. Where the target limit or the mesh's own targets keep that from the
/// goal, it is as near as splitting gets.
fn split_as_needed(
    context: &Context,
    verifier: &Verifier,
    storage: Storage,
    goal: &Goal,
    baked: &mut Candidate,
) -> Result<Vec<Measured>, Fault> {
    let (of, bound, unit): (fn(&Measured) -> f64, _, _) = match storage {
        Storage::UnitDirections => {
            (|it| it.normal_degrees, NORMAL_HEADROOM * goal.normal_degrees, 1.0_f64.to_radians())
        }
        Storage::HalfFloats => (Measured::followed_error, context.tolerance, goal.length_unit / context.tolerance),
    };
    let ideal = baked.worst(of);
    let mut shown = play(verifier, storage, baked, &verifier.moments)?;
    let (plain_error, bound) = (worst(&shown, of), bound.max(ideal));
    let losses = baked.carriers.iter().map(|carrier| {
        let Some(mesh) = baked.scene.nodes[carrier.node].mesh.map(|mesh| &baked.scene.meshes[mesh]) else {
            return Vec::new();
        };
        let fitted = mesh.weights.len() - carrier.targets..mesh.weights.len();
        let mut losses: Vec<_> = fitted.map(|target| (target, f64::from(storage.loss(mesh, target)))).collect();
        losses.sort_by(|a, b| b.1.total_cmp(&a.1));
        losses
    });
    let losses: Vec<_> = losses.collect();
    // For each trial, how many targets of each carrier to split.
    let mut trials = Vec::from(LOSS_FACTORS.map(|factor| {
        let counts = baked.carriers.iter().zip(&losses).map(|(carrier, losses)| {
            let left = |count: usize| losses[count..].iter().map(|(_, loss)| loss).sum::<f64>();
            let enough = (1..losses.len()).find(|&count| left(count) <= factor * (bound - ideal) * unit);
            enough.unwrap_or(losses.len()).min(goal.most_targets.saturating_sub(carrier.targets + overhead(storage)))
        });
        counts.collect::<Vec<_>>()
    }));
    trials.dedup();
    let mut best = None;
    for counts in trials.into_iter().filter(|counts| counts.iter().any(|&count| count > 0)) {
        if worst(&shown, of) <= bound {
            break;
        }
        let mut trial = baked.clone();
        for ((carrier, losses), count) in
            trial.carriers.iter_mut().zip(&losses).zip(counts).filter(|(_, count)| *count > 0)
        {
            let targets: Vec<_> = losses[..count].iter().map(|(target, _)| *target).collect();
            split_targets(storage, &targets, carrier.node, &mut trial.scene, &mut trial.clips);
            carrier.targets += count + overhead(storage);
        }
        let measured = play(verifier, storage, &trial, &verifier.moments)?;
        let is_better = worst(&measured, of) <= bound.max(WORTHWHILE * plain_error).min(worst(&shown, of));
        if is_better {
            (best, shown) = (Some(trial), measured);
        }
    }
    if let Some(best) = best {
        *baked = best;
    }
    // An error that only the engine adds is reported, and never fails a bake.
    for (measured, shown) in baked.measured.iter_mut().zip(&shown) {
        (measured.normal_degrees, measured.between_error) = (shown.normal_degrees, shown.between_error);
        if shown.error <= context.tolerance && shown.error > measured.error {
            (measured.error, measured.frame) = (shown.error, shown.frame);
        }
    }
    Ok(shown)
}
