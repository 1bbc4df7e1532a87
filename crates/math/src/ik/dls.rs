//! Damped least squares, with joint limits as bounds on the step.

use glam::{DMat3, DVec3};

use super::Chain;

/// Damping for each unit of error and of lever length. Less lets steps overshoot; more slows them.
const DAMPING_GAIN: f64 = 0.6;
/// Bounds the solve for one step, which ends sooner unless many joints meet their limits.
const MOST_NEWTON_STEPS: usize = 12;
/// How often the line search halves a Newton step that does not lower the cost.
const MOST_HALVINGS: i32 = 24;

/// A column of the Jacobian. Lengths are fractions of the chain's, so that sliding weighs the same as turning.
struct Column {
    effect: DVec3,
    step_range: [f64; 2],
    /// The joint's own step for a step of 1.
    unit: f64,
}

impl Column {
    fn step(&self, multiplier: DVec3) -> f64 {
        self.effect.dot(multiplier).max(self.step_range[0]).min(self.step_range[1])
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
            Column { effect: effect * unit, step_range: motion.step_range.map(|end| end / unit), unit }
        }));
    }
    let error = (goal - tips[0]) / length;
    // This outweighs the curvature that the Jacobian leaves out, so steps settle, and it vanishes on arrival.
    let damping = DAMPING_GAIN * error.length() * levers.max(1.0) + 1e-12;
    let multiplier = solve_multiplier(&columns, error, damping);
    for (joint, columns) in chain.joints.iter_mut().zip(columns.chunks(3)) {
        joint.advance(DVec3::from_array(std::array::from_fn(|axis| {
            columns[axis].step(multiplier) * columns[axis].unit
        })));
    }
}

/// Solves `damping · λ + Σ effect · step(λ) = error` for the Lagrange multiplier λ,
/// by Newton's method on the convex cost with that gradient.
fn solve_multiplier(columns: &[Column], error: DVec3, damping: f64) -> DVec3 {
    let cost = |multiplier: DVec3| {
        let work =
            |column: &Column| column.step(multiplier) * (column.effect.dot(multiplier) - column.step(multiplier) / 2.0);
        damping * multiplier.length_squared() / 2.0 - error.dot(multiplier) + columns.iter().map(work).sum::<f64>()
    };
    let mut multiplier = DVec3::ZERO;
    for _ in 0..MOST_NEWTON_STEPS {
        let (mut left, mut stiffness) = (error - multiplier * damping, DMat3::IDENTITY * damping);
        for column in columns {
            let effect = column.effect;
            left -= effect * column.step(multiplier);
            if (column.step_range[0]..=column.step_range[1]).contains(&effect.dot(multiplier)) {
                stiffness += DMat3::from_cols(effect * effect.x, effect * effect.y, effect * effect.z);
            }
        }
        if left.length() <= 1e-6 * error.length() {
            break;
        }
        let (change, before) = (solve_definite(stiffness, left), cost(multiplier));
        let mut tries = (0..MOST_HALVINGS).map(|halvings| multiplier + change * 0.5f64.powi(halvings));
        let Some(better) = tries.find(|multiplier| cost(*multiplier) < before) else { break };
        multiplier = better;
    }
    multiplier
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
