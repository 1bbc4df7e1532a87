//! Plays fitted channels at every sample and measures them against the rig.

use std::collections::{BTreeMap, HashSet};
use std::ops::Range;

use glam::{DQuat, DVec3};
use rigbake_math::Trs;
use rigbake_math::orientation::angle_between;
use rigbake_rig::Fault;
use rigbake_scene::{Channel, Posture, Target};

use super::SampledClip;
use super::channel_fit::ChannelFit;
use crate::context::Context;
use crate::engines::sample_lerped;
use crate::measure::{ErrorStats, WorldState};

/// A difference between nlerp and slerp that moves nothing by more than this fraction of the tolerance is ignored.
const NEGLIGIBLE_LERP: f64 = 0.01;

/// A quaternion whose length is off by a fraction moves a point by up to this many times that of its distance.
const MOST_STRETCH: f64 = 4.0;

/// A clip as an engine plays it, kept for every sample so that only a channel that changes is played again.
pub(super) struct Playback<'a> {
    context: &'a Context<'a>,
    pub(super) sampled: &'a SampledClip,
    tolerance: f64,
    /// Sample after sample, one for each node.
    locals: Vec<Trs>,
    /// By node and then by sample: the rotation in an engine that departs from slerp, where that differs.
    lerped: BTreeMap<usize, Vec<Option<DQuat>>>,
    weight_channels: Vec<Channel>,
    /// For each sample, whether it has to be measured again.
    pub(super) is_stale: Vec<bool>,
    posture: Posture,
    exact_weights: Vec<Vec<f64>>,
}

impl<'a> Playback<'a> {
    pub(super) fn new(
        context: &'a Context,
        sampled: &'a SampledClip,
        channels: &[Channel],
        fits: &[ChannelFit],
        tolerance: f64,
    ) -> Self {
        let (posture, samples) =
            (Posture::at_rest(context.rig.scene(), context.rig.hierarchy()), sampled.times().len());
        let mut playback = Self {
            context,
            sampled,
            tolerance,
            locals: posture.locals.repeat(samples),
            lerped: BTreeMap::new(),
            weight_channels: Vec::new(),
            is_stale: vec![true; samples],
            exact_weights: posture.weights.clone(),
            posture,
        };
        let fitted = fits.iter().filter(|fit| !fit.is_copy(&channels[fit.index]));
        let fitted: HashSet<_> = fitted.map(|fit| fit.index).collect();
        for (index, channel) in channels.iter().enumerate() {
            playback.play(channel, 0..samples, fitted.contains(&index));
        }
        playback
    }

    pub(super) fn holds_between_frames(&self) -> bool {
        self.context.holds_between_frames
    }

    /// The error that a sample may have: the tolerance, less what the motion beside it needs.
    pub(super) fn limit(&self, sample: usize) -> f64 {
        self.tolerance * (1.0 - self.sampled.samples.margins[sample] - self.context.cubic_margin())
    }

    /// Replaces the last channel with its target. Morph weights are replaced in all samples.
    /// A channel that is not fitted is a copy, whose playback under nlerp the fit cannot improve.
    pub(super) fn play(&mut self, channel: &Channel, samples: Range<usize>, is_fitted: bool) {
        let Some(node) = channel.target.node() else { return };
        if channel.target == Target::Weights(node) {
            self.weight_channels.retain(|other| other.target != channel.target);
            self.weight_channels.push(channel.clone());
            return self.is_stale.fill(true);
        }
        let is_rotation = channel.target == Target::Rotation(node);
        let is_held = channel.is_held();
        let (first, mut lanes) = (samples.start, [0.0; 4]);
        // A clip that is about to be measured for the first time needs no record of what changes.
        let is_recorded = is_fitted || self.lerped.contains_key(&node) || self.is_stale.contains(&false);
        for sample in samples {
            if sample == first || !is_held {
                channel.sample(self.sampled.times()[sample], &mut lanes[..if is_rotation { 4 } else { 3 }]);
            }
            let local = &mut self.locals[sample * self.posture.locals.len() + node];
            let before = *local;
            match channel.target {
                Target::Translation(_) => local.translation = DVec3::from_slice(&lanes),
                Target::Rotation(_) => local.rotation = DQuat::from_array(lanes),
                _ => local.scale = DVec3::from_slice(&lanes),
            }
            self.is_stale[sample] |= is_recorded && *local != before;
            if is_rotation && is_recorded {
                let lerped = if is_fitted { self.lerped_at(channel, sample, DQuat::from_array(lanes)) } else { None };
                if lerped.is_some() || self.lerped.contains_key(&node) {
                    let rotations = self.lerped.entry(node).or_insert_with(|| vec![None; self.is_stale.len()]);
                    self.is_stale[sample] |= rotations[sample] != lerped;
                    rotations[sample] = lerped;
                }
            }
        }
    }

    /// A rotation under nlerp, or with the length that rounding left it, if the output is for an engine that plays it
    /// so and it differs enough from `slerped` to matter.
    fn lerped_at(&self, channel: &Channel, sample: usize, slerped: DQuat) -> Option<DQuat> {
        let context = self.context;
        if context.quantize && !context.lerps_rotations {
            let length = context.engine.profile().key_length.at(channel, self.sampled.times()[sample]);
            let stretch = MOST_STRETCH * (length - 1.0).abs() * slerped.xyz().length();
            return (stretch * context.diagonal > NEGLIGIBLE_LERP * context.tolerance).then_some(slerped * length);
        }
        let lerped = context.lerps_rotations.then(|| sample_lerped(channel, self.sampled.times()[sample]))??;
        (angle_between(lerped, slerped) * context.diagonal > NEGLIGIBLE_LERP * context.tolerance).then_some(lerped)
    }

    /// Adds one sample to the stats, with the `trial` channels instead of the clip's own.
    pub(super) fn measure(&mut self, sample: usize, trial: &[Channel], stats: &mut ErrorStats) -> Result<(), Fault> {
        let (context, time, nodes) = (self.context, self.sampled.times()[sample], self.posture.locals.len());
        context.control.check()?;
        self.posture.locals.copy_from_slice(&self.locals[sample * nodes..][..nodes]);
        for channel in &self.weight_channels {
            if let Some(node) = channel.target.node() {
                channel.sample(time, &mut self.posture.weights[node]);
            }
        }
        stats.start_sample(self.limit(sample));
        self.compare(sample, trial, stats);

        let is_on_trial = |node| trial.iter().any(|channel| channel.target == Target::Rotation(node));
        let kept = self.lerped.iter().filter_map(|(&node, rotations)| Some((node, rotations[sample]?)));
        let tried = trial.iter().filter_map(|channel| {
            let Target::Rotation(node) = channel.target else { return None };
            Some((node, self.lerped_at(channel, sample, self.posture.locals[node].rotation)?))
        });
        let lerped: Vec<_> = kept.filter(|(node, _)| !is_on_trial(*node)).chain(tried).collect();
        if !lerped.is_empty() {
            lerped.into_iter().for_each(|(node, rotation)| self.posture.locals[node].rotation = rotation);
            self.compare(sample, &[], stats);
        }
        Ok(())
    }

    fn compare(&mut self, sample: usize, trial: &[Channel], stats: &mut ErrorStats) {
        let rig = self.context.rig;
        self.posture.play(rig.scene(), rig.hierarchy(), trial, self.sampled.times()[sample]);
        let played = WorldState { worlds: &self.posture.worlds, weights: &self.posture.weights };
        let exact = self.sampled.state(sample, &mut self.exact_weights);
        self.context.metric.measure(self.sampled.frames[sample].0, exact, played, stats);
    }
}

/// Stats that record only what is past the tolerance, which rules out most vertices unvisited.
pub(super) fn offenders_only(tolerance: f64) -> ErrorStats {
    let mut stats = ErrorStats::new(tolerance);
    (stats.distance, stats.undeformed_distance) = (tolerance, tolerance);
    stats
}
