use std::ops::Range;

use glam::{DQuat, DVec3};
use rigbake_math::Trs;
use rigbake_rig::Fault;
use rigbake_scene::{Channel, Posture, Target};

use super::Take;
use crate::context::Context;
use crate::gauge::{Reading, State};

/// A clip as an engine plays it, kept for every sample so that only a channel that changes is played again.
pub(super) struct Playback<'a> {
    context: &'a Context<'a>,
    pub(super) take: &'a Take,
    /// Sample after sample, one for each node.
    locals: Vec<Trs>,
    weight_channels: Vec<Channel>,
    /// For each sample, whether it has to be measured again.
    pub(super) is_stale: Vec<bool>,
    posture: Posture,
    exact_weights: Vec<Vec<f64>>,
}

impl<'a> Playback<'a> {
    pub(super) fn new(context: &'a Context, take: &'a Take, channels: &[Channel]) -> Self {
        let posture = Posture::at_rest(context.rig.scene(), context.rig.hierarchy());
        let mut playback = Self {
            context,
            take,
            locals: posture.locals.repeat(take.times.len()),
            weight_channels: Vec::new(),
            is_stale: vec![true; take.times.len()],
            exact_weights: posture.weights.clone(),
            posture,
        };
        channels.iter().for_each(|channel| playback.play(channel, 0..take.times.len()));
        playback
    }

    /// Puts a channel in the place of the last one with its target. Morph weights are replaced in all samples.
    pub(super) fn play(&mut self, channel: &Channel, samples: Range<usize>) {
        let Some(node) = channel.target.node() else { return };
        if channel.target == Target::Weights(node) {
            self.weight_channels.retain(|other| other.target != channel.target);
            self.weight_channels.push(channel.clone());
            return self.is_stale.fill(true);
        }
        let is_rotation = channel.target == Target::Rotation(node);
        let is_held = channel.times.len() == 1 || *channel.values == channel.values[..channel.width()].repeat(2);
        let (first, mut lanes) = (samples.start, [0.0; 4]);
        for sample in samples {
            if sample == first || !is_held {
                channel.sample(self.take.times[sample], &mut lanes[..if is_rotation { 4 } else { 3 }]);
            }
            let local = &mut self.locals[sample * self.posture.locals.len() + node];
            let before = *local;
            match channel.target {
                Target::Translation(_) => local.translation = DVec3::from_slice(&lanes),
                Target::Rotation(_) => local.rotation = DQuat::from_array(lanes),
                _ => local.scale = DVec3::from_slice(&lanes),
            }
            self.is_stale[sample] |= *local != before;
        }
    }

    /// Adds one sample to a reading, with the `trial` channels in the place of the clip's own.
    pub(super) fn measure(&mut self, sample: usize, trial: &[Channel], reading: &mut Reading) -> Result<(), Fault> {
        let (context, time, nodes) = (self.context, self.take.times[sample], self.posture.locals.len());
        context.control.check()?;
        self.posture.locals.copy_from_slice(&self.locals[sample * nodes..][..nodes]);
        for channel in &self.weight_channels {
            channel.target.node().inspect(|&node| channel.sample(time, &mut self.posture.weights[node]));
        }
        self.posture.play(context.rig.scene(), context.rig.hierarchy(), trial, time);
        let played = State { worlds: &self.posture.worlds, weights: &self.posture.weights };
        let exact = self.take.state(sample, &mut self.exact_weights);
        context.gauge.measure(self.take.frames[sample], exact, played, reading);
        Ok(())
    }
}

/// A reading that finds only what is past the tolerance, which rules out most vertices unvisited.
pub(super) fn culprits_only(tolerance: f64) -> Reading {
    let mut reading = Reading::new(tolerance);
    (reading.distance, reading.undeformed_distance) = (tolerance, tolerance);
    reading
}
