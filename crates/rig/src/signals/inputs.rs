//! What a piece of work depends on: for ordering it, and for telling when it need not be done again.

use std::collections::BTreeSet;

use super::Args;
use crate::{Pose, Slot};

/// All that something reads from a pose.
#[derive(Clone, Default)]
#[doc(hidden)]
pub struct Inputs {
    pub(crate) slots: BTreeSet<Slot>,
    /// Whether it reads the time itself.
    pub(crate) is_timed: bool,
    /// Whether it reads the state of a simulation.
    pub(crate) is_simulated: bool,
    /// Whether it acts in some clips and not in others.
    pub(crate) is_by_clip: bool,
    /// Whether it is a deformer that depends on where in the world its mesh is.
    pub(crate) is_in_world: bool,
}

/// The bits of some inputs' values in one pose. While they stay the same, so does whatever is worked out from them.
#[derive(Clone, PartialEq)]
pub(crate) struct CacheKey(pub(crate) Vec<u64>);

impl Inputs {
    /// The signals and nodes among some arguments.
    pub(crate) fn of(args: &Args) -> Self {
        let mut slots = Vec::new();
        args.reads(&mut slots);
        Self { slots: slots.into_iter().collect(), is_timed: args.is_timed(), ..Self::default() }
    }

    pub(crate) fn add(&mut self, other: &Self) {
        self.slots.extend(&other.slots);
        self.is_timed |= other.is_timed;
        self.is_simulated |= other.is_simulated;
        self.is_by_clip |= other.is_by_clip;
        self.is_in_world |= other.is_in_world;
    }

    pub(crate) fn cache_key(&self, pose: &Pose) -> CacheKey {
        let mut values = Vec::new();
        for &slot in &self.slots {
            // A deformer may use all of a node's transform, and not just its position.
            if let Slot::WorldPosition(node) = slot {
                values.extend(pose.world(node).to_cols_array());
            } else {
                values.extend(pose.lanes(slot).to_array());
            }
        }
        values.extend(self.is_timed.then_some(pose.time()));
        values.extend(pose.clip.filter(|_| self.is_by_clip).map(|clip| clip.index() as f64));
        if self.is_simulated {
            values.extend(pose.simulated.iter().flat_map(|lane| lane.to_array()));
        }
        CacheKey(values.into_iter().map(f64::to_bits).collect())
    }
}
