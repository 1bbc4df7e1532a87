//! Least squares over a few joints, with at most four shares above zero and each carrier's total kept.

use glam::{DMat4, DVec4};

use super::weights::INFLUENCES;

pub(super) const CANDIDATES: usize = 10;
/// Keeps the equations solvable when joints move alike, and favours joints that suit the point on their own.
const RIDGE: f64 = 1e-4;

type Shares = [f64; CANDIDATES];

#[derive(Default)]
pub(super) struct Blend {
    pub(super) count: usize,
    pub(super) carriers: [usize; CANDIDATES],
    /// The dot products of the joints' misses.
    products: [Shares; CANDIDATES],
}

impl Blend {
    pub(super) fn set(&mut self, row: usize, column: usize, product: f64) {
        self.products[row][column] = product;
        self.products[column][row] = if row == column { product * (1.0 + RIDGE) } else { product };
    }

    /// Offers each joint a share in turn. When that makes five, the one that is missed least leaves.
    pub(super) fn best(&self, start: Shares, passes: usize) -> Shares {
        let mut shares = self.settled(start, None);
        let (mut slopes, mut error) = self.slopes(&shares);
        for _ in 0..passes {
            let before = error;
            for joint in 0..self.count {
                if shares[joint] > 0.0 || self.mate(&shares, joint).is_none_or(|mate| slopes[joint] >= slopes[mate]) {
                    continue;
                }
                let wider = self.settled(shares, Some(joint));
                let mut offer = |trial: Shares| {
                    let (trial_slopes, trial_error) = self.slopes(&trial);
                    if trial_error < error {
                        (shares, slopes, error) = (trial, trial_slopes, trial_error);
                    }
                };
                if wider.iter().filter(|share| **share > 0.0).count() <= INFLUENCES {
                    offer(wider);
                    continue;
                }
                for leaver in (0..self.count).filter(|&leaver| wider[leaver] > 0.0 && leaver != joint) {
                    let Some(mate) = self.mate(&wider, leaver) else { continue };
                    let mut trial = wider;
                    trial[mate] += std::mem::take(&mut trial[leaver]);
                    offer(self.settled(trial, None));
                }
            }
            if error >= before {
                break;
            }
        }
        shares
    }

    /// Another joint with a share on the same carrier.
    fn mate(&self, shares: &Shares, joint: usize) -> Option<usize> {
        (0..self.count).find(|&it| it != joint && shares[it] > 0.0 && self.carriers[it] == self.carriers[joint])
    }

    /// Half the gradient of the squared error, and that error.
    fn slopes(&self, shares: &Shares) -> (Shares, f64) {
        let mut slopes = [0.0; CANDIDATES];
        for (row, share) in self.products.iter().zip(shares).filter(|(_, share)| **share > 0.0) {
            for joint in 0..CANDIDATES {
                slopes[joint] += row[joint] * share;
            }
        }
        (slopes, slopes.iter().zip(shares).map(|(slope, share)| slope * share).sum())
    }

    /// The best shares among the joints that have one and a newcomer. A joint whose share reaches zero drops out.
    fn settled(&self, mut shares: Shares, mut newcomer: Option<usize>) -> Shares {
        for _ in 0..INFLUENCES {
            // Each unknown is what one joint takes from the first on its carrier.
            let (mut trades, mut count) = ([(0, 0); INFLUENCES], 0);
            for joint in 0..self.count {
                let is_new = newcomer == Some(joint);
                if (is_new || shares[joint] > 0.0)
                    && let Some(giver) = self.mate(&shares, joint).filter(|&giver| is_new || giver < joint)
                {
                    (trades[count], count) = ((joint, giver), count + 1);
                }
            }
            let (slopes, products) = (self.slopes(&shares).0, &self.products);
            let (mut curvature, mut descent) = (DMat4::IDENTITY.to_cols_array_2d(), [0.0; 4]);
            for (row, &(a, b)) in trades[..count].iter().enumerate() {
                descent[row] = slopes[b] - slopes[a];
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
                    reach = reach.min(shares[joint] / -step[joint]);
                }
            }
            for (share, step) in shares.iter_mut().zip(step) {
                let moved = *share + reach * step;
                *share = if moved > 1e-9 { moved } else { 0.0 };
            }
            if reach >= 1.0 {
                break;
            }
            newcomer = None;
        }
        shares
    }
}
