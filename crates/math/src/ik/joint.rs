//! An IK joint: its degrees of freedom and its limits.

use std::f64::consts::TAU;

use glam::{DQuat, DVec3};

use crate::Trs;

/// How a joint may move away from its rest pose. Axes are unit vectors in the joint's own axes at rest.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs, reason = "each variant explains its fields")]
pub enum Freedom {
    /// Turns any way.
    Free,
    /// Swings `axis` by up to `cone`, and twists about it within a range.
    Ball { axis: DVec3, cone: f64, twist: [f64; 2] },
    /// Turns about `axis` alone.
    Hinge { axis: DVec3, range: [f64; 2] },
    /// Moves along `axis` alone, by a distance in its parent's space.
    Slider { axis: DVec3, range: [f64; 2] },
}

/// One joint of a chain, which is always within its limits.
#[derive(Clone, Copy, Debug)]
pub struct Joint {
    pub(super) local: Trs,
    pub(super) freedom: Freedom,
    rest: Trs,
    /// A hinge's angle, a slider's distance or a ball's twist.
    value: f64,
    /// A ball's swing, as an axis scaled by the angle.
    swing: DVec3,
}

/// One way that a joint can move: what a unit step does in its parent's space, and the least and greatest step.
#[derive(Clone, Copy, Default)]
pub(super) struct Motion {
    pub(super) spin: DVec3,
    pub(super) shift: DVec3,
    pub(super) step_range: [f64; 2],
}

const UNLIMITED: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];

impl Joint {
    /// The joint as near to `local` as its freedom allows. No range may end before it starts.
    pub fn new(local: Trs, rest: Trs, freedom: Freedom) -> Self {
        let mut joint = Self { local, freedom, rest, value: 0.0, swing: DVec3::ZERO };
        if let Freedom::Slider { axis, .. } = freedom {
            joint.value = (local.translation - rest.translation).dot(rest.rotation * axis);
        }
        joint.set_rotation(local.rotation);
        joint
    }

    /// From its space to that of the joint before it.
    pub fn local(&self) -> Trs {
        self.local
    }

    pub(super) fn set_rotation(&mut self, rotation: DQuat) {
        self.local.rotation = rotation.normalize();
        if let Freedom::Ball { axis, twist: range, .. } | Freedom::Hinge { axis, range } = self.freedom {
            let turn = self.rest.rotation.inverse() * self.local.rotation;
            let angle = 2.0 * turn.xyz().dot(axis).atan2(turn.w);
            // Of the angles that give this rotation, take the one nearest to the range.
            let middle = Some(f64::midpoint(range[0], range[1])).filter(|middle| middle.is_finite());
            let middle = middle.unwrap_or(0f64.clamp(range[0], range[1]));
            self.value = angle - TAU * ((angle - middle) / TAU).round();
            let swing = turn * DQuat::from_axis_angle(axis, -angle);
            self.swing = (if swing.w < 0.0 { -swing } else { swing }).to_scaled_axis().reject_from_normalized(axis);
        }
        self.apply_limits();
    }

    fn apply_limits(&mut self) {
        if let Some([min, max]) = self.range() {
            self.value = self.value.clamp(min, max);
        }
        match self.freedom {
            Freedom::Free => {}
            Freedom::Ball { axis, cone, .. } => {
                self.swing = self.swing.clamp_length_max(cone);
                let turn = DQuat::from_scaled_axis(self.swing) * DQuat::from_axis_angle(axis, self.value);
                self.local.rotation = self.rest.rotation * turn;
            }
            Freedom::Hinge { axis, .. } => {
                self.local.rotation = self.rest.rotation * DQuat::from_axis_angle(axis, self.value);
            }
            Freedom::Slider { axis, .. } => {
                self.local.translation = self.rest.translation + self.rest.rotation * axis * self.value;
            }
        }
    }

    fn range(&self) -> Option<[f64; 2]> {
        match self.freedom {
            Freedom::Free => None,
            Freedom::Ball { twist: range, .. } | Freedom::Hinge { range, .. } | Freedom::Slider { range, .. } => {
                Some(range)
            }
        }
    }

    /// The directions in which a ball's swing grows, and goes round its cone.
    fn swing_axes(&self, axis: DVec3) -> [DVec3; 2] {
        let outward = if self.swing.length() > 1e-9 { self.swing.normalize() } else { axis.any_orthonormal_vector() };
        [outward, axis.cross(outward)]
    }

    /// Its ways to move. Those that it lacks do nothing.
    pub(super) fn motions(&self) -> [Motion; 3] {
        let step_range = self.range().unwrap_or(UNLIMITED).map(|end| end - self.value);
        let spin = |axis: DVec3, step_range| Motion { spin: self.rest.rotation * axis, shift: DVec3::ZERO, step_range };
        let none = Motion::default();
        match self.freedom {
            Freedom::Free => DVec3::AXES.map(|spin| Motion { spin, step_range, ..none }),
            Freedom::Hinge { axis, .. } => [spin(axis, step_range), none, none],
            Freedom::Slider { axis, .. } => {
                [Motion { shift: self.rest.rotation * axis, step_range, ..none }, none, none]
            }
            Freedom::Ball { axis, cone, .. } => {
                let (angle, [outward, around]) = (self.swing.length(), self.swing_axes(axis));
                let around =
                    if angle > 1e-6 { (around * angle.sin() + axis * (1.0 - angle.cos())) / angle } else { around };
                [
                    spin(DQuat::from_scaled_axis(self.swing) * axis, step_range),
                    spin(outward, [-cone - angle, cone - angle]),
                    spin(around, [-cone, cone]),
                ]
            }
        }
    }

    /// Takes a step along each of its [`motions`](Self::motions).
    pub(super) fn advance(&mut self, steps: DVec3) {
        if let Freedom::Free = self.freedom {
            self.set_rotation(DQuat::from_scaled_axis(steps) * self.local.rotation);
            return;
        }
        if let Freedom::Ball { axis, .. } = self.freedom {
            let [outward, around] = self.swing_axes(axis);
            self.swing += outward * steps.y + around * steps.z;
        }
        self.value += steps.x;
        self.apply_limits();
    }

    /// Moves so that a point which it carries nears another. Both are in its parent's space.
    pub(super) fn move_toward(&mut self, from: DVec3, to: DVec3, chain_length: f64) {
        let (from, to) = (from - self.local.translation, to - self.local.translation);
        // A short lever says little about which way to turn, so its turn fades out instead of flipping.
        let slack = from.distance_squared(to) + 1e-10 * chain_length * chain_length;
        let angle = |from: DVec3, to: DVec3| from.cross(to).length().atan2(from.dot(to).max(0.0) + slack);
        let Motion { spin, shift, .. } = self.motions()[0];
        match self.freedom {
            Freedom::Slider { .. } => self.advance(DVec3::X * (to - from).dot(shift)),
            Freedom::Hinge { .. } => {
                let [from, to] = [from, to].map(|lever| lever.reject_from_normalized(spin));
                self.advance(DVec3::X * angle(from, to).copysign(from.cross(to).dot(spin)));
            }
            Freedom::Free | Freedom::Ball { .. } => {
                let turn = from.cross(to).normalize_or_zero() * angle(from, to);
                self.set_rotation(DQuat::from_scaled_axis(turn) * self.local.rotation);
            }
        }
    }
}
