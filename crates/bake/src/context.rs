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
    pub(crate) optimize: bool,
    pub(crate) quantize: bool,
    /// Only with `optimize`.
    pub(crate) constants: Option<Constants>,
    pub(crate) diagonal: f64,
    /// As a length.
    pub(crate) tolerance: f64,
    pub(crate) gauge: Gauge<'a>,
    /// See [`Gauge::local_radii`].
    pub(crate) local_radii: Vec<f64>,
}

/// The results, or the first fault in their order, which unlike the first in time is the same on every run.
pub(crate) fn in_order<T: Send>(results: impl ParallelIterator<Item = Result<T, Fault>>) -> Result<Vec<T>, Fault> {
    results.collect::<Vec<_>>().into_iter().collect()
}
