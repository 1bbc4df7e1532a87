use rigbake_scene::{Channel, Clip};

use super::between;
use super::leverage::Allowance;
use super::linear::Corridor;
use super::reduce::{self, Means};
use super::track::Track;
use crate::context::Context;

/// Rounds of tightening before a frame that is still out keeps all of its keys.
const GENTLE_ROUNDS: usize = 10;
/// Rounds in which a shared constant is left alone, since one clip that departs from it keeps a channel in all.
const SPARING_ROUNDS: usize = 6;

/// A track on its way to being a channel.
pub(super) struct Fitting<'a> {
    pub(super) track: &'a Track,
    pub(super) allowance: Allowance,
    pub(super) plan: between::Plan,
    /// Its place among the clip's channels.
    pub(super) place: usize,
    /// The imported channel, when that plays the track exactly and so may stay if it is no larger.
    pub(super) original: Option<Channel>,
    pub(super) means: Means,
    /// Whether its channel is one of the [`Constants`].
    pub(super) is_constant: bool,
    pub(super) is_stale: bool,
}

impl Fitting<'_> {
    pub(super) fn fit(&mut self, context: &Context, times: &[f64], clip: &mut Clip) {
        let constants = context.constants.as_ref().filter(|_| self.plan.extra_keys.is_empty());
        let constant = constants.and_then(|constants| constants.channel(self.track, &self.allowance));
        self.is_constant = constant.is_some();
        let Allowance { shared, bulge, .. } = &self.allowance;
        let corridor = Corridor { track: self.track, times, allowance: shared, bulge };
        let reduced = constant.unwrap_or_else(|| reduce::to_channel(&corridor, &self.plan, self.means));
        let reduced = Channel { source: clip.channels[self.place].source, ..reduced };
        let stays = |original: &Channel| {
            !self.is_constant && reduce::numbers(original) <= reduce::numbers(&reduced) && !context.misplays(original)
        };
        clip.channels[self.place] = self.original.clone().filter(stays).unwrap_or(reduced);
        self.is_stale = false;
    }

    /// Whether `channel` is the imported one, untouched.
    pub(super) fn is_copy(&self, channel: &Channel) -> bool {
        self.original.as_ref() == Some(channel)
    }

    /// Takes away some allowance in a frame where a point that it carries is `excess` times the tolerance out.
    pub(super) fn tighten(&mut self, channel: &Channel, (frame, time): (usize, f64), excess: f64, round: usize) {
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
