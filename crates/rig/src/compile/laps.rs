//! Repeats a clip that turns: each round starts where the last one ended, and facing as it did.

use std::sync::Arc;

use glam::DAffine3;
use rigbake_math::Trs;

use super::heading::{ground_motion, moved, rotation, turn_between};
use super::source::rounds;
use super::travel::Lineage;
use super::{Source, Sources};
use crate::{Blueprint, Fault, Pose, Slot};

pub(crate) struct Laps {
    /// Down to the node that is moved, repeating as it is.
    lineage: Lineage,
    period: f64,
    /// What one round does, in the world.
    lap: DAffine3,
}

impl Laps {
    pub(super) fn local(&self, pose: &Pose, time: f64) -> Result<Trs, Fault> {
        let [_, (local, parent)] = self.lineage.sample(None, pose, time)?;
        // The lap to the power of the rounds, by repeated squaring.
        let (mut left, mut square, mut motion) = (rounds(time, self.period) as u64, self.lap, DAffine3::IDENTITY);
        while left > 0 {
            if left % 2 == 1 {
                motion *= square;
            }
            (left, square) = (left / 2, square * square);
        }
        Ok(moved(local, &parent, &motion))
    }

    pub(super) fn sources(&self) -> impl Iterator<Item = &Arc<Source>> {
        self.lineage.sources()
    }
}

impl Sources {
    /// These sources repeat. `first` and `last` are the ends of one round.
    pub(super) fn add_laps(&mut self, joint: usize, period: f64, [first, last]: [&Pose; 2], blueprint: &Blueprint) {
        let [from, to] = [first, last].map(|pose| pose.world(joint));
        let mut lap = ground_motion(from.translation, to.translation, turn_between(rotation(&from), rotation(&to)));
        lap.translation.y = to.translation.y - from.translation.y;
        // The highest node that ends elsewhere carries all the others.
        let differs = |node: &usize| !first.local(*node).to_affine().abs_diff_eq(last.local(*node).to_affine(), 1e-6);
        let node = blueprint.scene.lineage(joint).filter(differs).last().unwrap_or(joint);
        let laps = Arc::new(Laps { lineage: Lineage::new(self, node, blueprint), period, lap });
        for (slot, is_rotation) in [(Slot::Position(node), false), (Slot::Rotation(node), true)] {
            let origin = self.0.get(&slot).and_then(|(_, origin)| origin.clone());
            self.0.insert(slot, (Arc::new(Source::Lapped { laps: laps.clone(), is_rotation }), origin));
        }
    }
}
