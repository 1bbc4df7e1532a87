use rayon::prelude::*;
use rigbake_rig::{Fault, Rig};

use crate::gauge::Gauge;
use crate::keys::Constants;
use crate::{Control, Engine};

/// What every part of one bake shares.
pub(crate) struct Context<'a> {
    pub(crate) rig: &'a Rig,
    pub(crate) control: &'a Control,
    pub(crate) engine: Engine,
    pub(crate) holds_between_frames: bool,
    /// Whether the output is for an engine that blends rotations by nlerp. Fitted keys then hold under both blends.
    pub(crate) lerps_rotations: bool,
    pub(crate) optimize: bool,
    pub(crate) quantize: bool,
    /// Only with `optimize`.
    pub(crate) constants: Option<Constants>,
    pub(crate) diagonal: f64,
    /// As a length.
    pub(crate) tolerance: f64,
    pub(crate) gauge: Gauge<'a>,
}

impl Context<'_> {
    /// The fraction of the tolerance that is kept back for what a cubic channel may bulge between two samples.
    pub(crate) fn cubic_margin(&self) -> f64 {
        if self.holds_between_frames && self.engine.profile().cubic_transforms { 0.05 } else { 0.0 }
    }
}

/// The results, or the first fault in their order, which unlike the first in time is the same on every run.
pub(crate) fn in_order<T: Send>(results: impl ParallelIterator<Item = Result<T, Fault>>) -> Result<Vec<T>, Fault> {
    results.collect::<Vec<_>>().into_iter().collect()
}
