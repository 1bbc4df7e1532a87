//! The torus mesh.

use glam::DVec3;

use super::sheet::{Sheets, circle, outward};
use crate::Primitive;

/// A ring round the y axis, with `along` cells along its tube and `around` round the tube.
pub fn torus(radius: f64, tube_radius: f64, around: usize, along: usize) -> Primitive {
    let mut sheets = Sheets::default();
    sheets.add([along, around], |u, v| {
        let normal = outward(u) * circle(v).x + DVec3::Y * circle(v).y;
        (outward(u) * radius + normal * tube_radius, normal)
    });
    sheets.finish()
}
