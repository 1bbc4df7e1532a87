use glam::DVec4;

use super::Hermite;

/// The cubic whose slope at each key is that of the line between its neighbours. Takes two keys or more.
///
/// When `closed`, the last key is the first again and the seam is smooth. Open ends are parabolas.
pub fn catmull_rom(times: &[f64], values: &[DVec4], closed: bool) -> Hermite {
    let last = times.len() - 1;
    let chord = |from: usize, to: usize| (values[to] - values[from]) / (times[to] - times[from]);
    let mut slopes = vec![chord(0, last); last + 1];
    for (key, slope) in slopes.iter_mut().enumerate().take(last).skip(1) {
        *slope = chord(key - 1, key + 1);
    }
    if closed {
        let rise = values[1] - values[0] + values[last] - values[last - 1];
        slopes[0] = rise / (times[1] - times[0] + times[last] - times[last - 1]);
        slopes[last] = slopes[0];
    } else if last > 1 {
        slopes[0] = 2.0 * chord(0, 1) - slopes[1];
        slopes[last] = 2.0 * chord(last - 1, last) - slopes[last - 1];
    }
    Hermite::new(times, values, &slopes, &slopes)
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
