//! Tests of the IK solvers.

use glam::{DQuat, DVec3};
use proptest::prelude::*;

use super::{Chain, Freedom, Joint, Method};
use crate::Trs;
use crate::testing::{rotation, seeded, vector};

const METHODS: [Method; 3] = [Method::Fabrik, Method::Ccd, Method::Dls];
const RANGE: [f64; 2] = [-0.6, 1.1];
const CONE: f64 = 0.8;

/// A joint at rest, and the same joint posed within its limits.
fn joint() -> impl Strategy<Value = [Joint; 2]> {
    (0..4, vector(), rotation(), vector(), vector()).prop_map(|(kind, translation, rotation, axis, pose)| {
        let (rest, axis) = (Trs { translation, rotation, ..Trs::IDENTITY }, axis.normalize());
        let freedom = match kind {
            0 => Freedom::Free,
            1 => Freedom::Ball { axis, cone: CONE, twist: RANGE },
            2 => Freedom::Hinge { axis, range: RANGE },
            _ => Freedom::Slider { axis, range: RANGE },
        };
        let mut joints = [Joint::new(rest, rest, freedom); 2];
        joints[1].advance(pose / 6.0 + DVec3::X * 0.25);
        joints
    })
}

fn assert_within_limits(rest: &Joint, solved: &Joint) {
    let turn = rest.local.rotation.inverse() * solved.local.rotation;
    let shift = rest.local.rotation.inverse() * (solved.local.translation - rest.local.translation);
    let in_range = |value: f64| (RANGE[0] - 1e-6..RANGE[1] + 1e-6).contains(&value);
    let (axis, cone) = match rest.freedom {
        Freedom::Slider { axis, .. } => {
            assert!(shift.cross(axis).length() < 1e-9 && in_range(shift.dot(axis)) && turn.xyz().length() < 1e-9);
            return;
        }
        Freedom::Free => return assert_eq!(shift, DVec3::ZERO),
        Freedom::Ball { axis, .. } => (axis, CONE),
        Freedom::Hinge { axis, .. } => (axis, 0.0),
    };
    assert_eq!(shift, DVec3::ZERO);
    assert!((turn * axis).dot(axis) >= cone.cos() - 1e-9);
    let (twist, side) = (DQuat::from_rotation_arc(turn * axis, axis) * turn, axis.any_orthonormal_vector());
    assert!(in_range(crate::orientation::signed_angle(side, twist * side, axis)));
}

proptest! {
    #![proptest_config(seeded())]
    #[test]
    fn reaches_what_is_reachable_within_limits(joints in prop::collection::vec(joint(), 1..7), tip in vector(), far in vector()) {
        let [rest, posed] = [0, 1].map(|which| Chain { joints: joints.iter().map(|pair| pair[which]).collect(), tip });
        let length: f64 = posed.points().windows(2).map(|ends| ends[0].distance(ends[1])).sum();
        for method in METHODS {
            let mut chain = rest.clone();
            chain.solve(posed.end(), method, 32);
            let gap = chain.end().distance(posed.end());
            prop_assert!(gap < 1e-6 * length, "{method:?} is short by {gap} of {length}");
            rest.joints.iter().zip(&chain.joints).for_each(|(rest, solved)| assert_within_limits(rest, solved));
        }
        let mut chain = rest.clone();
        chain.solve(far * 9.0, METHODS[joints.len() % 3], 8);
        rest.joints.iter().zip(&chain.joints).for_each(|(rest, solved)| assert_within_limits(rest, solved));
    }
}

fn straight(offsets: &[f64]) -> Chain {
    let local = |offset: &f64| Trs { translation: DVec3::Y * *offset, ..Trs::IDENTITY };
    let joints = offsets.iter().map(local).map(|local| Joint::new(local, local, Freedom::Free));
    Chain { joints: joints.collect(), tip: DVec3::Y }
}

#[test]
fn a_straight_chain_follows_smoothly_along_its_line_across_it_and_through_its_root() {
    let sweeps = [
        [[0.0, 3.5, 0.0], [0.0, -0.5, 0.0]],
        [[-2.0, 2.5, 0.0], [2.0, 2.5, 0.0]],
        [[0.0, 2.5, -2.0], [0.0, 2.5, 2.0]],
        [[-2.0, 0.0, 0.0], [2.0, 0.0, 0.0]],
    ];
    for (method, [from, to]) in METHODS.into_iter().flat_map(|method| sweeps.map(|sweep| (method, sweep))) {
        let mut last: Option<Vec<DVec3>> = None;
        for step in 0..=100 {
            let target = DVec3::from(from).lerp(to.into(), f64::from(step) / 100.0);
            let mut chain = straight(&[0.0, 1.0, 0.0, 1.0, 1.0]);
            chain.solve(target, method, 32);
            assert!(chain.end().distance(target) < 4e-6, "{method:?} at {target}");
            let points = chain.points();
            let jump = last.iter().flatten().zip(&points).map(|(a, b)| a.distance(*b)).fold(0.0, f64::max);
            assert!(jump < 0.2, "{method:?} jumps by {jump} at {target}, from {from:?}");
            last = Some(points);
        }
    }
}

#[test]
fn at_full_reach_and_beyond_it_the_chain_points_at_the_target() {
    for method in METHODS {
        for distance in [3.99, 3.9999, 4.0, 4.01, 9.0] {
            let (mut chain, direction) = (straight(&[0.0, 1.0, 1.0, 1.0]), DVec3::new(0.6, 0.0, 0.8));
            chain.solve(direction * distance, method, 32);
            assert!(chain.end().distance(direction * distance.min(4.0)) < 4e-6, "{method:?} at {distance}");
        }
    }
}
