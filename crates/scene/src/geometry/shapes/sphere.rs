//! The UV sphere mesh.

use glam::DVec3;

use super::sheet::{Sheets, circle, outward};
use crate::Primitive;

/// A sphere centred on the origin, with `around` cells round its y axis and `along` from pole to pole.
pub fn sphere(radius: f64, around: usize, along: usize) -> Primitive {
    let mut sheets = Sheets::default();
    sheets.add([around, along], |u, v| {
        let latitude = circle(v / 2.0 - 0.25);
        let normal = outward(u) * latitude.x + DVec3::Y * latitude.y;
        (normal * radius, normal)
    });
    sheets.finish()
}
