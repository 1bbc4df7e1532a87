//! Pose-space weights by radial basis functions: one for each example pose, which is 1 there and 0 at the others.
//!
//! The kernel is the distance itself, with a constant term. So the weights sum to 1, need no width, change evenly from one
//! pose to the next, and level off beyond the last.

use glam::DQuat;

use crate::orientation::angle_between;

/// Coefficients that swing the weights by more than this between the poses come from a nearly singular system.
const MOST_SWING: f64 = 1e3;

/// Some example poses, each with a rotation for every joint.
#[doc(hidden)]
pub struct PoseSpace {
    poses: Vec<Vec<DQuat>>,
    /// Angles can make the system singular, as for four quarter turns about one axis. Chords never do.
    uses_chords: bool,
    /// For each pose's weight, the factor of each distance, and then the constant.
    coefficients: Vec<Vec<f64>>,
}

impl PoseSpace {
    /// `None` when two poses are the same.
    pub fn new(poses: Vec<Vec<DQuat>>) -> Option<Self> {
        let solved = |uses_chords| {
            let mut space = Self { poses: poses.clone(), uses_chords, coefficients: Vec::new() };
            let constraint = poses.iter().map(|_| 1.0).chain([0.0]).collect();
            space.coefficients =
                inverse(poses.iter().map(|pose| space.kernels(pose).collect()).chain([constraint]).collect())?;
            Some(space)
        };
        let is_tame = |space: &Self| space.coefficients.iter().flatten().all(|factor| factor.abs() < MOST_SWING);
        solved(false).filter(is_tame).or_else(|| solved(true))
    }

    /// The weight of one example at any pose, from 0 to 1.
    pub fn weight(&self, example: usize, pose: &[DQuat]) -> f64 {
        self.kernels(pose)
            .zip(&self.coefficients[example])
            .map(|(kernel, factor)| kernel * factor)
            .sum::<f64>()
            .clamp(0.0, 1.0)
    }

    fn kernels(&self, pose: &[DQuat]) -> impl Iterator<Item = f64> {
        let distance = move |example: &Vec<DQuat>| {
            let angles = example.iter().zip(pose).map(|(a, b)| angle_between(*a, *b));
            angles
                .map(|angle| if self.uses_chords { 2.0 * (angle / 2.0).sin() } else { angle }.powi(2))
                .sum::<f64>()
                .sqrt()
        };
        self.poses.iter().map(distance).chain([1.0])
    }
}

/// By Gauss-Jordan elimination with partial pivoting.
fn inverse(mut rows: Vec<Vec<f64>>) -> Option<Vec<Vec<f64>>> {
    let size = rows.len();
    for (index, row) in rows.iter_mut().enumerate() {
        row.extend((0..size).map(|column| f64::from(column == index)));
    }
    for column in 0..size {
        let largest = (column..size).max_by(|&a, &b| rows[a][column].abs().total_cmp(&rows[b][column].abs()))?;
        rows.swap(column, largest);
        let divisor = Some(rows[column][column]).filter(|pivot| pivot.abs() > 1e-9)?;
        let pivot: Vec<_> = rows[column].iter().map(|value| value / divisor).collect();
        for row in &mut rows {
            let factor = row[column];
            row.iter_mut().zip(&pivot).for_each(|(value, pivot)| *value -= factor * pivot);
        }
        rows[column] = pivot;
    }
    Some(rows.into_iter().map(|mut row| row.split_off(size)).collect())
}

#[cfg(test)]
mod tests {
    use glam::DVec3;

    use super::*;
    use crate::SplitMix64;

    #[test]
    fn each_weight_is_one_at_its_own_pose_and_zero_at_the_others() {
        let mut random = SplitMix64::new(18);
        let mut turn = || DQuat::from_scaled_axis(DVec3::from([(); 3].map(|()| 4.0 * random.next_f64() - 2.0)));
        let mut sets: Vec<Vec<Vec<_>>> =
            (2..30).map(|count| (0..count).map(|_| (0..=count % 3).map(|_| turn()).collect()).collect()).collect();
        sets.push((0..4).map(|quarter| vec![DQuat::from_rotation_x(f64::from(90 * quarter).to_radians())]).collect());
        for poses in sets {
            let space = PoseSpace::new(poses.clone()).unwrap();
            for (example, other) in (0..poses.len()).flat_map(|a| (0..poses.len()).map(move |b| (a, b))) {
                assert!((space.weight(example, &poses[other]) - f64::from(example == other)).abs() < 1e-6);
            }
        }
    }

    #[test]
    fn along_a_hinge_the_weights_are_linear_and_then_level() {
        let bent = |degrees: f64| vec![DQuat::from_rotation_z(degrees.to_radians())];
        let space = PoseSpace::new(vec![bent(0.0), bent(40.0), bent(100.0)]).unwrap();
        for (degrees, wanted) in [(10.0, [0.75, 0.25, 0.0]), (85.0, [0.0, 0.25, 0.75]), (150.0, [0.0, 0.0, 1.0])] {
            assert!((0..3).all(|example| (space.weight(example, &bent(degrees)) - wanted[example]).abs() < 1e-9));
        }
        assert!(PoseSpace::new(vec![bent(5.0), bent(5.0)]).is_none());
    }
}
