//! The weights of a lattice's control points along one axis: Bernstein, B-spline, linear or round a ring.

use std::f32::consts::PI;
use std::ops::{Mul, Sub};

/// How the control points along one axis are blended. Each reproduces straight lines and reaches both ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Basis {
    /// Bernstein polynomials: every point pulls on the whole length.
    Bezier,
    /// A uniform cubic B-spline with no curvature at its ends: a point pulls on two cells each way.
    BSpline,
    /// A point pulls on one cell each way.
    Linear,
}

impl Basis {
    /// How many of `count` control points pull on one position.
    pub(super) fn width(self, count: usize) -> usize {
        match self {
            Self::Bezier => count,
            Self::BSpline => count.min(4),
            Self::Linear => 2,
        }
    }

    /// Fills in the weights at a position in 0..1, and gives the control point that the first belongs to.
    pub(super) fn weigh(self, count: usize, coordinate: f32, weights: &mut [f32]) -> usize {
        let along = coordinate * (count - 1) as f32;
        let cell = (along as usize).min(count - 2);
        let t = along - cell as f32;
        match self {
            Self::Bezier => {
                bernstein(1.0, coordinate, weights);
                0
            }
            Self::BSpline => b_spline(count, cell, t, weights),
            Self::Linear => {
                weights.copy_from_slice(&[1.0 - t, t]);
                cell
            }
        }
    }
}

/// The Bernstein polynomials at one position or at several side by side.
#[inline]
pub(super) fn bernstein<T>(one: T, coordinate: T, weights: &mut [T])
where
    T: Copy + Mul<Output = T> + Mul<f32, Output = T> + Sub<Output = T>,
{
    let (mut power, binomials) = (one, &BINOMIALS[weights.len() - 1]);
    for (weight, binomial) in weights.iter_mut().zip(binomials) {
        *weight = power * *binomial;
        power = power * coordinate;
    }
    power = one;
    for weight in weights.iter_mut().rev() {
        *weight = *weight * power;
        power = power * (one - coordinate);
    }
}

/// The most control points along one axis.
pub(super) const LONGEST: usize = 64;

static BINOMIALS: [[f32; LONGEST]; LONGEST] = {
    let mut rows = [[0.0; LONGEST]; LONGEST];
    let mut degree = 0;
    while degree < LONGEST {
        let (mut index, mut binomial) = (0, 1.0);
        while index <= degree {
            rows[degree][index] = binomial as f32;
            binomial *= (degree - index) as f64 / (index + 1) as f64;
            index += 1;
        }
        degree += 1;
    }
    rows
};

fn b_spline(count: usize, cell: usize, t: f32, weights: &mut [f32]) -> usize {
    let outer = |t: f32| t * t * t / 6.0;
    let inner = |t: f32| (3.0 * t - 6.0) * t * t / 6.0 + 2.0 / 3.0;
    let mut around = [outer(1.0 - t), inner(t), inner(1.0 - t), outer(t)];
    // The missing point beyond an end is taken to carry on in a straight line.
    for (is_end, [beyond, end, inside]) in [(cell == 0, [0, 1, 2]), (cell == count - 2, [3, 2, 1])] {
        if is_end {
            around[end] += 2.0 * around[beyond];
            around[inside] -= around[beyond];
        }
    }
    let first = cell.saturating_sub(1).min(count - weights.len());
    for (index, weight) in (first..).zip(weights) {
        *weight = (index + 1).checked_sub(cell).and_then(|slot| around.get(slot)).copied().unwrap_or(0.0);
    }
    first
}

/// Four weights round a ring, at a fraction of a turn, and the control point that the first belongs to.
///
/// Two overlapping three-point trigonometric fits are cross-faded. Unlike a periodic polynomial spline, that
/// reproduces the circle itself, so a ring that is scaled or turned stays round.
pub(super) fn weigh_ring(count: usize, turn: f32, weights: &mut [f32]) -> usize {
    let along = turn * count as f32;
    let cell = (along as usize).min(count - 1);
    let (t, half_step) = (along - cell as f32, PI / count as f32);
    let [a, b, c, d] = [t + 1.0, t, t - 1.0, t - 2.0].map(|steps| (steps * half_step).sin());
    let (near, far) = (half_step.sin(), (2.0 * half_step).sin());
    let fit = |a: f32, b: f32, c: f32| [b * c / (near * far), -a * c / (near * near), a * b / (near * far)];
    let (early, late) = (fit(a, b, c).map(|weight| weight * (1.0 - t)), fit(b, c, d).map(|weight| weight * t));
    weights.copy_from_slice(&[early[0], early[1] + late[0], early[2] + late[1], late[2]]);
    (cell + count - 1) % count
}
