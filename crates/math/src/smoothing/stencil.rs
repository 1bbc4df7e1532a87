//! Smoothing toward the Lagrange polynomial through a sample's neighbours.

use glam::DVec4;

use super::series::Series;

/// Past this sum of weights the neighbours are far off and bunched, and their cubic is mostly magnified noise.
const MOST_GAIN: f64 = 4.0;

/// The move halfway to the polynomial through the neighbours at `offsets`, leaving out those past an end.
pub(super) fn shift(series: &Series, index: usize, offsets: &[isize]) -> DVec4 {
    if series.largest_radius(series.time(index)) == 0.0 {
        return DVec4::ZERO;
    }
    let (mut neighbours, mut count) = ([(0.0, DVec4::ZERO); 4], 0);
    for neighbour in offsets.iter().filter_map(|&offset| series.relative(index, offset)) {
        neighbours[count] = neighbour;
        count += 1;
    }
    // Three values are their own parabola.
    if count + 1 < offsets.len() {
        return DVec4::ZERO;
    }
    let (mut estimate, mut gain) = (DVec4::ZERO, 1.0);
    for &(time, value) in &neighbours[..count] {
        let others = neighbours[..count].iter().filter(|other| other.0 != time);
        let weight: f64 = others.map(|other| other.0 / (other.0 - time)).product();
        estimate += weight * value;
        gain += weight.abs();
    }
    // The slope between two neighbours at almost one time is noise too, and each pass would follow it further.
    let span = neighbours[count - 1].0 - neighbours[0].0;
    let is_bunched = neighbours[..count].windows(2).any(|pair| pair[1].0 - pair[0].0 < span / 12.0);
    if is_bunched || gain > MOST_GAIN {
        return DVec4::ZERO;
    }
    // Held to the gain of even times, so that passes do not overshoot.
    estimate * (4.0 / 3.0 / gain).min(0.5)
}
