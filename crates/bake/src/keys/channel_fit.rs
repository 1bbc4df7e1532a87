//! The state of one track while its keys are fitted, and fitted again under a tighter budget.

use rigbake_scene::{Channel, Clip};

use super::constants::Constants;
use super::error_budget::ErrorBudget;
use super::key_plan;
use super::reduce::{self, FitOptions};
use super::tolerance_band::ToleranceBand;
use super::track::Track;
use crate::context::Context;

/// Rounds of tightening before a sample that is still out keeps all of its keys.
const GENTLE_ROUNDS: usize = 10;
/// Rounds in which a snapped constant is left alone: if one clip departs from it, every clip must keep the channel.
const SPARING_ROUNDS: usize = 6;
/// A tightened budget aims this far below what would just meet the tolerance, so that one round is usually enough.
const TIGHTENING_MARGIN: f64 = 0.95;
/// A track that had little error at a sample keeps this much of its budget there, or it would need useless keys.
const LEAST_KEPT: f64 = 0.3;

/// A track on its way to being a channel.
pub(super) struct ChannelFit<'a> {
    pub(super) track: &'a Track,
    pub(super) budget: ErrorBudget,
    pub(super) plan: key_plan::KeyPlan,
    /// Its index among the clip's channels.
    pub(super) index: usize,
    /// The imported channel, when that plays the track exactly and so may stay if it is no larger.
    pub(super) original: Option<Channel>,
    pub(super) options: FitOptions,
    /// Only with `optimize`.
    pub(super) constants: Option<&'a Constants>,
    /// Whether its channel is one of the [`Constants`].
    pub(super) is_constant: bool,
    /// Whether its budget has shrunk below what its channel uses, so that it must be fitted again.
    pub(super) is_stale: bool,
}

impl ChannelFit<'_> {
    pub(super) fn fit(&mut self, context: &Context, times: &[f64], clip: &mut Clip) {
        let constants = self.constants.filter(|_| self.plan.extra_keys.is_empty());
        let constant = constants.and_then(|constants| constants.channel(self.track, &self.budget));
        self.is_constant = constant.is_some();
        let ErrorBudget { allotted, bulge, .. } = &self.budget;
        let band = ToleranceBand { track: self.track, times, budget: allotted, bulge };
        let reduced = constant.unwrap_or_else(|| reduce::to_channel(&band, &self.plan, self.options));
        let reduced = Channel { source: clip.channels[self.index].source, ..reduced };
        let stays = |original: &Channel| {
            !self.is_constant && reduce::numbers(original) <= reduce::numbers(&reduced) && !context.misplays(original)
        };
        clip.channels[self.index] = self.original.clone().filter(stays).unwrap_or(reduced);
        self.is_stale = false;
    }

    /// Whether `channel` is the imported one, untouched.
    pub(super) fn is_copy(&self, channel: &Channel) -> bool {
        self.original.as_ref() == Some(channel)
    }

    /// Takes away some budget at a sample where a point that it carries is `excess` times the tolerance out.
    pub(super) fn tighten(&mut self, channel: &Channel, (sample, time): (usize, f64), excess: f64, round: usize) {
        if self.is_constant && round < SPARING_ROUNDS {
            return;
        }
        let (used, budget) = (self.track.distance_to(channel, sample, time), &mut self.budget.allotted[sample]);
        if *budget > 0.0 {
            let gentle = (TIGHTENING_MARGIN * used.min(*budget) / excess).max(LEAST_KEPT * *budget);
            *budget = if round < GENTLE_ROUNDS { gentle } else { 0.0 };
            self.is_stale |= used > *budget;
        }
    }
}
