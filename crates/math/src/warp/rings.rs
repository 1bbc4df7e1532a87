//! Ripples that spread from an axis.

use std::f32::consts::TAU;

use glam::Vec3;

use super::trig::sin_versine;

/// Moves each point along its normal by a sine wave that spreads from a unit `axis` through `center`.
pub fn rings(
    center: Vec3,
    axis: Vec3,
    [amplitude, wavelength, phase]: [f32; 3],
    points: &mut [Vec3],
    normals: &[Vec3],
) {
    let turn = TAU / wavelength;
    crate::wide(
        #[inline(always)]
        || {
            for (point, normal) in points.iter_mut().zip(normals) {
                let distance = (*point - center).reject_from_normalized(axis).length();
                *point += normal * (amplitude * sin_versine(distance * turn - phase).0);
            }
        },
    );
}
