//! The settings and measuring tools that every stage of one bake reads.

use rayon::prelude::*;
use rigbake_rig::{Fault, Rig};
use rigbake_scene::{Channel, Interpolation, Target};

use crate::engines::{lerp_error, rotation_key};
use crate::measure::ErrorMetric;
use crate::{Control, Engine};

/// An imported rotation stays as it is when nlerp costs it no more than this fraction of the tolerance.
const HARMLESS_LERP: f64 = 0.05;

/// What every part of one bake shares.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub(crate) rig: &'a Rig,
    pub(crate) control: &'a Control,
    pub(crate) engine: Engine,
    pub(crate) holds_between_frames: bool,
    /// Whether the output is for an engine that blends rotations by nlerp. Fitted keys then hold under both blends.
    pub(crate) lerps_rotations: bool,
    pub(crate) optimize: bool,
    pub(crate) quantize: bool,
    pub(crate) meshopt: bool,
    /// False only in a trial that finds how many morph targets a mesh would need.
    pub(crate) limits_targets: bool,
    /// Of the scene's box at rest.
    pub(crate) rest_diagonal: f64,
    /// The scene's size. It is the same, unless the tolerance is the default and the motion dwarfs that box.
    pub(crate) diagonal: f64,
    /// As a length.
    pub(crate) tolerance: f64,
    pub(crate) metric: &'a ErrorMetric<'a>,
    /// See [`ErrorMetric::radii`], at rest.
    pub(crate) rest_radii: &'a [f64],
}

impl Context<'_> {
    /// A length as the percentage that a user would give for it.
    pub(crate) fn percent(&self, length: f64) -> f64 {
        100.0 * length / self.rest_diagonal
    }

    /// A setting's name as the user would write it, for a message.
    pub(crate) fn setting(&self, name: &str) -> String {
        self.control.spelling.name(name)
    }

    /// How the user would choose an engine's profile, for a message.
    pub(crate) fn choosing(&self, engine: Engine) -> String {
        self.control.spelling.with_value("engine", engine.name())
    }

    /// Whether an imported channel is fitted anew even where the rig leaves it as it was.
    pub(crate) fn refits(&self, channel: &Channel) -> bool {
        self.rewrites_imports() || self.misplays(channel)
    }

    /// Whether imported channels are changed only to make them smaller.
    pub(crate) fn rewrites_imports(&self) -> bool {
        self.optimize || self.quantize
    }

    /// Whether the engine that was asked for by name plays a channel other than by glTF's rules.
    pub(crate) fn misplays(&self, channel: &Channel) -> bool {
        let profile = self.engine.profile();
        match (channel.interpolation, &channel.target) {
            (Interpolation::CubicSpline, Target::Weights(_)) => profile.misplays_cubic && !profile.cubic_weights,
            (Interpolation::CubicSpline, _) => profile.misplays_cubic && !profile.cubic_transforms,
            (Interpolation::Linear, &Target::Rotation(node)) if profile.lerps_rotations => {
                let lag = |key: usize| lerp_error(rotation_key(channel, key - 1), rotation_key(channel, key));
                (1..channel.times.len()).any(|key| lag(key) * self.rest_radii[node] > HARMLESS_LERP * self.tolerance)
            }
            _ => false,
        }
    }

    /// The fraction of the tolerance that is kept back for what a cubic channel may bulge between two samples.
    pub(crate) fn cubic_margin(&self) -> f64 {
        if self.holds_between_frames && self.engine.profile().cubic_transforms { 0.05 } else { 0.0 }
    }
}

/// Collects parallel results. Of several faults it gives the first in the list, not the first to happen, so that every
/// run reports the same one.
pub(crate) fn in_order<T: Send>(results: impl ParallelIterator<Item = Result<T, Fault>>) -> Result<Vec<T>, Fault> {
    results.collect::<Vec<_>>().into_iter().collect()
}
