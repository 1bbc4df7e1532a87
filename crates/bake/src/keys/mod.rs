//! The bake of one clip's node motion, morph weights and other properties.
//!
//! Each track gets a share of the tolerance and is reduced within it. The result is then played and measured, and
//! wherever it is too far out, the tracks above the stray point get less and are reduced again. With
//! `optimize`, whatever slack is left then goes into taking out more keys.

mod between;
mod constants;
mod cubic;
mod grid;
mod leverage;
mod linear;
mod playback;
mod prune;
mod reduce;
mod take;
mod timelines;
mod track;

use std::collections::HashMap;

use rigbake_rig::{Fault, Miss, RigClip};
use rigbake_scene::{Channel, Clip, Posture, Target};

use crate::context::Context;
use crate::gauge::Reading;
pub(crate) use constants::Constants;
use leverage::Allowance;
use playback::{Playback, culprits_only};
use reduce::Means;
use take::Take;
use track::Track;

/// Rounds of tightening before a frame that is still out keeps all of its keys.
const GENTLE_ROUNDS: usize = 10;
const MOST_ROUNDS: usize = 16;
/// Rounds in which a shared constant is left alone, since one clip that departs from it keeps a channel in all.
const SPARING_ROUNDS: usize = 6;
/// Summed over the poses between frames that are kept for one clip.
const MOST_PROBED_NODES: usize = 1 << 20;
/// The search for jumps evaluates this many nodes in a clip, or an eighth as many as sampling did.
const JUMP_SEARCH_NODES: usize = 1 << 15;
/// See [`Means::breadth`].
const QUICK_BREADTH: usize = 1;
const THOROUGH_BREADTH: usize = 4;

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
    allowance: Allowance,
    plan: between::Plan,
    /// Its place among the clip's channels.
    place: usize,
    /// The imported channel, when that plays the track exactly and so may stay if it is no larger.
    original: Option<Channel>,
    means: Means,
    /// Whether its channel is one of the [`Constants`].
    is_constant: bool,
    is_stale: bool,
}

/// Brings a clip within `tolerance` of the rig if keys can. The caller judges the error that was reached.
pub(crate) fn bake_clip(context: &Context, rig_clip: &RigClip, tolerance: f64) -> Result<KeyedClip, Fault> {
    let scene = context.rig.scene();
    let take = Take::sample(context, rig_clip)?;
    let fresh = || Clip { name: rig_clip.spec.name.clone(), ..Clip::default() };
    let mut clip = rig_clip.spec.imported.map_or_else(fresh, |imported| scene.clips[imported].clone());

    let places: HashMap<_, _> =
        clip.channels.iter().enumerate().map(|(place, channel)| (&channel.target, place)).collect();
    let changed = take.tracks.iter().filter_map(|track| {
        let place = places.get(&track.target).copied();
        let channel = place.map(|place| &clip.channels[place]);
        let is_unchanged = track.is_played_by(channel, &take.times);
        let is_sampled = |channel| take.has_key_times || grid::off_grid(channel, rig_clip).next().is_none();
        (!is_unchanged || (context.optimize && channel.is_some_and(is_sampled))).then_some((track, place, is_unchanged))
    });
    let changed: Vec<_> = changed.collect();
    let allowances =
        leverage::allowances(context, &take, &changed.iter().map(|(track, ..)| *track).collect::<Vec<_>>(), tolerance);
    let mut fittings = Vec::new();
    // Tracks mostly ask about the same moments, and a pose for each track would take time as the square of the nodes.
    let (rest, mut probed) = (context.rig.pose(), HashMap::new());
    for ((track, place, is_unchanged), allowance) in changed.into_iter().zip(allowances) {
        let seeks_jumps =
            probed.len() * scene.nodes.len() < JUMP_SEARCH_NODES.max(take.times.len() * scene.nodes.len() / 8);
        let plan = between::Plan::probe(track, &take.times, &allowance.shared, seeks_jumps, |time| {
            if !probed.contains_key(&time.to_bits()) {
                if probed.len() * scene.nodes.len() > MOST_PROBED_NODES {
                    probed.clear();
                }
                let mut pose = rest.clone();
                context.rig.evaluate(rig_clip, time, &mut pose)?;
                probed.insert(time.to_bits(), pose);
            }
            Ok(track.read(&probed[&time.to_bits()]))
        })?;
        let original = place.filter(|_| is_unchanged).map(|place| clip.channels[place].clone());
        let place = place.unwrap_or_else(|| {
            clip.channels.push(track.rest_channel());
            clip.channels.len() - 1
        });
        let means = means(context, &track.target);
        fittings.push(Fitting { track, allowance, plan, place, original, means, is_constant: false, is_stale: true });
    }
    let reading = settle(context, &take, &mut clip, &mut fittings, tolerance)?;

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
    let plan = between::Plan::probe(&track, times, allowance, true, value_at)?;
    Ok(reduce::to_channel(&track, times, allowance, &plan, Means { breadth: QUICK_BREADTH, cubic: false }))
}

fn means(context: &Context, target: &Target) -> Means {
    let cubic = match target {
        Target::Translation(_) | Target::Rotation(_) | Target::Scale(_) => context.engine.profile().cubic_transforms,
        Target::Weights(_) => context.engine.profile().cubic_weights,
        Target::Pointer(_) | Target::Foreign => false,
    };
    Means { breadth: if context.optimize { THOROUGH_BREADTH } else { QUICK_BREADTH }, cubic }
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
    let plan = between::Plan::probe(&track, times, allowance, true, value_at)?;
    Ok(reduce::to_channel(&track, times, allowance, &plan, Means { breadth: QUICK_BREADTH, cubic: false }))
}

impl Fitting<'_> {
    fn fit(&mut self, context: &Context, times: &[f64], clip: &mut Clip) {
        let constants = context.constants.as_ref().filter(|_| self.plan.extra_keys.is_empty());
        let constant = constants.and_then(|constants| constants.channel(self.track, &self.allowance));
        self.is_constant = constant.is_some();
        let reduced = constant
            .unwrap_or_else(|| reduce::to_channel(self.track, times, &self.allowance.shared, &self.plan, self.means));
        let reduced = Channel { source: clip.channels[self.place].source, ..reduced };
        let stays = |original: &Channel| !self.is_constant && reduce::numbers(original) <= reduce::numbers(&reduced);
        clip.channels[self.place] = self.original.clone().filter(stays).unwrap_or(reduced);
        self.is_stale = false;
    }

    /// Takes away some allowance in a frame where a point that it carries is `excess` times the tolerance out.
    fn tighten(&mut self, channel: &Channel, (frame, time): (usize, f64), excess: f64, round: usize) {
        if self.is_constant && round < SPARING_ROUNDS {
            return;
        }
        let (used, allowance) = (self.track.distance_to(channel, frame, time), &mut self.allowance.shared[frame]);
        if *allowance > 0.0 {
            // A track that used little here keeps some, or it would need keys that do no good.
            let gentle = (0.95 * used.min(*allowance) / excess).max(0.3 * *allowance);
            *allowance = if round < GENTLE_ROUNDS { gentle } else { 0.0 };
            self.is_stale |= used > *allowance;
        }
    }
}

/// Fits, plays and tightens until no frame is out or nothing more can be done, and gives the last measurement.
fn settle(
    context: &Context,
    take: &Take,
    clip: &mut Clip,
    fittings: &mut [Fitting],
    tolerance: f64,
) -> Result<Reading, Fault> {
    let (scene, mut reading) = (context.rig.scene(), Reading::new(tolerance));
    if fittings.is_empty() {
        return Ok(reading);
    }
    fittings.iter_mut().for_each(|fitting| fitting.fit(context, &take.times, clip));
    let mut playback = Playback::new(context, take, &clip.channels);
    let (mut blame, mut screening) = (vec![0.0; scene.nodes.len()], culprits_only(tolerance));
    // Each frame's error where it is above `floor`, which spares a last playback of all frames to find the greatest.
    let floor = 0.7 * tolerance;
    let mut peaks = vec![floor; take.times.len()];
    for round in 0..MOST_ROUNDS {
        for (frame, &time) in take.times.iter().enumerate() {
            if !playback.is_stale[frame] {
                continue;
            }
            screening.distance = floor;
            playback.measure(frame, &[], &mut screening)?;
            peaks[frame] = screening.distance;
            playback.is_stale[frame] = !screening.culprits.is_empty();
            if screening.culprits.is_empty() {
                continue;
            }
            blame.fill(0.0);
            for &(culprit, distance) in &screening.culprits {
                for node in scene.lineage(culprit) {
                    if blame[node] >= distance {
                        break;
                    }
                    blame[node] = distance;
                }
            }
            for fitting in fittings.iter_mut() {
                if let Some(node) = fitting.track.target.node().filter(|&node| blame[node] > 0.0) {
                    fitting.tighten(&clip.channels[fitting.place], (frame, time), blame[node] / tolerance, round);
                }
            }
        }
        if !playback.is_stale.contains(&true) {
            if context.optimize {
                prune::prune(&mut playback, fittings, clip, tolerance)?;
                share_times(&mut playback, fittings, clip, tolerance)?;
            }
            break;
        }
        for fitting in fittings.iter_mut().filter(|fitting| fitting.is_stale) {
            fitting.fit(context, &take.times, clip);
            playback.play(&clip.channels[fitting.place], 0..take.times.len());
        }
    }
    let peak = peaks.iter().copied().fold(floor, f64::max);
    let is_known = peak > floor && !context.optimize && context.rig.stacks().is_empty();
    let is_needed = |&frame: &usize| !is_known || peaks[frame] == peak;
    let frames = if playback.is_stale.contains(&true) {
        Vec::from_iter(0..peaks.len())
    } else {
        (0..peaks.len()).filter(is_needed).collect()
    };
    frames.into_iter().try_for_each(|frame| playback.measure(frame, &[], &mut reading))?;
    Ok(reading)
}

/// Shares key times between channels, unless the rounding of the added keys puts a frame out.
fn share_times(playback: &mut Playback, fittings: &[Fitting], clip: &mut Clip, tolerance: f64) -> Result<(), Fault> {
    let linear = fittings.iter().filter(|fitting| prune::can_be_cut(fitting, &clip.channels[fitting.place]));
    let places: Vec<_> = linear.map(|fitting| fitting.place).collect();
    let (mut shared, mut reading, frames) = (clip.clone(), culprits_only(tolerance), 0..playback.take.times.len());
    timelines::share(&mut shared, places);
    let changed: Vec<_> = shared
        .channels
        .iter()
        .zip(&clip.channels)
        .filter(|(new, old)| new != old)
        .map(|(new, _)| new.clone())
        .collect();
    for frame in frames.clone() {
        playback.measure(frame, &changed, &mut reading)?;
        if !reading.culprits.is_empty() {
            return Ok(());
        }
    }
    changed.iter().for_each(|channel| playback.play(channel, frames.clone()));
    *clip = shared;
    Ok(())
}

fn seam(context: &Context, take: &Take) -> f64 {
    let rest = Posture::at_rest(context.rig.scene(), context.rig.hierarchy()).weights;
    let (mut first, mut last) = (rest.clone(), rest);
    let mut reading = Reading::new(f64::INFINITY);
    context.gauge.measure(0, take.state(0, &mut first), take.state(take.times.len() - 1, &mut last), &mut reading);
    reading.distance
}
