//! The bake of one clip's node motion, morph weights and other properties.
//!
//! Each track gets a share of the tolerance and is reduced within it. The result is then played and measured, and
//! wherever it is too far out, the tracks above the stray point get less and are reduced again. With
//! `optimize`, whatever slack is left then goes into taking out more keys.

mod added;
mod between;
mod constants;
mod cubic;
mod fitting;
mod leverage;
mod linear;
mod node_motion;
mod playback;
mod prune;
mod reduce;
mod settle;
mod take;
mod timelines;
mod track;

use std::collections::HashMap;

use rigbake_rig::{Fault, Miss, RigClip};
use rigbake_scene::{Clip, Posture, Target};

use crate::context::Context;
use crate::gauge::Reading;
use crate::sampling::{Samples, is_off_frame};
pub(crate) use added::{transform_channel, weights_channel};
pub(crate) use constants::Constants;
use fitting::Fitting;
use reduce::Means;
use settle::settle;
use take::Take;
use track::Track;

/// Summed over the poses between frames that are kept for one clip.
const MOST_PROBED_NODES: usize = 1 << 20;
/// The search for jumps evaluates this many nodes in a clip, or an eighth as many as sampling did.
const JUMP_SEARCH_NODES: usize = 1 << 15;
/// Keys that must be nearly exact at frames are still held to only this fraction of the tolerance between them.
const LEAST_MARGIN_UNIT: f64 = 0.25;
/// See [`Means::breadth`].
const QUICK_BREADTH: usize = 1;
const THOROUGH_BREADTH: usize = 4;

/// A clip's channels, and what was measured of them.
#[derive(Clone)]
pub(crate) struct KeyedClip {
    pub(crate) clip: Clip,
    /// The targets of the channels that are not copies from the input.
    pub(crate) baked: Vec<Target>,
    /// At frames. Only this can fail a bake.
    pub(crate) error: f64,
    /// At any moment but the instant of a jump. Zero when the tolerance holds at frames alone.
    pub(crate) between_error: f64,
    /// Those of the node motion.
    pub(crate) samples: Samples,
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

/// Brings a clip within `tolerance` of the rig if keys can. The caller judges the error that was reached.
pub(crate) fn bake_clip(context: &Context, rig_clip: &RigClip, tolerance: f64) -> Result<KeyedClip, Fault> {
    let scene = context.rig.scene();
    let take = Take::sample(context, rig_clip, tolerance.max(LEAST_MARGIN_UNIT * context.tolerance))?;
    let times = take.times();
    let fresh = || Clip { name: rig_clip.spec.name.clone(), ..Clip::default() };
    let mut clip = rig_clip.spec.imported.map_or_else(fresh, |imported| scene.clips[imported].clone());

    let places: HashMap<_, _> =
        clip.channels.iter().enumerate().map(|(place, channel)| (&channel.target, place)).collect();
    let changed =
        take.tracks.iter().enumerate().filter_map(|(index, track)| {
            let place = places.get(&track.target).copied();
            let channel = place.map(|place| &clip.channels[place]);
            let is_unchanged = track.is_played_by(channel, times);
            let is_sampled = |channel| take.has_key_times || !is_off_frame(channel, rig_clip);
            (!is_unchanged || channel.is_some_and(|channel| context.refits(channel) && is_sampled(channel)))
                .then_some((index, place, is_unchanged))
        });
    let changed: Vec<_> = changed.collect();
    let allowances =
        leverage::allowances(context, &take, &changed.iter().map(|(track, ..)| *track).collect::<Vec<_>>(), tolerance);
    let mut fittings = Vec::new();
    // Tracks mostly ask about the same moments, and a pose for each track would take time as the square of the nodes.
    let (rest, mut probed) = (context.rig.pose(), HashMap::new());
    for ((track, place, is_unchanged), allowance) in changed.into_iter().zip(allowances) {
        let track = &take.tracks[track];
        let seeks_jumps = probed.len() * scene.nodes.len() < JUMP_SEARCH_NODES.max(times.len() * scene.nodes.len() / 8);
        let value_at = |time: f64| {
            if !probed.contains_key(&time.to_bits()) {
                if probed.len() * scene.nodes.len() > MOST_PROBED_NODES {
                    probed.clear();
                }
                let mut pose = rest.clone();
                context.rig.evaluate(rig_clip, time, &mut pose)?;
                probed.insert(time.to_bits(), pose);
            }
            Ok(track.read(&probed[&time.to_bits()]))
        };
        let plan = if take.samples.is_resolved {
            between::Plan::of_resolved(track, &take.samples, &allowance.shared)
        } else {
            between::Plan::probe(track, times, &allowance.shared, seeks_jumps, value_at)?
        };
        let original = place.filter(|_| is_unchanged).map(|place| clip.channels[place].clone());
        let place = place.unwrap_or_else(|| {
            clip.channels.push(track.rest_channel());
            clip.channels.len() - 1
        });
        let means = means(context, &track.target);
        fittings.push(Fitting { track, allowance, plan, place, original, means, is_constant: false, is_stale: true });
    }
    let (reading, mut between_error) = settle(context, &take, &mut clip, &mut fittings, tolerance)?;
    let mut posture = Posture::at_rest(scene, context.rig.hierarchy());
    for &time in &take.samples.strays {
        posture.play(scene, context.rig.hierarchy(), &clip.channels, time);
        between_error = between_error.max(context.gauge.distance_at(context.rig, rig_clip, time, &posture)?);
    }

    let properties = fittings.iter().filter(|fitting| fitting.track.target.node().is_none());
    let property_errors = properties.map(|fitting| fitting.track.share_of_range(&clip.channels[fitting.place], times));
    let baked = fittings.iter().filter(|fitting| !fitting.is_copy(&clip.channels[fitting.place]));
    Ok(KeyedClip {
        baked: baked.map(|fitting| fitting.track.target.clone()).collect(),
        error: reading.distance,
        between_error,
        samples: take.samples.clone(),
        worst: reading.worst,
        error_under_deformers: reading.undeformed_distance,
        property_error: property_errors.fold(0.0, f64::max),
        seam: rig_clip.spec.looping.then(|| seam(context, &take)),
        shear: take.shear,
        misses: take.misses.clone(),
        clip,
    })
}

fn means(context: &Context, target: &Target) -> Means {
    let cubic = match target {
        Target::Translation(_) | Target::Rotation(_) | Target::Scale(_) => context.engine.profile().cubic_transforms,
        Target::Weights(_) => context.engine.profile().cubic_weights,
        Target::Pointer(_) | Target::Foreign => false,
    };
    Means { breadth: if context.optimize { THOROUGH_BREADTH } else { QUICK_BREADTH }, cubic }
}

fn seam(context: &Context, take: &Take) -> f64 {
    let rest = Posture::at_rest(context.rig.scene(), context.rig.hierarchy()).weights;
    let (mut first, mut last) = (rest.clone(), rest);
    let mut reading = Reading::new(f64::INFINITY);
    context.gauge.measure(0, take.state(0, &mut first), take.state(take.times().len() - 1, &mut last), &mut reading);
    reading.distance
}
