//! The bake of one clip's node motion, morph weights and other properties.
//!
//! Each track gets a share of the tolerance and is reduced within it. The result is then played and measured, and
//! wherever it is too far out, the tracks above the stray point get less and are reduced again.

mod between;
mod leverage;
mod reduce;
mod take;
mod track;

use rigbake_rig::{Fault, Miss, RigClip};
use rigbake_scene::{Channel, Clip, Posture, Target};

use crate::bake::Context;
use crate::gauge::{Reading, State};
use take::Take;
use track::Track;

/// Rounds of tightening before a frame that is still out keeps all of its keys.
const GENTLE_ROUNDS: usize = 10;
const MOST_ROUNDS: usize = 16;

/// A clip's channels, and what was measured of them.
#[derive(Clone)]
pub(crate) struct KeyedClip {
    pub(crate) clip: Clip,
    /// The targets of the channels that are not copies from the input.
    pub(crate) baked: Vec<Target>,
    pub(crate) error: f64,
    /// The node and frame of the error.
    pub(crate) worst: Option<(usize, usize)>,
    /// What the node motion alone adds to the error of deformed meshes.
    pub(crate) error_under_deformers: f64,
    pub(crate) property_error: f64,
    pub(crate) seam: Option<f64>,
    /// The first node and frame that a constraint shears.
    pub(crate) shear: Option<(usize, usize)>,
    /// With their frames.
    pub(crate) misses: Vec<(usize, Miss)>,
}

/// A track on its way to being a channel.
struct Fitting<'a> {
    track: &'a Track,
    /// For each frame, how far the channel may be from the track, in the track's own measure.
    allowance: Vec<f64>,
    plan: between::Plan,
    /// Its place among the clip's channels.
    place: usize,
    /// The imported channel, when that plays the track exactly and so may stay if it is no larger.
    original: Option<Channel>,
    is_stale: bool,
}

/// Brings a clip within `tolerance` of the rig if keys can. The caller judges the error that was reached.
pub(crate) fn bake_clip(context: &Context, rig_clip: &RigClip, tolerance: f64) -> Result<KeyedClip, Fault> {
    let scene = context.rig.scene();
    let take = Take::sample(context, rig_clip)?;
    let fresh = || Clip { name: rig_clip.spec.name.clone(), ..Clip::default() };
    let mut clip = rig_clip.spec.imported.map_or_else(fresh, |imported| scene.clips[imported].clone());

    let changed = take.tracks.iter().filter_map(|track| {
        let place = clip.channels.iter().position(|channel| channel.target == track.target);
        let is_unchanged = track.is_played_by(place.map(|place| &clip.channels[place]), &take.times);
        (!is_unchanged || (context.optimize && place.is_some())).then_some((track, place, is_unchanged))
    });
    let changed: Vec<_> = changed.collect();
    let allowances =
        leverage::allowances(context, &take, &changed.iter().map(|(track, ..)| *track).collect::<Vec<_>>(), tolerance);
    let mut fittings = Vec::new();
    let mut pose = context.rig.pose();
    for ((track, place, is_unchanged), allowance) in changed.into_iter().zip(allowances) {
        let plan = between::Plan::probe(track, &take.times, &allowance, |time| {
            context.rig.evaluate(rig_clip, time, &mut pose)?;
            Ok(track.read(&pose))
        })?;
        let original = place.filter(|_| is_unchanged).map(|place| clip.channels[place].clone());
        let place = place.unwrap_or_else(|| {
            clip.channels.push(track.rest_channel());
            clip.channels.len() - 1
        });
        fittings.push(Fitting { track, allowance, plan, place, original, is_stale: true });
    }

    let mut reading = Reading::new(tolerance);
    for round in 0..MOST_ROUNDS {
        if !fittings.iter().any(|fitting| fitting.is_stale) {
            break;
        }
        fittings.iter_mut().filter(|fitting| fitting.is_stale).for_each(|fitting| fitting.fit(&take.times, &mut clip));
        reading = play_and_tighten(context, &take, &clip, &mut fittings, tolerance, round >= GENTLE_ROUNDS)?;
    }

    let properties = fittings.iter().filter(|fitting| fitting.track.target.node().is_none());
    let property_errors =
        properties.map(|fitting| fitting.track.share_of_range(&clip.channels[fitting.place], &take.times));
    let baked = fittings.iter().filter(|fitting| fitting.original.as_ref() != Some(&clip.channels[fitting.place]));
    Ok(KeyedClip {
        baked: baked.map(|fitting| fitting.track.target.clone()).collect(),
        error: reading.distance,
        worst: reading.worst,
        error_under_deformers: reading.undeformed_distance,
        property_error: property_errors.fold(0.0, f64::max),
        seam: rig_clip.spec.looping.then(|| seam(context, &take)),
        shear: take.shear,
        misses: take.misses.clone(),
        clip,
    })
}

/// Reduces morph weights that are not the rig's own. `samples` holds those of each frame, `reach` how far each moves
/// a vertex, and `value_at` gives them between frames.
pub(crate) fn weights_channel(
    node: usize,
    samples: Vec<f64>,
    reach: Vec<f64>,
    times: &[f64],
    allowance: &[f64],
    value_at: impl FnMut(f64) -> Result<Vec<f64>, Fault>,
) -> Result<Channel, Fault> {
    let track = Track::of_weights(node, samples, reach);
    Ok(reduce::to_channel(&track, times, allowance, &between::Plan::probe(&track, times, allowance, value_at)?))
}

/// The same for the translation or rotation of a node that is not the rig's own.
pub(crate) fn transform_channel(
    target: Target,
    samples: Vec<f64>,
    times: &[f64],
    allowance: &[f64],
    value_at: impl FnMut(f64) -> Result<Vec<f64>, Fault>,
) -> Result<Channel, Fault> {
    let track = Track::of_transform(target, samples);
    Ok(reduce::to_channel(&track, times, allowance, &between::Plan::probe(&track, times, allowance, value_at)?))
}

impl Fitting<'_> {
    fn fit(&mut self, times: &[f64], clip: &mut Clip) {
        let reduced = reduce::to_channel(self.track, times, &self.allowance, &self.plan);
        let reduced = Channel { source: clip.channels[self.place].source, ..reduced };
        clip.channels[self.place] =
            self.original.clone().filter(|original| original.values.len() <= reduced.values.len()).unwrap_or(reduced);
        self.is_stale = false;
    }
}

/// Plays the clip as an engine would and measures it. Where a frame is out, the tracks that carry the stray points
/// lose some of their allowance there, or all of it when `is_last_resort`.
fn play_and_tighten(
    context: &Context,
    take: &Take,
    clip: &Clip,
    fittings: &mut [Fitting],
    tolerance: f64,
    is_last_resort: bool,
) -> Result<Reading, Fault> {
    let (scene, hierarchy) = (context.rig.scene(), context.rig.hierarchy());
    let mut played = Posture::at_rest(scene, hierarchy);
    let mut weights = played.weights.clone();
    let mut reading = Reading::new(tolerance);
    let mut blame = vec![0.0; scene.nodes.len()];
    for (frame, &time) in take.times.iter().enumerate() {
        context.control.check()?;
        played.play(scene, hierarchy, &clip.channels, time);
        let exact = take.state(frame, &mut weights);
        context.gauge.measure(frame, exact, State { worlds: &played.worlds, weights: &played.weights }, &mut reading);
        if reading.culprits.is_empty() {
            continue;
        }
        blame.fill(0.0);
        for &(culprit, distance) in &reading.culprits {
            for node in scene.lineage(culprit) {
                if blame[node] >= distance {
                    break;
                }
                blame[node] = distance;
            }
        }
        for fitting in fittings.iter_mut() {
            let distance = fitting.track.target.node().map_or(0.0, |node| blame[node]);
            let allowance = &mut fitting.allowance[frame];
            if distance > 0.0 && *allowance > 0.0 {
                let used = fitting.track.distance_to(&clip.channels[fitting.place], frame, time).min(*allowance);
                // A track that used little here keeps some, or it would need keys that do no good.
                *allowance =
                    if is_last_resort { 0.0 } else { (0.95 * used * tolerance / distance).max(0.3 * *allowance) };
                fitting.is_stale = true;
            }
        }
    }
    Ok(reading)
}

fn seam(context: &Context, take: &Take) -> f64 {
    let rest = Posture::at_rest(context.rig.scene(), context.rig.hierarchy()).weights;
    let (mut first, mut last) = (rest.clone(), rest);
    let mut reading = Reading::new(f64::INFINITY);
    context.gauge.measure(0, take.state(0, &mut first), take.state(take.times.len() - 1, &mut last), &mut reading);
    reading.distance
}
