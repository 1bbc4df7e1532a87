//! The outlines of colliders.

use std::f64::consts::TAU;

use glam::DVec3;
use rigbake_rig::ColliderShape;

const SIDES: u32 = 24;

/// Strips of points in the world. A plane is drawn as a square that reaches `size` each way.
pub(super) fn outline(shape: ColliderShape, size: f64) -> Vec<Vec<DVec3>> {
    match shape {
        ColliderShape::Capsule([from, to], radius) => {
            let along = (to - from).normalize_or(DVec3::Y);
            let (x, y) = along.any_orthonormal_pair();
            let arc = |center: DVec3, first: DVec3, second: DVec3, sides: u32| {
                let angles = (0..=sides).map(|side| TAU * f64::from(side) / f64::from(SIDES));
                angles.map(move |angle| center + (first * angle.cos() + second * angle.sin()) * radius)
            };
            let lengthwise = |side: DVec3| {
                let caps = arc(to, side, along, SIDES / 2).chain(arc(from, -side, -along, SIDES / 2));
                caps.chain([to + side * radius]).collect()
            };
            vec![arc(from, x, y, SIDES).collect(), arc(to, x, y, SIDES).collect(), lengthwise(x), lengthwise(y)]
        }
        ColliderShape::Plane(point, normal) => {
            let (x, y) = normal.any_orthonormal_pair();
            let corners = [x + y, x - y, -x - y, y - x, x + y].map(|corner| point + corner * size);
            vec![corners.into(), vec![point, point + normal * size / 4.0]]
        }
        _ => Vec::new(),
    }
}
