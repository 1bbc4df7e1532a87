//! The outlines of controls.

use std::f64::consts::TAU;

use glam::{DQuat, DVec3};
use rigbake_host::ControlLook;

/// Strips of points in a control's own space, for a radius of 1.
pub(super) fn outline(look: &ControlLook) -> Vec<Vec<DVec3>> {
    let ring = |axis: DVec3, sides: u32, radius: f64, start: f64| -> Vec<DVec3> {
        let turn = DQuat::from_rotation_arc(DVec3::Y, axis);
        let angles = (0..=sides).map(|side| TAU * (f64::from(side) + start) / f64::from(sides));
        angles.map(|angle| turn * DVec3::new(angle.cos(), 0.0, angle.sin()) * radius).collect()
    };
    let square = |axis| ring(axis, 4, std::f64::consts::SQRT_2, 0.5);
    match look.shape.as_str() {
        "circle" => vec![ring(look.axis, 32, 1.0, 0.0)],
        "square" => vec![square(look.axis)],
        "sphere" => DVec3::AXES.map(|axis| ring(axis, 24, 1.0, 0.0)).into(),
        "diamond" => DVec3::AXES.map(|axis| ring(axis, 4, 1.0, 0.0)).into(),
        "box" => {
            let faces = [DVec3::X, DVec3::NEG_X, DVec3::Y, DVec3::NEG_Y];
            faces.map(|axis| square(axis.abs()).into_iter().map(|corner| corner + axis).collect()).into()
        }
        _ => DVec3::AXES.map(|axis| vec![-axis, axis]).into(),
    }
}
