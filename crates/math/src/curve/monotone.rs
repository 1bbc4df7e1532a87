//! Monotone cubic interpolation, with Fritsch-Butland slopes.

use glam::DVec4;

use super::{Hermite, sides};

/// A smooth cubic in which each lane stays between the values of neighbouring keys (Fritsch and Butland).
pub fn monotone(times: &[f64], values: &[DVec4], closed: bool) -> Hermite {
    let slopes = (0..times.len()).map(|key| match sides(times, values, key, closed) {
        None => {
            let segment = key.saturating_sub(1);
            (values[segment + 1] - values[segment]) / (times[segment + 1] - times[segment])
        }
        Some([(before, early), (after, late)]) => {
            // A harmonic mean is at most three times the lesser slope, which is the bound for no overshoot.
            let (before, after) = (before / early, after / late);
            let mean =
                3.0 * (early + late) * before * after / ((2.0 * late + early) * after + (late + 2.0 * early) * before);
            DVec4::select((before * after).cmpgt(DVec4::ZERO), mean, DVec4::ZERO)
        }
    });
    let slopes: Vec<_> = slopes.collect();
    Hermite::new(times, values, &slopes, &slopes)
}
