//! What a script does to a clip beyond keys and layers.

use std::collections::BTreeMap;

use rigbake_motion::{ContactLimits, Cut, Leg};

use crate::params::Arg;
use crate::{Origin, Signal};

/// They apply in the order of the fields.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct ClipEdits {
    /// Which part of the base plays, and how fast.
    pub retime: Option<Retime>,
    /// Whether the base's left and right are swapped.
    pub mirror: bool,
    /// By the index of an additive layer: the clip whose first frame it is measured from, or `None` for the rest pose.
    pub(crate) layer_references: BTreeMap<usize, Option<usize>>,
    /// Whether the seam is closed, and over how many seconds if that was given.
    pub close_loop: Option<Option<f64>>,
    /// Whether root motion takes heading as well as travel.
    pub turns: bool,
    /// The legs whose feet are held.
    pub lock_feet: Option<(Vec<Leg>, ContactLimits)>,
    /// Its own, without those of its base.
    pub events: Vec<Event>,
}

/// From a clip's time to its base's.
#[derive(Clone)]
pub enum Retime {
    /// A part at a steady speed. With no `to`, up to the base's end.
    Cut {
        /// In the base's seconds.
        from: f64,
        /// After `from`.
        to: Option<f64>,
        /// Not zero.
        speed: f64,
    },
    /// A number signal that gives the base's time.
    Warp(Signal),
}

impl Retime {
    pub(crate) fn cut(&self, base_duration: f64) -> Option<Cut> {
        let Self::Cut { from, to, speed } = *self else { return None };
        Some(Cut { from, to: to.unwrap_or(base_duration).max(from), speed })
    }

    /// The seconds that it takes, given those of the base.
    pub(crate) fn duration(&self, base_duration: f64) -> f64 {
        match self {
            Self::Warp(signal) => signal.as_curve().map_or(base_duration, |curve| curve.end()),
            Self::Cut { .. } => self.cut(base_duration).map_or(base_duration, |cut| cut.duration()),
        }
    }
}

/// A named moment, for the game to act on.
#[derive(Clone)]
pub struct Event {
    /// Seconds.
    pub time: f64,
    /// Need not be unique.
    pub name: String,
    /// Plain data, or nil.
    pub data: Arg,
    /// Whether it came through a mirror, so that its left is now right.
    pub is_mirrored: bool,
    /// Where it was added.
    pub origin: Option<Origin>,
}

impl Event {
    /// Its name, with left and right swapped if it came through a mirror.
    pub fn label(&self) -> String {
        rigbake_motion::mirrored_name(&self.name).filter(|_| self.is_mirrored).unwrap_or_else(|| self.name.clone())
    }
}
