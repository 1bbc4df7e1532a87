//! Iterative IK for a chain of any length: FABRIK, CCD or damped least squares, then refinement and restarts.

use std::f64::consts::PI;

use glam::{DAffine3, DQuat, DVec3};

use super::guide::{Guide, NEARLY_STRAIGHT, fold_axis};
use super::{Freedom, Joint, ccd, dls, fabrik};
use crate::invert;
use crate::orientation::arc;

/// A chain counts as nearly straight when its span is within this fraction of its length.
const STRAIGHT_SLACK: f64 = 0.03;
/// The most that a straight chain is curled in all, to start it toward any target: about a quarter turn.
const MOST_PREBEND_RADIANS: f64 = 1.5;
/// The most that it is curled toward a target that is much nearer than its length: about half a turn.
const MOST_FOLD_RADIANS: f64 = 3.0;
/// A target within this fraction of the chain's length is near its root.
const NEAR_ROOT: f64 = 0.4;
/// Refining stops when a pass changes the gap by less than this fraction of it.
const STALLED: f64 = 1e-11;

/// How a [`Chain`] divides its motion among its joints.
#[derive(Clone, Copy, Debug)]
pub enum Method {
    /// Forward and backward reaching: the chain is pulled like a rope.
    Fabrik,
    /// Cyclic coordinate descent: joints near the tip move most.
    Ccd,
    /// Damped least squares: the joints move as little as they can.
    Dls,
}

/// Joints that each hang from the one before. It is solved in the space of the first one's parent.
#[derive(Clone, Debug)]
pub struct Chain {
    /// From the root.
    pub joints: Vec<Joint>,
    /// In the last joint's space.
    pub tip: DVec3,
}

/// The gap at which refining stops, as a fraction of the chain's length.
const PRECISION: f64 = 1e-9;
/// The gap that counts as reaching the target, as a fraction of the chain's length.
const ARRIVED: f64 = 1e-6;
/// Bounds the work near full reach, where convergence is slow.
const MOST_REFINEMENTS: usize = 400;
/// How many other starting poses are tried when joint limits trap the chain.
const RESTARTS: usize = 24;

impl Chain {
    /// Brings the tip to the target, or as near as it finds. The same input always gives the same pose.
    pub fn solve(&mut self, target: DVec3, method: Method, passes: usize) {
        self.solve_guided(target, method, passes, &Guide::default());
    }

    /// The axis that it is bowed about, about as long as the angle by which it bows.
    #[doc(hidden)]
    pub fn bend(&self) -> DVec3 {
        let points = self.points();
        let length: f64 = points.windows(2).map(|ends| ends[0].distance(ends[1])).sum();
        let line = (self.end() - points[0]).normalize_or_zero();
        let offsets: DVec3 = points.iter().map(|point| (*point - points[0]).cross(line)).sum();
        // An arc that turns through an angle is a twelfth of that angle times its length from its chord, on average.
        if length > 0.0 { offsets * 12.0 / (length * self.joints.len() as f64) } else { DVec3::ZERO }
    }

    /// As [`solve`](Self::solve). A nearly straight chain folds about the guide's hinge.
    #[doc(hidden)]
    pub fn solve_guided(&mut self, target: DVec3, method: Method, passes: usize, guide: &Guide) {
        let points = self.points();
        let bones: f64 = points.windows(2).map(|ends| ends[0].distance(ends[1])).sum();
        let slides = self.joints.iter().any(|joint| matches!(joint.freedom, Freedom::Slider { .. }));
        let gap = self.end().distance(target);
        let length = if slides { bones + gap } else { bones };
        if gap <= PRECISION * length || !length.is_normal() {
            return;
        }
        self.prebend(&points, target, gap / length, method, guide);

        // Leading the tip there by short steps keeps the poses for neighbouring targets alike.
        let (start, from) = (self.clone(), self.end());
        for pass in 1..=passes {
            let goal = from.lerp(target, pass as f64 / passes as f64);
            match method {
                Method::Fabrik => fabrik::pass(self, goal, length),
                Method::Ccd => ccd::pass(self, goal, length),
                Method::Dls => dls::pass(self, goal, length),
            }
        }
        if self.refine(target, length) || (!slides && points[0].distance(target) >= bones) {
            return;
        }
        // Limits can trap a chain short of a target that another pose reaches.
        for restart in 0..RESTARTS {
            let mut other = start.restart_pose(restart, length);
            if other.refine(target, length) {
                *self = other;
                return;
            }
        }
    }

    /// Closes the last gap by least squares, since the other methods crawl near limits and full reach.
    fn refine(&mut self, target: DVec3, length: f64) -> bool {
        let mut gap = self.end().distance(target);
        for _ in 0..MOST_REFINEMENTS {
            if gap <= PRECISION * length {
                break;
            }
            dls::pass(self, target, length);
            let before = std::mem::replace(&mut gap, self.end().distance(target));
            if (before - gap).abs() <= STALLED * gap {
                break;
            }
        }
        gap <= ARRIVED * length
    }

    /// Curls a nearly straight chain, which otherwise has no reason to fold one way and not another.
    fn prebend(&mut self, points: &[DVec3], target: DVec3, relative_gap: f64, method: Method, guide: &Guide) {
        let bones: Vec<_> = points.windows(2).map(|ends| ends[1] - ends[0]).collect();
        let (span, length) = (bones.iter().sum::<DVec3>(), bones.iter().map(|bone| bone.length()).sum::<f64>());
        let straightness = 1.0 - (1.0 - span.length() / length) / STRAIGHT_SLACK;
        let Some(line) = span.try_normalize().filter(|_| straightness > 0.0) else { return };
        let bow: DVec3 = points.iter().map(|point| (*point - points[0]).cross(line)).sum();
        // Below this, the bow is rounding noise from single-precision keys.
        let bow = (bow.length() > 1e-4 * length).then(|| bow.normalize());
        let hinge = guide.hinge.and_then(|hinge| hinge.reject_from_normalized(line).try_normalize());
        let bow = hinge.map(|hinge| fold_axis(self.bend(), hinge, NEARLY_STRAIGHT)).or(bow);
        let own = self.joints[0].local.rotation;
        let most_across = own * DVec3::AXES[(own.inverse() * line).abs().map(|part| part.max(1e-4)).min_position()];
        let across = bow.unwrap_or(most_across.reject_from_normalized(line).normalize_or_zero());
        // An arc that turns through θ is shorter from end to end by θ²/24 of its length.
        let shortening = (span.length() - points[0].distance(target)).max(0.0) / length;
        let curl = (3.0 * relative_gap.sqrt())
            .min(MOST_PREBEND_RADIANS)
            .max((24.0 * shortening).sqrt().min(MOST_FOLD_RADIANS));
        let angle = curl * straightness / bones.len().max(2) as f64;
        let frames = self.frames();
        for (index, joint) in self.joints.iter_mut().enumerate().skip(1) {
            let Some(to_parent) = invert(&frames[index]).filter(|_| points[index] != points[bones.len()]) else {
                continue;
            };
            let handedness = to_parent.matrix3.determinant().signum();
            let [across, line] =
                [across * handedness, line].map(|axis| to_parent.transform_vector3(axis).normalize_or_zero());
            match joint.freedom {
                Freedom::Slider { .. } => {}
                Freedom::Hinge { .. } => {
                    let motion = joint.motions()[0];
                    let ([back, forth], lean) = (motion.step_range, motion.spin.dot(across));
                    let forward = if bow.is_some() && lean.abs() > 1e-3 { lean > 0.0 } else { forth >= -back };
                    let step = angle * motion.spin.cross(line).length();
                    joint.advance(DVec3::X * if forward { step } else { -step });
                }
                _ => joint.set_rotation(DQuat::from_scaled_axis(across * angle) * joint.local.rotation),
            }
        }
        // With its tip back on its line, the chain is as well placed for a target on one side as on any other.
        if matches!(self.joints[0].freedom, Freedom::Free | Freedom::Ball { .. }) {
            let back = arc(self.end() - points[0], line);
            // A rope that is pulled across its own bow whips over, so for FABRIK the bow first swings toward the target.
            // That fades out at the root and behind it, where no swing is the shortest.
            let toward =
                (target - points[0]).try_normalize().filter(|_| matches!(method, Method::Fabrik)).unwrap_or(line);
            let fade = (1.0 + line.dot(toward)).min(1.0) * (target.distance(points[0]) / (NEAR_ROOT * length)).min(1.0);
            let swing = arc(line, toward).to_scaled_axis() * straightness * fade;
            self.joints[0].set_rotation(DQuat::from_scaled_axis(swing) * back * own);
        }
    }

    /// One of a fixed series of poses that spread over the joints' ranges.
    fn restart_pose(&self, restart: usize, length: f64) -> Self {
        let mut chain = self.clone();
        for (index, joint) in chain.joints.iter_mut().enumerate() {
            let most = if matches!(joint.freedom, Freedom::Slider { .. }) { length } else { PI };
            let motions = joint.motions();
            joint.advance(DVec3::from_array(std::array::from_fn(|way| {
                let [back, forth] = motions[way].step_range.map(|end| end.clamp(-most, most));
                let stride = ((3 * index + way) as f64 + 1.3).sqrt();
                back + (forth - back) * ((restart + 1) as f64 * stride).fract()
            })));
        }
        chain
    }

    /// The space of each joint's parent, and then that of the last joint.
    pub(super) fn frames(&self) -> Vec<DAffine3> {
        let mut frames = Vec::with_capacity(self.joints.len() + 1);
        frames.push(DAffine3::IDENTITY);
        for (index, joint) in self.joints.iter().enumerate() {
            frames.push(frames[index] * joint.local.to_affine());
        }
        frames
    }

    /// Where the joints are, and then the tip.
    pub(super) fn points(&self) -> Vec<DVec3> {
        self.frames()[1..].iter().map(|frame| frame.translation).chain([self.end()]).collect()
    }

    /// Where the tip is in the space of each joint's parent.
    pub(super) fn tips(&self) -> Vec<DVec3> {
        let mut tips = vec![self.tip; self.joints.len() + 1];
        for (index, joint) in self.joints.iter().enumerate().rev() {
            tips[index] = joint.local.translation + joint.local.rotation * (joint.local.scale * tips[index + 1]);
        }
        tips
    }

    pub(super) fn end(&self) -> DVec3 {
        self.tips()[0]
    }
}
