//! The natural cubic spline, by elimination on a tridiagonal system that is cyclic for a loop.

use glam::DVec4;

use super::{Hermite, sides};

/// The cubic spline with a continuous second derivative, which is zero at open ends. Built in linear time.
pub fn natural(times: &[f64], values: &[DVec4], closed: bool) -> Hermite {
    let last = times.len() - 1;
    // For each key: below·slope[key − 1] + 2·slope[key] + above·slope[key + 1] = right.
    let row = |key: usize| match sides(times, values, key, closed) {
        Some([(before, early), (after, late)]) => {
            let (below, above) = (late / (early + late), early / (early + late));
            (below, above, 3.0 * (before * (below / early) + after * (above / late)))
        }
        None => {
            let (segment, below) = (key.saturating_sub(1), if key == 0 { 0.0 } else { 1.0 });
            (below, 1.0 - below, 3.0 * (values[segment + 1] - values[segment]) / (times[segment + 1] - times[segment]))
        }
    };
    // Eliminating forward leaves each slope as free + factor·(the next slope) + coupling·(the first slope).
    let mut solved = vec![(DVec4::ZERO, 0.0, 1.0); last + 1];
    for key in 1..=last - usize::from(closed) {
        let ((below, above, right), (free, factor, coupling)) = (row(key), solved[key - 1]);
        let pivot = 2.0 + below * factor;
        solved[key] = ((right - free * below) / pivot, -above / pivot, -below * coupling / pivot);
    }
    for key in (1..last).rev() {
        let ((free, factor, coupling), (next_free, _, next_coupling)) = (solved[key], solved[key + 1]);
        solved[key] = (free + next_free * factor, 0.0, coupling + next_coupling * factor);
    }
    let ((below, above, right), before, after) = (row(0), solved[last - 1], solved[1]);
    let first = (right - before.0 * below - after.0 * above) / (2.0 + below * before.2 + above * after.2);
    let slopes: Vec<_> = solved.into_iter().map(|(free, _, coupling)| free + first * coupling).collect();
    Hermite::new(times, values, &slopes, &slopes)
}
