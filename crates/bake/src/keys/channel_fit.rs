//! The state of one track while its keys are fitted, and fitted again under a tighter budget.

use rayon::prelude::*;
use rigbake_scene::{Channel, Clip};

use super::constants::Constants;
use super::error_budget::ErrorBudget;
use super::key_grid::{Grid, Packing, Rounding};
use super::key_plan;
use super::reduce::{self, FitOptions};
use super::smallest::{self, Choice, Timelines};
use super::tolerance_band::ToleranceBand;
use super::track::Track;
use crate::context::Context;

/// Rounds of tightening before a sample that is still out keeps all of its keys.
const GENTLE_ROUNDS: usize = 10;
/// Rounds in which a snapped constant is left alone: if one clip departs from it, every clip must keep the channel.
const SPARING_ROUNDS: usize = 6;
/// A snapped constant that is off by less than this fraction of the tolerance is never to blame.
const NEGLIGIBLE: f64 = 0.002;
/// Until this round, a track that may be rounded keeps some budget, since with none all of its keys would be floats.
const ROUNDING_ROUNDS: usize = 16;
/// A tightened budget aims this far below what would just meet the tolerance, so that one round is usually enough.
const TIGHTENING_MARGIN: f64 = 0.95;
/// A track that had little error at a sample keeps this much of its budget there, or it would need useless keys.
const LEAST_KEPT: f64 = 0.3;
/// Over all tracks. Fewer are not worth handing to another thread.
const LEAST_SAMPLES_FOR_A_THREAD: usize = 2048;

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
    /// Only with `quantize`.
    pub(super) packing: Option<(Packing, &'a Timelines)>,
    /// `None` while its channel is floats.
    pub(super) rounding: Option<Rounding>,
    /// See [`Choice::shares_times`].
    pub(super) shares_times: bool,
    /// Whether its channel is one of the [`Constants`].
    pub(super) is_constant: bool,
    /// Whether its budget has shrunk below what its channel uses, so that it must be fitted again.
    pub(super) is_stale: bool,
}

impl ChannelFit<'_> {
    /// Fits those that are stale, and gives their indices among `fits`.
    pub(super) fn fit_stale(fits: &mut [Self], context: &Context, times: &[f64], clip: &mut Clip) -> Vec<usize> {
        let stale: Vec<_> = fits.iter_mut().enumerate().filter(|(_, fit)| fit.is_stale).collect();
        let stale = stale.into_par_iter().with_min_len(LEAST_SAMPLES_FOR_A_THREAD.div_ceil(times.len()));
        let found: Vec<_> = stale.map(|(index, fit)| (index, fit.fit(context, times))).collect();
        let install = |(index, channel): (usize, Channel)| {
            let old = &mut clip.channels[fits[index].index];
            *old = Channel { source: old.source, ..channel };
            index
        };
        found.into_iter().map(install).collect()
    }

    fn fit(&mut self, context: &Context, times: &[f64]) -> Channel {
        let constants = self.constants.filter(|_| self.plan.extra_keys.is_empty());
        let constant = constants.and_then(|constants| constants.channel(self.track, &self.budget));
        self.is_constant = constant.is_some();
        let ErrorBudget { allotted, bulge, .. } = &self.budget;
        let band = ToleranceBand { track: self.track, times, budget: allotted, bulge };
        let choice = match constant {
            Some(constant) => Choice::floats(constant),
            None => self.choose(context, &band),
        };
        (self.rounding, self.shares_times) = (choice.rounding, choice.shares_times);
        self.is_stale = false;
        choice.channel
    }

    fn choose(&self, context: &Context, band: &ToleranceBand) -> Choice {
        let original = self.original.as_ref().filter(|original| !context.misplays(original));
        match (self.packing, original) {
            (Some((packing, _)), Some(original)) if !context.optimize => {
                Choice::rounded(packing, band, original.clone(), true)
            }
            (Some(packing), _) => smallest::choose(packing, band, (&self.plan, self.options), original),
            (None, _) => {
                let reduced = reduce::to_channel(band, &self.plan, self.options);
                let stays = |original: &&Channel| reduce::numbers(original) <= reduce::numbers(&reduced);
                Choice::floats(original.filter(stays).cloned().unwrap_or(reduced))
            }
        }
    }

    pub(super) fn grid(&self) -> Option<Grid> {
        self.rounding.as_ref().map(|rounding| rounding.grid)
    }

    /// Whether `channel` is the imported one, untouched.
    pub(super) fn is_copy(&self, channel: &Channel) -> bool {
        self.original.as_ref() == Some(channel)
    }

    /// Takes away some budget at a sample where a point that it carries is `excess` times the tolerance out.
    pub(super) fn tighten(&mut self, channel: &Channel, (sample, time): (usize, f64), excess: f64, round: usize) {
        let (used, budget) = (self.track.distance_to(channel, sample, time), &mut self.budget.allotted[sample]);
        if self.is_constant && (round < SPARING_ROUNDS || used <= NEGLIGIBLE * self.budget.undivided[sample]) {
            return;
        }
        if *budget > 0.0 {
            let gentle = (TIGHTENING_MARGIN * used.min(*budget) / excess).max(LEAST_KEPT * *budget);
            *budget = match round {
                ..GENTLE_ROUNDS => gentle,
                ..ROUNDING_ROUNDS if self.packing.is_some() => LEAST_KEPT * *budget,
                _ => 0.0,
            };
            self.is_stale |= used > *budget;
        }
    }
}
