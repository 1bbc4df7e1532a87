//! World transforms from keys and drives alone, before any constraint.

use glam::{DAffine3, DQuat, DVec3};
use rigbake_math::Trs;

use super::Pose;

impl Pose {
    /// From a node's space to the world.
    pub(crate) fn animated_world(&self, node: usize) -> DAffine3 {
        self.scene().lineage(node).fold(DAffine3::IDENTITY, |below, above| self.keyed[above].to_affine() * below)
    }

    /// Mirrors are taken as in [`world_trs`](Self::world_trs).
    pub(super) fn animated_rotation(&self, node: usize) -> DQuat {
        let lineage = || self.scene().lineage(node).map(|above| self.keyed[above]);
        let like = Trs {
            translation: DVec3::ZERO,
            rotation: lineage().fold(DQuat::IDENTITY, |below, above| above.rotation * below),
            scale: lineage().map(|above| above.scale.signum()).product(),
        };
        Trs::from_affine(&self.animated_world(node), &like).rotation
    }
}
