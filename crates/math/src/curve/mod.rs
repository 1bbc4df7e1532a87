//! Splines that interpolate a list of keys. Numbers, vectors, colours and quaternions are all held as a `DVec4`.

mod basis;
mod bezier;
mod catmull_rom;
mod hermite;
mod lagrange;
mod linear;
mod monotone;
mod natural;
mod nurbs;
pub mod spherical;
mod step;
mod tcb;
#[cfg(test)]
mod tests;

pub use basis::CubicBasis;
pub use bezier::Bezier;
pub use catmull_rom::{catmull_rom, catmull_rom_slopes, parabolic};
use glam::DVec4;
pub use hermite::Hermite;
pub use lagrange::Lagrange;
pub use linear::Linear;
pub use monotone::monotone;
pub use natural::natural;
pub use nurbs::Nurbs;
pub use step::Step;
pub use tcb::tcb;

/// A curve in pieces, one from each key to the next.
pub trait Spline: Send + Sync {
    /// The value a fraction `u` of the way through a segment. An ease that overshoots takes `u` outside 0..1.
    fn at(&self, segment: usize, u: f64) -> DVec4;
}

/// The time a fraction of the way through a segment.
fn time_at(times: &[f64], segment: usize, u: f64) -> f64 {
    times[segment] + (times[segment + 1] - times[segment]) * u
}

/// The segments that meet at a key, each as its rise and its span. At an open end there are none.
fn sides(times: &[f64], values: &[DVec4], key: usize, closed: bool) -> Option<[(DVec4, f64); 2]> {
    let last = times.len() - 1;
    let segments = if key > 0 && key < last { [key - 1, key] } else { closed.then_some([last - 1, 0])? };
    Some(segments.map(|segment| (values[segment + 1] - values[segment], times[segment + 1] - times[segment])))
}

/// The segment that holds `time`, and the fraction of it that has passed, in O(log n).
///
/// `times` has at least two entries and rises strictly. A time outside them is held at the nearer end.
pub fn locate(times: &[f64], time: f64) -> (usize, f64) {
    // A frame's time and a key's may be one number reached by two sums, so a hair short counts as there.
    let segment = times.partition_point(|&key| key <= time + 1e-9).clamp(1, times.len() - 1) - 1;
    let (start, end) = (times[segment], times[segment + 1]);
    (segment, if time + 1e-9 >= end { 1.0 } else { ((time - start) / (end - start)).max(0.0) })
}

#[test]
fn locates_inside_outside_and_on_keys() {
    let times = [1.0, 2.0, 4.0];
    let found = [0.0, 1.5, 2.0 - 1e-12, 3.0, 4.0, 9.0].map(|time| locate(&times, time));
    assert_eq!(found, [(0, 0.0), (0, 0.5), (1, 0.0), (1, 0.5), (1, 1.0), (1, 1.0)]);
}
