//! Ways through a list of keys. Numbers, vectors, colours and quaternions all travel as four lanes.

mod catmull_rom;
mod hermite;
mod linear;
mod slerp;
mod step;

use glam::DVec4;

pub use catmull_rom::catmull_rom;
pub use hermite::Hermite;
pub use linear::Linear;
pub use slerp::Slerp;
pub use step::Step;

/// A curve in pieces, one from each key to the next.
pub trait Spline: Send + Sync {
    /// The value a share `u` of the way through a segment. An ease that overshoots takes `u` outside 0..1.
    fn at(&self, segment: usize, u: f64) -> DVec4;
}

/// The segment that holds `time`, and the share of it that has passed, in O(log n).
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
