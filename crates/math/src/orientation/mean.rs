//! The weighted geodesic (Karcher) mean of rotations.

use glam::DQuat;

use super::slerp;

/// Bounds the descent, which converges slowly only for rotations that are far apart.
const MOST_ITERATIONS: usize = 64;

/// The rotation with the least weighted sum of squared angles to these, or `None` when no weight is above zero.
/// For two rotations that is a [`slerp`].
pub fn weighted_mean(rotations: &[(DQuat, f64)]) -> Option<DQuat> {
    let counted = || rotations.iter().filter(|(_, weight)| *weight > 0.0);
    let (mut mean, mut total) = (counted().next()?.0, 0.0);
    for &(rotation, weight) in counted() {
        total += weight;
        mean = slerp(mean, rotation, weight / total);
    }
    // For more than two, a running slerp depends on their order, so gradient descent follows.
    if counted().count() <= 2 {
        return Some(mean);
    }
    for _ in 0..MOST_ITERATIONS {
        let pulls = counted().map(|&(rotation, weight)| {
            let turn = mean.inverse() * rotation;
            let angle = 2.0 * turn.xyz().length().atan2(turn.w.abs());
            turn.xyz().normalize_or_zero() * (angle * turn.w.signum() * weight / total)
        });
        let pull: glam::DVec3 = pulls.sum();
        mean = (mean * DQuat::from_scaled_axis(pull)).normalize();
        if pull.length() < 1e-12 {
            break;
        }
    }
    Some(mean)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::orientation::angle_between;
    use crate::testing::{rotation, seeded, vector};

    proptest! {
        #![proptest_config(seeded())]
        #[test]
        fn about_one_axis_it_is_the_mean_angle(base in rotation(), angles in vector(), weights in vector()) {
            let (angles, weights) = (angles / 2.0, weights.abs());
            let turns = [0, 1, 2].map(|at| (base * DQuat::from_rotation_x(angles[at]), weights[at]));
            let wanted = base * DQuat::from_rotation_x(angles.dot(weights) / weights.element_sum());
            prop_assert!(angle_between(weighted_mean(&turns).unwrap(), wanted) < 1e-9);
        }

        #[test]
        fn order_and_sign_do_not_matter(a in vector(), b in vector(), c in vector()) {
            let [a, b, c] = [a, b, c].map(|turn| DQuat::from_scaled_axis(turn / 4.0));
            let one = weighted_mean(&[(a, 1.0), (b, 2.0), (c, 3.0)]).unwrap();
            prop_assert!(angle_between(one, weighted_mean(&[(-c, 3.0), (a, 1.0), (b, 2.0)]).unwrap()) < 1e-9);
            prop_assert!(weighted_mean(&[(a, 0.0)]).is_none());
        }
    }
}
