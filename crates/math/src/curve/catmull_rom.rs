//! Catmull-Rom splines over unevenly timed keys.

use glam::DVec4;

use super::{Hermite, sides};

/// The cubic whose slope at each key is that of the line between its neighbours. Takes two keys or more.
///
/// When `closed`, the last key is the first again and the seam is smooth. Open ends are parabolas.
pub fn catmull_rom(times: &[f64], values: &[DVec4], closed: bool) -> Hermite {
    let slopes = catmull_rom_slopes(times, values, closed);
    Hermite::new(times, values, &slopes, &slopes)
}

/// The slopes of [`catmull_rom`].
pub fn catmull_rom_slopes(times: &[f64], values: &[DVec4], closed: bool) -> Vec<DVec4> {
    slopes(times, values, closed, |[(before, early), (after, late)]| (before + after) / (early + late))
}

/// The same, but with the slope of the parabola through each key and its neighbours. With times spaced by the
/// square root of distance, this is the centripetal form, which has no cusps or loops within a segment.
pub fn parabolic(times: &[f64], values: &[DVec4], closed: bool) -> Hermite {
    let slopes = slopes(times, values, closed, |[(before, early), (after, late)]| {
        (before * (late / early) + after * (early / late)) / (early + late)
    });
    Hermite::new(times, values, &slopes, &slopes)
}

fn slopes(times: &[f64], values: &[DVec4], closed: bool, rule: fn([(DVec4, f64); 2]) -> DVec4) -> Vec<DVec4> {
    let last = times.len() - 1;
    let chord = |segment: usize| (values[segment + 1] - values[segment]) / (times[segment + 1] - times[segment]);
    let mut slopes: Vec<_> =
        (0..=last).map(|key| sides(times, values, key, closed).map_or_else(|| chord(0), rule)).collect();
    if !closed && last > 1 {
        slopes[0] = 2.0 * chord(0) - slopes[1];
        slopes[last] = 2.0 * chord(last - 1) - slopes[last - 1];
    }
    slopes
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::curve::Spline;

    #[test]
    fn evenly_spaced_keys_on_a_parabola_give_the_parabola() {
        let times = [0.0, 1.0, 2.0, 3.0];
        let curve = catmull_rom(&times, &times.map(|t| DVec4::splat(t * t)), false);
        for segment in 0..3 {
            assert!((curve.at(segment, 0.3).x - (segment as f64 + 0.3).powi(2)).abs() < 1e-12);
        }
    }

    #[test]
    fn slopes_respect_uneven_times_and_the_seam() {
        let times = [0.0, 1.0, 4.0, 6.0];
        let curve = catmull_rom(&times, &[0.0, 5.0, 2.0, 0.0].map(DVec4::splat), true);
        let slope = |segment: usize, u: f64| {
            (curve.at(segment, u + 1e-6).x - curve.at(segment, u - 1e-6).x)
                / 2e-6
                / (times[segment + 1] - times[segment])
        };
        assert!((slope(0, 1.0) - 0.5).abs() < 1e-6 && (slope(1, 0.0) - 0.5).abs() < 1e-6);
        assert!((slope(0, 0.0) - 1.0).abs() < 1e-6 && (slope(2, 1.0) - 1.0).abs() < 1e-6);
    }
}
