//! The cylinder mesh.

use glam::DVec3;

use super::sheet::{Sheets, outward};
use crate::Primitive;

/// A cylinder that stands on y = 0, with `around` cells round it and `along` up it.
pub fn cylinder(radius: f64, height: f64, around: usize, along: usize, caps: bool) -> Primitive {
    let mut sheets = Sheets::default();
    sheets.add([around, along], |u, v| (outward(u) * radius + DVec3::Y * (v * height), outward(u)));
    if caps {
        sheets.add([around, 1], |u, v| (outward(u) * (radius * v), DVec3::NEG_Y));
        sheets.add([around, 1], |u, v| (outward(u) * (radius * (1.0 - v)) + DVec3::Y * height, DVec3::Y));
    }
    sheets.finish()
}
