//! The twist deformer: rotation about an axis that grows along it.

use glam::Vec3;

use super::Span;
use super::trig::sin_versine;

/// Turns points about the axis, right-handed, by an amount that grows to `angle`.
pub fn twist(span: Span, angle: f32, points: &mut [Vec3]) {
    let axis = span.axis;
    crate::wide(
        #[inline(always)]
        move || {
            span.ramp(
                points,
                #[inline(always)]
                move |point, fraction| {
                    let (sin, versine) = sin_versine(angle * fraction);
                    axis.cross(point) * sin - point.reject_from_normalized(axis) * versine
                },
            );
        },
    );
}
