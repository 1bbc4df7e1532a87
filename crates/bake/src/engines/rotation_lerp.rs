//! Normalised linear blending of quaternions (nlerp), which PlayCanvas and Unity use where glTF asks for slerp.
//! It follows the same arc, but lags in the first half of a segment and leads in the second.

use glam::{DQuat, DVec4, Vec4};
use rigbake_math::orientation::angle_between;
use rigbake_scene::{Channel, Interpolation};

/// The fraction of a segment at which nlerp lags the most, (3 − √3) / 6.
pub(crate) const WORST_LERP_FRACTION: f64 = 0.211_324_865_405_187;

/// The most radians by which nlerp leaves slerp between two keys: the first two terms of its series in their angle.
pub(crate) fn lerp_error(from: DQuat, to: DQuat) -> f64 {
    let angle = angle_between(from, to);
    angle.powi(3) * 0.004_01 * (1.0 + 0.016 * angle * angle)
}

/// Along the shorter arc.
pub(crate) fn lerp_rotation(from: DQuat, to: DQuat, fraction: f64) -> DQuat {
    let (from, to) = (DVec4::from(from), DVec4::from(to));
    DQuat::from_vec4(from.lerp(to * from.dot(to).signum(), fraction).normalize_or(DVec4::W))
}

/// One key of a rotation channel that is not cubic.
pub(crate) fn rotation_key(channel: &Channel, key: usize) -> DQuat {
    DQuat::from_vec4(Vec4::from_slice(&channel.values[4 * key..]).as_dvec4().normalize_or(DVec4::W))
}

/// A rotation channel as such an engine plays it, or `None` where that is just what glTF's rules give.
pub(crate) fn sample_lerped(channel: &Channel, time: f64) -> Option<DQuat> {
    let next = channel.times.partition_point(|&key| key <= time as f32);
    if channel.interpolation != Interpolation::Linear || next == 0 || next == channel.times.len() {
        return None;
    }
    let [start, end] = [next - 1, next].map(|key| f64::from(channel.times[key]));
    let fraction = ((time - start) / (end - start)).clamp(0.0, 1.0);
    Some(lerp_rotation(rotation_key(channel, next - 1), rotation_key(channel, next), fraction))
}

#[test]
fn the_estimate_is_close_above_the_true_lag() {
    for degrees in [1.0_f64, 10.0, 45.0, 90.0, 140.0, 179.0] {
        let to = DQuat::from_rotation_y(degrees.to_radians());
        let lag = |fraction: f64| {
            let even = DQuat::from_rotation_y(fraction * degrees.to_radians());
            angle_between(even, lerp_rotation(DQuat::IDENTITY, to, fraction))
        };
        let worst = (0..500).map(|step| lag(f64::from(step) / 1000.0)).fold(0.0, f64::max);
        let ratio = lerp_error(DQuat::IDENTITY, to) / worst;
        assert!((0.999..1.03).contains(&ratio), "{ratio} at {degrees}°");
    }
}
