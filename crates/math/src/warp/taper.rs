//! The taper deformer: scaling across an axis that grows along it.

use glam::Vec3;

use super::Span;

/// Scales cross-sections by an amount that goes from 1 to `factor`.
pub fn taper(span: Span, factor: f32, points: &mut [Vec3]) {
    span.ramp(points, |point, fraction| point.reject_from_normalized(span.axis) * ((factor - 1.0) * fraction));
}
