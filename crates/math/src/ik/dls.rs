//! Damped least squares, with joint limits as bounds on the step.

use glam::{DMat3, DVec3};

use super::Chain;

/// A column of the Jacobian. Lengths are shares of the chain's, so that sliding weighs the same as turning.
struct Column {
    effect: DVec3,
    room: [f64; 2],
    /// The joint's own step for a step of 1.
    unit: f64,
}

impl Column {
    fn step(&self, pull: DVec3) -> f64 {
        self.effect.dot(pull).max(self.room[0]).min(self.room[1])
    }
}

/// Moves all joints at once, by the least that brings the tip toward the goal.
pub(super) fn pass(chain: &mut Chain, goal: DVec3, length: f64) {
    let tips = chain.tips();
    let (mut columns, mut levers) = (Vec::with_capacity(3 * chain.joints.len()), 0.0);
    for ((joint, parent), tip) in chain.joints.iter().zip(chain.frames()).zip(&tips) {
        let lever = *tip - joint.local.translation;
        levers += parent.transform_vector3(lever).length() / length;
        columns.extend(joint.motions().map(|motion| {
            let effect = parent.transform_vector3(motion.spin.cross(lever) + motion.shift) / length;
            let unit =
                if motion.shift != DVec3::ZERO && effect.length() > 1e-100 { effect.length_recip() } else { 1.0 };
            Column { effect: effect * unit, room: motion.room.map(|end| end / unit), unit }
        }));
    }
    let error = (goal - tips[0]) / length;
    // This outweighs the curvature that the Jacobian leaves out, so steps settle, and it vanishes on arrival.
    let damping = 0.6 * error.length() * levers.max(1.0) + 1e-12;
    let pull = pull(&columns, error, damping);
    for (joint, columns) in chain.joints.iter_mut().zip(columns.chunks(3)) {
        joint.advance(DVec3::from_array(std::array::from_fn(|way| columns[way].step(pull) * columns[way].unit)));
    }
}

/// Solves `damping · pull + Σ effect · step(pull) = error`, by Newton's method on the convex cost with that slope.
fn pull(columns: &[Column], error: DVec3, damping: f64) -> DVec3 {
    let cost = |pull: DVec3| {
        let work = |column: &Column| column.step(pull) * (column.effect.dot(pull) - column.step(pull) / 2.0);
        damping * pull.length_squared() / 2.0 - error.dot(pull) + columns.iter().map(work).sum::<f64>()
    };
    let mut pull = DVec3::ZERO;
    for _ in 0..12 {
        let (mut left, mut stiffness) = (error - pull * damping, DMat3::IDENTITY * damping);
        for column in columns {
            let effect = column.effect;
            left -= effect * column.step(pull);
            if (column.room[0]..=column.room[1]).contains(&effect.dot(pull)) {
                stiffness += DMat3::from_cols(effect * effect.x, effect * effect.y, effect * effect.z);
            }
        }
        if left.length() <= 1e-6 * error.length() {
            break;
        }
        let (change, before) = (solve_definite(stiffness, left), cost(pull));
        let mut tries = (0..24).map(|halvings| pull + change * 0.5f64.powi(halvings));
        let Some(better) = tries.find(|pull| cost(*pull) < before) else { break };
        pull = better;
    }
    pull
}

/// By elimination: a determinant loses all its digits when the chain can move only one way.
fn solve_definite(matrix: DMat3, right: DVec3) -> DVec3 {
    let first = matrix.x_axis / matrix.x_axis.x;
    let (second, third) = (matrix.y_axis - matrix.x_axis * first.y, matrix.z_axis - matrix.x_axis * first.z);
    let (rest, ratio) = (right - first * right.x, second.z / second.y);
    let z = (rest.z - ratio * rest.y) / (third.z - ratio * second.z);
    let y = rest.y / second.y - ratio * z;
    DVec3::new(right.x / matrix.x_axis.x - first.y * y - first.z * z, y, z)
}
