//! The skin weights of one point.

use glam::{Affine3A, Mat3A, Vec3A};

/// The joints on one vertex that every engine reads.
pub(super) const INFLUENCES: usize = 4;

/// Joints with their weights, heaviest first. A slot that is not used is all zeros.
#[derive(Clone, Copy, Default)]
pub(super) struct Weights(pub(super) [(u32, f32); INFLUENCES]);

impl Weights {
    /// From no more pairs than it can hold.
    pub(super) fn of(pairs: impl Iterator<Item = (u32, f32)>) -> Self {
        let mut slots = [(0, 0.0); INFLUENCES];
        for (joint, weight) in pairs.filter(|(_, weight)| *weight > 0.0) {
            if let Some(index) = slots.iter_mut().find(|index| index.0 == joint || index.1 == 0.0) {
                *index = (joint, index.1 + weight);
            }
        }
        slots.sort_by(|a, b| b.1.total_cmp(&a.1));
        Self(slots)
    }

    pub(super) fn pairs(&self) -> impl Iterator<Item = (usize, f32)> {
        self.0.iter().take_while(|(_, weight)| *weight > 0.0).map(|&(joint, weight)| (joint as usize, weight))
    }

    /// The weighted sum of its joints' matrices.
    pub(super) fn matrix(&self, matrices: &[Affine3A]) -> Affine3A {
        let mut sum = Affine3A { matrix3: Mat3A::ZERO, translation: Vec3A::ZERO };
        for (joint, weight) in self.pairs() {
            sum.matrix3 += matrices[joint].matrix3 * weight;
            sum.translation += matrices[joint].translation * weight;
        }
        sum
    }
}
