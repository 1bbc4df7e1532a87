//! Fits the keys of one clip: node transforms, morph weights and other properties.
//!
//! Each track gets a part of the tolerance as its error budget, and as few keys as fit that. The clip is then played
//! and measured, and wherever a point is too far out, the tracks above it get less and are fitted again. With
//! `optimize`, whatever is left of the tolerance then goes into removing more keys.

mod added;
mod channel_fit;
mod coarsen;
mod constants;
mod cubic;
mod error_budget;
mod key_grid;
mod key_plan;
mod linear;
mod node_motion;
mod playback;
mod pose_cache;
mod prune;
mod reduce;
mod refine;
mod sampled_clip;
mod shared_times;
mod smallest;
mod tolerance_band;
mod track;

use std::collections::HashMap;

use rigbake_rig::{Fault, Flaw, Miss, RigClip};
use rigbake_scene::{Clip, Posture, Target};

use crate::context::Context;
use crate::measure::{ErrorStats, NodeAtFrame};
use crate::sampling::{Samples, is_off_frame};
pub(crate) use added::{transform_channel, weights_channel};
use channel_fit::ChannelFit;
pub(crate) use constants::Constants;
use key_grid::Packing;
use key_plan::KeyPlan;
use pose_cache::PoseCache;
use reduce::FitOptions;
use refine::refine;
use sampled_clip::SampledClip;
use smallest::Timelines;
use track::Track;

/// Keys that must be nearly exact at frames are still held to only this fraction of the tolerance between them.
const LEAST_MARGIN_UNIT: f64 = 0.25;
/// See [`FitOptions::beam_width`].
const QUICK_BEAM_WIDTH: usize = 1;
const THOROUGH_BEAM_WIDTH: usize = 4;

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
    pub(crate) worst: Option<NodeAtFrame>,
    /// What the node motion alone adds to the error of deformed meshes.
    pub(crate) error_under_deformers: f64,
    /// The worst error of a value that is not a length, as a fraction of its range.
    pub(crate) property_error: f64,
    /// For a loop, how far its end is from its start.
    pub(crate) seam: Option<f64>,
    /// The first node and frame that a constraint shears.
    pub(crate) shear: Option<NodeAtFrame>,
    /// The constraints that fell short of their targets, each with its frame.
    pub(crate) misses: Vec<(usize, Miss)>,
    /// Where constraints flip, jump or leave shear.
    pub(crate) flaws: Vec<Flaw>,
}

/// Brings a clip within `tolerance` of the rig if keys can. The caller judges the error that was reached.
pub(crate) fn bake_clip(
    context: &Context,
    constants: Option<&Constants>,
    rig_clip: &RigClip,
    tolerance: f64,
) -> Result<KeyedClip, Fault> {
    let scene = context.rig.scene();
    let sampled = SampledClip::sample(context, rig_clip, tolerance.max(LEAST_MARGIN_UNIT * context.tolerance))?;
    let fresh = || Clip { name: rig_clip.spec.name.clone(), ..Clip::default() };
    let mut clip = rig_clip.spec.imported.map_or_else(fresh, |imported| scene.clips[imported].clone());

    let timelines = Packing::of(context).map(|packing| (packing, Timelines::of(&sampled, &clip)));
    let mut fits = start_fits(context, constants, rig_clip, &sampled, &mut clip, tolerance)?;
    fits.iter_mut().for_each(|fit| fit.packing = timelines.as_ref().map(|(packing, lists)| (*packing, lists)));
    let (stats, mut between_error) = refine(context, &sampled, &mut clip, &mut fits, tolerance)?;
    let mut posture = Posture::at_rest(scene, context.rig.hierarchy());
    for &time in &sampled.samples.strays {
        posture.play(scene, context.rig.hierarchy(), &clip.channels, time);
        between_error = between_error.max(context.metric.distance_at(context.rig, rig_clip, time, &posture)?);
    }

    let properties = fits.iter().filter(|fit| fit.track.target.node().is_none());
    let property_errors = properties.map(|fit| fit.track.fraction_of_range(&clip.channels[fit.index], sampled.times()));
    let baked = fits.iter().filter(|fit| !fit.is_copy(&clip.channels[fit.index]));
    Ok(KeyedClip {
        baked: baked.map(|fit| fit.track.target.clone()).collect(),
        error: stats.distance,
        between_error,
        samples: sampled.samples.clone(),
        worst: stats.worst,
        error_under_deformers: stats.undeformed_distance,
        property_error: property_errors.fold(0.0, f64::max),
        seam: rig_clip.spec.looping.then(|| seam(context, &sampled)),
        shear: sampled.shear,
        misses: sampled.misses.clone(),
        flaws: sampled.flaws.clone(),
        clip,
    })
}

/// A fit for each track that the rig changed or that is to be refitted. `clip` gains a channel for those that lack one.
fn start_fits<'a>(
    context: &Context,
    constants: Option<&'a Constants>,
    rig_clip: &RigClip,
    sampled: &'a SampledClip,
    clip: &mut Clip,
    tolerance: f64,
) -> Result<Vec<ChannelFit<'a>>, Fault> {
    let channel_indices: HashMap<_, _> =
        clip.channels.iter().enumerate().map(|(index, channel)| (channel.target.clone(), index)).collect();
    let (mut tracks, mut originals) = (Vec::new(), Vec::new());
    for (index, track) in sampled.tracks.iter().enumerate() {
        let channel = channel_indices.get(&track.target).map(|&channel| &clip.channels[channel]);
        let is_unchanged = track.is_played_by(channel, sampled.times());
        // A key that is not among the samples would be lost in a refit.
        let is_sampled = |channel| sampled.has_key_times || !is_off_frame(channel, rig_clip);
        if !is_unchanged || channel.is_some_and(|channel| context.refits(channel) && is_sampled(channel)) {
            tracks.push(index);
            originals.push(channel.filter(|_| is_unchanged).cloned());
        }
    }
    let budgets = error_budget::budgets(context, sampled, &tracks, tolerance);
    let (mut fits, mut poses) = (Vec::new(), PoseCache::new(context.rig, rig_clip, sampled.times().len()));
    for ((track, original), budget) in tracks.into_iter().zip(originals).zip(budgets) {
        let track = &sampled.tracks[track];
        let plan = if sampled.samples.is_resolved {
            KeyPlan::of_resolved(track, &sampled.samples, &budget.allotted)
        } else {
            let seeks_jumps = poses.has_room_to_search();
            KeyPlan::probe(track, sampled.times(), &budget.allotted, seeks_jumps, |time| {
                Ok(track.read(poses.at(time)?))
            })?
        };
        let index = channel_indices.get(&track.target).copied().unwrap_or_else(|| {
            clip.channels.push(track.rest_channel());
            clip.channels.len() - 1
        });
        let options = fit_options(context, &track.target);
        fits.push(ChannelFit {
            track,
            budget,
            plan,
            index,
            original,
            options,
            constants,
            packing: None,
            rounding: None,
            shares_times: false,
            is_constant: false,
            is_stale: true,
        });
    }
    Ok(fits)
}

fn fit_options(context: &Context, target: &Target) -> FitOptions {
    let cubic = match target {
        Target::Translation(_) | Target::Rotation(_) | Target::Scale(_) => context.engine.profile().cubic_transforms,
        Target::Weights(_) => context.engine.profile().cubic_weights,
        Target::Pointer(_) | Target::Foreign => false,
    };
    FitOptions { beam_width: if context.optimize { THOROUGH_BEAM_WIDTH } else { QUICK_BEAM_WIDTH }, cubic }
}

fn seam(context: &Context, sampled: &SampledClip) -> f64 {
    let rest = Posture::at_rest(context.rig.scene(), context.rig.hierarchy()).weights;
    let (mut first, mut last) = (rest.clone(), rest);
    let mut stats = ErrorStats::new(f64::INFINITY);
    stats.counts_rounding = false;
    context.metric.measure(
        0,
        sampled.state(0, &mut first),
        sampled.state(sampled.times().len() - 1, &mut last),
        &mut stats,
    );
    stats.distance
}
