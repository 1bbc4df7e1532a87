//! Squash and stretch that preserves volume.

use glam::Vec3;

use super::Span;
use super::span::look_up;

/// Scales lengths along the axis by `factor` (above 0) to the power of the profile, and cross-sections so that
/// every part keeps its volume. The plane at `from` stays in place.
pub fn squash(span: Span, factor: f32, points: &mut [Vec3]) {
    let length = span.to - span.from;
    let change = |point: Vec3, lengthened: f32, beyond: f32, stretch: f32| {
        span.axis * (lengthened + beyond * (stretch - 1.0))
            + point.reject_from_normalized(span.axis) * (stretch.sqrt().recip() - 1.0)
    };
    let gains = span.profile.map(|profile| profile.integral(|fraction| f64::from(factor).powf(fraction) - 1.0));
    for point in points {
        let along = point.dot(span.axis) - span.from;
        *point += gains.as_ref().map_or(change(*point, 0.0, along, factor), |gains| {
            let progress = span.progress(*point);
            let lengthened = look_up::<_, f64>(gains, progress) as f32 * length;
            change(*point, lengthened, along - progress * length, factor.powf(span.strength(*point)))
        });
    }
}
