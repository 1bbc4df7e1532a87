//! Blending travel by its speed. Two clips that walk at different paces drift apart, so a blend of their positions
//! would sweep across the gap whenever its weight changed.

use glam::{DAffine3, DMat3, DVec3};
use rigbake_math::invert;

const STEPS_PER_SECOND: f64 = 240.0;
const MOST_STEPS: f64 = 100_000.0;

/// How far a layer has carried a node from the position beneath it, at even steps through a clip.
pub(super) struct TravelBlend {
    /// Takes the height out of a shift in the space of the node's parent.
    level: DMat3,
    step_seconds: f64,
    steps: Vec<Step>,
}

#[derive(Clone, Copy)]
struct Step {
    weight: f64,
    /// The layer's shift at full weight.
    gap: DVec3,
    carried: DVec3,
}

impl Step {
    fn then(self, weight: f64, gap: DVec3) -> Self {
        Self { weight, gap, carried: self.carried + (gap - self.gap) * f64::midpoint(self.weight, weight) }
    }
}

impl TravelBlend {
    /// The times at which [`push`](Self::push) must be called.
    pub(super) fn times(duration: f64) -> impl Iterator<Item = f64> {
        let steps = Self::steps(duration);
        (0..=steps as usize).map(move |step| duration * step as f64 / steps)
    }

    fn steps(duration: f64) -> f64 {
        (duration * STEPS_PER_SECOND).ceil().clamp(1.0, MOST_STEPS)
    }

    pub(super) fn new(duration: f64, parent_world: DAffine3) -> Self {
        let flat = DMat3::from_diagonal(DVec3::new(1.0, 0.0, 1.0)) * parent_world.matrix3;
        let level = invert(&parent_world).map_or(DMat3::ZERO, |back| back.matrix3 * flat);
        Self { level, step_seconds: duration / Self::steps(duration), steps: Vec::new() }
    }

    pub(super) fn push(&mut self, weight: f64, gap: DVec3) {
        let first = Step { weight, gap, carried: gap * weight };
        self.steps.push(self.steps.last().map_or(first, |last| last.then(weight, gap)));
    }

    /// What to add to the position beneath. Heights are blended as they are, so that a crouch still lowers the hips.
    pub(super) fn shift(&self, time: f64, weight: f64, gap: DVec3) -> DVec3 {
        let step = ((time / self.step_seconds) as usize).min(self.steps.len() - 1);
        gap * weight + self.level * (self.steps[step].then(weight, gap).carried - gap * weight)
    }
}
