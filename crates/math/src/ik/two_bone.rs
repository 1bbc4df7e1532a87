//! Analytic two-bone IK by the law of cosines, with a pole target.

use glam::{DQuat, DVec3};

use super::guide::{Guide, NEARLY_STRAIGHT, ON_TARGET, fold_axis};
use crate::orientation::{arc_about, signed_angle};

/// A limb of two bones, and where its tip should go.
#[derive(Clone, Copy, Debug)]
pub struct TwoBone {
    /// The shoulder or hip.
    pub root: DVec3,
    /// The elbow or knee.
    pub middle: DVec3,
    /// The wrist or ankle.
    pub tip: DVec3,
    /// Where the tip should be.
    pub target: DVec3,
    /// A point for the middle joint to face. Without one the limb keeps its bending plane.
    pub pole: Option<DVec3>,
    /// The axis that the middle joint turns about, right-handed, to bend. Used only when the limb is straight.
    pub hinge_hint: DVec3,
}

/// How to turn a [`TwoBone`] limb.
#[derive(Clone, Copy, Debug)]
pub struct TwoBoneSolution {
    /// The turn of the whole limb about its root.
    pub root_turn: DQuat,
    /// Where the tip goes when the middle joint then turns.
    pub tip: DVec3,
    /// The axis that the middle joint turns about, after the turn of the root.
    pub hinge: DVec3,
    /// How far the tip is left from the target.
    pub shortfall: f64,
}

impl TwoBone {
    /// Reaches the target, or points straight at one that is too far.
    pub fn solve(&self) -> TwoBoneSolution {
        self.solve_guided(&Guide::default())
    }

    /// As [`solve`](Self::solve), and continuous through the motion that the guide was made from.
    #[doc(hidden)]
    pub fn solve_guided(&self, guide: &Guide) -> TwoBoneSolution {
        let (upper, lower) = (self.middle - self.root, self.tip - self.middle);
        let (upper_length, lower_length) = (upper.length(), lower.length());
        let to_target = self.target - self.root;
        let reach = to_target.length().max((upper_length - lower_length).abs()).min(upper_length + lower_length);

        let shortfall = self.tip.distance(self.target);
        if guide.is_idle && self.pole.is_none() && shortfall <= ON_TARGET * (upper_length + lower_length) {
            return TwoBoneSolution { root_turn: DQuat::IDENTITY, tip: self.tip, hinge: self.hinge_hint, shortfall };
        }

        // First bend the middle joint alone, until root and tip are `reach` apart.
        let along = upper.try_normalize().or(lower.try_normalize()).unwrap_or(DVec3::Y);
        let product = 2.0 * upper_length * lower_length;
        let cosine = if product > 0.0 {
            (reach * reach - upper.length_squared() - lower.length_squared()) / product
        } else {
            1.0
        };
        let angle = cosine.clamp(-1.0, 1.0).acos();
        let hinge = self.hinge(along, angle, guide);
        let bent = upper + DQuat::from_axis_angle(hinge, angle) * along * lower_length;
        // Folded flat, the tip is on the root, having come in square to the upper bone.
        let bent = if bent.length() > 1e-7 * upper_length { bent.normalize() } else { hinge.cross(along) };

        // Then swing the limb onto the target, and roll it toward the pole.
        let near_root = to_target.length() <= 1e-9 * (upper_length + lower_length);
        let direction = if near_root {
            // A target on the root names no direction, so keep the limb's own, but square to the pole.
            let to_pole = self.pole.map_or(DVec3::ZERO, |pole| (pole - self.root).normalize_or_zero());
            let square = |line: DVec3| Some(line.reject_from_normalized(to_pole)).filter(|line| line.length() > 1e-6);
            [(upper + lower).normalize_or_zero(), bent].into_iter().find_map(square).map_or(along, DVec3::normalize)
        } else {
            to_target.normalize()
        };
        let swing_axis = guide.swing_axis.and_then(|axis| axis.reject_from_normalized(bent).try_normalize());
        let first_turn = swing_axis
            .map_or(DQuat::IDENTITY, |axis| DQuat::from_axis_angle(axis, signed_angle(bent, direction, axis)));
        let mut root_turn = arc_about(first_turn * bent, direction, hinge) * first_turn;
        if let Some(pole) = self.pole {
            let to_pole = (pole - self.root).normalize_or_zero();
            // A pole in line with the limb names no side, so its pull fades out over the last degree.
            let clearance = (to_pole.cross(direction).length() / 1f64.to_radians()).min(1.0);
            let roll = signed_angle(direction.cross(root_turn * hinge), to_pole, direction);
            root_turn = DQuat::from_axis_angle(direction, roll * clearance) * root_turn;
        }
        let tip = self.root + direction * reach;
        TwoBoneSolution {
            root_turn: root_turn.normalize(),
            tip,
            hinge: root_turn * hinge,
            shortfall: tip.distance(self.target),
        }
    }

    /// The axis for the middle joint to bend about, to `angle` from straight. `along` is the upper bone's direction.
    fn hinge(&self, along: DVec3, angle: f64, guide: &Guide) -> DVec3 {
        let lower = (self.tip - self.middle).normalize_or_zero();
        let bending = along.cross(lower);
        if let Some(hinge) = guide.hinge.and_then(|hinge| hinge.reject_from_normalized(along).try_normalize()) {
            // A limb that need not bend further keeps its own plane, unless a pole will roll it by that plane.
            let change = (angle - bending.length().atan2(along.dot(lower))).abs();
            let doubtful = if self.pole.is_some() { NEARLY_STRAIGHT } else { change.min(NEARLY_STRAIGHT) };
            return fold_axis(bending, hinge, doubtful);
        }
        // Below this, the bend of a straight limb is rounding noise from single-precision keys.
        if bending.length() > 1e-4 {
            return bending.normalize();
        }
        let hint = self.hinge_hint.normalize_or_zero().reject_from_normalized(along);
        if hint.length() > 1e-6 { hint.normalize() } else { along.any_orthonormal_vector() }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{seeded, vector};

    fn limb(middle: DVec3, tip: DVec3, target: DVec3, pole: Option<DVec3>) -> TwoBone {
        TwoBone { root: DVec3::ZERO, middle, tip, target, pole, hinge_hint: DVec3::Z }
    }

    proptest! {
        #![proptest_config(seeded())]
        #[test]
        fn keeps_lengths_and_comes_as_near_as_it_can(middle in vector(), tip in vector(), target in vector(), pole in vector()) {
            let solution = limb(middle, tip, target, Some(pole)).solve();
            let (upper, lower) = (middle.length(), middle.distance(tip));
            let moved_middle = solution.root_turn * middle;
            prop_assert!((moved_middle.distance(solution.tip) - lower).abs() < 1e-6);
            let gap = (target.length() - upper - lower).max((upper - lower).abs() - target.length()).max(0.0);
            prop_assert!((solution.tip.distance(target) - gap).abs() < 1e-9);
            if gap == 0.0 && pole.angle_between(target).sin() > 0.02 {
                let side = |point: DVec3| point.reject_from(target).normalize();
                prop_assert!(side(moved_middle).abs_diff_eq(side(pole), 1e-5));
            }
        }
    }

    #[test]
    fn a_limb_on_its_target_stays_still() {
        let tip = DVec3::new(1.5, 1.0, 0.2);
        assert!(limb(DVec3::X, tip, tip, None).solve().root_turn.abs_diff_eq(DQuat::IDENTITY, 1e-9));
    }

    #[test]
    fn degenerate_limbs_keep_their_lengths() {
        let points = [DVec3::ZERO, DVec3::X, DVec3::X * 2.0, -DVec3::X];
        for index in 0..256 {
            let [middle, tip, target, pole] = [0, 2, 4, 6].map(|shift| points[(index >> shift) & 3]);
            let solution = limb(middle, tip, target, Some(pole)).solve();
            assert!(((solution.root_turn * middle).distance(solution.tip) - middle.distance(tip)).abs() < 1e-6);
        }
    }
}
