//! A travelling sine wave along an axis.

use std::f32::consts::TAU;

use glam::Vec3;

use super::Span;
use super::trig::sin_versine;

/// Adds a sine wave that starts at `from`, and travels along the axis as `phase` grows. `crest` is its greatest
/// displacement.
pub fn wave(span: Span, crest: Vec3, wavelength: f32, phase: f32, points: &mut [Vec3]) {
    let rate = TAU / wavelength;
    for point in points {
        let (sin, _) = sin_versine((point.dot(span.axis) - span.from) * rate - phase);
        *point += crest * (sin * span.strength(*point));
    }
}
