//! The skin weights of one point, as non-negative least squares solved by an active set. At most four weights are above
//! zero, and the total on each carrier stays as it was.

use glam::{DMat4, DVec4};

use super::weights::INFLUENCES;

/// How many joints near a point are considered for it.
pub(super) const CANDIDATES: usize = 10;
/// Keeps the equations solvable when joints move alike, and favours joints that suit the point on their own.
const RIDGE: f64 = 1e-4;

type JointWeights = [f64; CANDIDATES];

#[derive(Default)]
pub(super) struct WeightProblem {
    pub(super) count: usize,
    pub(super) carriers: [usize; CANDIDATES],
    /// The dot products of the joints' errors.
    products: [JointWeights; CANDIDATES],
}

impl WeightProblem {
    pub(super) fn set(&mut self, row: usize, column: usize, product: f64) {
        self.products[row][column] = product;
        self.products[column][row] = if row == column { product * (1.0 + RIDGE) } else { product };
    }

    /// Offers each joint a weight in turn. When that makes five, the one whose loss costs least is dropped.
    pub(super) fn best(&self, start: JointWeights, passes: usize) -> JointWeights {
        let mut weights = self.minimised(start, None);
        let (mut gradient, mut error) = self.gradient(&weights);
        for _ in 0..passes {
            let before = error;
            for joint in 0..self.count {
                if weights[joint] > 0.0
                    || self.sibling(&weights, joint).is_none_or(|sibling| gradient[joint] >= gradient[sibling])
                {
                    continue;
                }
                let wider = self.minimised(weights, Some(joint));
                let mut offer = |trial: JointWeights| {
                    let (trial_gradient, trial_error) = self.gradient(&trial);
                    if trial_error < error {
                        (weights, gradient, error) = (trial, trial_gradient, trial_error);
                    }
                };
                if wider.iter().filter(|weight| **weight > 0.0).count() <= INFLUENCES {
                    offer(wider);
                    continue;
                }
                for leaver in (0..self.count).filter(|&leaver| wider[leaver] > 0.0 && leaver != joint) {
                    let Some(sibling) = self.sibling(&wider, leaver) else { continue };
                    let mut trial = wider;
                    trial[sibling] += std::mem::take(&mut trial[leaver]);
                    offer(self.minimised(trial, None));
                }
            }
            if error >= before {
                break;
            }
        }
        weights
    }

    /// Another joint with a weight on the same carrier.
    fn sibling(&self, weights: &JointWeights, joint: usize) -> Option<usize> {
        (0..self.count).find(|&it| it != joint && weights[it] > 0.0 && self.carriers[it] == self.carriers[joint])
    }

    /// Half the gradient of the squared error, and that error.
    fn gradient(&self, weights: &JointWeights) -> (JointWeights, f64) {
        let mut gradient = [0.0; CANDIDATES];
        for (row, weight) in self.products.iter().zip(weights).filter(|(_, weight)| **weight > 0.0) {
            for joint in 0..CANDIDATES {
                gradient[joint] += row[joint] * weight;
            }
        }
        (gradient, gradient.iter().zip(weights).map(|(slope, weight)| slope * weight).sum())
    }

    /// The best weights among the joints that have one and a newcomer. A joint whose weight reaches zero drops out.
    fn minimised(&self, mut weights: JointWeights, mut newcomer: Option<usize>) -> JointWeights {
        for _ in 0..INFLUENCES {
            // Each unknown is what one joint takes from the first on its carrier.
            let (mut trades, mut count) = ([(0, 0); INFLUENCES], 0);
            for joint in 0..self.count {
                let is_new = newcomer == Some(joint);
                if (is_new || weights[joint] > 0.0)
                    && let Some(giver) = self.sibling(&weights, joint).filter(|&giver| is_new || giver < joint)
                {
                    (trades[count], count) = ((joint, giver), count + 1);
                }
            }
            let (gradient, products) = (self.gradient(&weights).0, &self.products);
            let (mut curvature, mut descent) = (DMat4::IDENTITY.to_cols_array_2d(), [0.0; 4]);
            for (row, &(a, b)) in trades[..count].iter().enumerate() {
                descent[row] = gradient[b] - gradient[a];
                for (column, &(c, d)) in trades[..count].iter().enumerate() {
                    curvature[row][column] = products[a][c] - products[a][d] - products[b][c] + products[b][d];
                }
            }
            let amounts = DMat4::from_cols_array_2d(&curvature).inverse() * DVec4::from(descent);
            if !amounts.is_finite() {
                break;
            }
            let mut step = [0.0; CANDIDATES];
            for (&(taker, giver), amount) in trades[..count].iter().zip(amounts.to_array()) {
                step[taker] += amount;
                step[giver] -= amount;
            }
            let mut reach = 1.0_f64;
            for joint in 0..self.count {
                if step[joint] < 0.0 {
                    reach = reach.min(weights[joint] / -step[joint]);
                }
            }
            for (weight, step) in weights.iter_mut().zip(step) {
                let moved = *weight + reach * step;
                *weight = if moved > 1e-9 { moved } else { 0.0 };
            }
            if reach >= 1.0 {
                break;
            }
            newcomer = None;
        }
        weights
    }
}
