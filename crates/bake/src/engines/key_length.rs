//! A rotation key that is stored as integers is not quite of unit length. An engine that builds a matrix from it as it
//! is stretches the node a little.

use glam::Vec4;
use rigbake_scene::{Channel, Interpolation};

/// What an engine does about the length of a rotation.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum KeyLength {
    Normalized,
    Kept,
    /// It is kept, except between two different keys whose dot product is at least this.
    NormalizedFrom(f32),
}

impl KeyLength {
    /// The length of the quaternion that the engine plays.
    pub(crate) fn at(self, channel: &Channel, time: f64) -> f64 {
        if self == Self::Normalized || channel.interpolation == Interpolation::CubicSpline {
            return 1.0;
        }
        let key = |key: usize| Vec4::from_slice(&channel.values[4 * key..]);
        let next = channel.times.partition_point(|&key| key <= time as f32);
        let from = key(next.saturating_sub(1));
        if next == 0 || next == channel.times.len() || channel.interpolation == Interpolation::Step {
            return from.as_dvec4().length();
        }
        let to = key(next);
        if matches!(self, Self::NormalizedFrom(dot) if from != to && from.dot(to).abs() >= dot) {
            return 1.0;
        }
        let [start, end] = [next - 1, next].map(|key| f64::from(channel.times[key]));
        let fraction = ((time - start) / (end - start)).clamp(0.0, 1.0);
        from.as_dvec4().length() * (1.0 - fraction) + to.as_dvec4().length() * fraction
    }
}
