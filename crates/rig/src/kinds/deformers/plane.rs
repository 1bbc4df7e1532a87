//! The `plane` of the deformers that work in two dimensions.

use glam::{DVec2, DVec3, Vec3};

use super::Frame;
use crate::params::{Args, Param, Type};
use crate::{Fault, Signal, Slot};

pub(super) fn param() -> Param {
    let doc = "The two axes along which vertices move. The third coordinate of any control point is ignored.";
    Param::new("plane", Type::Choice(&["xy", "xz", "yz"]), doc).or("xy")
}

/// The numbers of its two axes.
pub(super) struct Plane([usize; 2]);

impl Plane {
    pub(super) fn new(args: &Args) -> Self {
        Self(match args.get::<String>("plane").as_str() {
            "xy" => [0, 1],
            "xz" => [0, 2],
            _ => [1, 2],
        })
    }

    pub(super) fn project(&self, point: DVec3) -> DVec2 {
        self.0.map(|axis| point[axis]).into()
    }

    /// Control points in this frame. A node's position is brought from the world into the deformer's space.
    pub(super) fn read(&self, controls: &[Signal], frame: &Frame) -> Result<Vec<DVec2>, Fault> {
        let read = |control: &Signal| {
            let point = control.vector(frame.pose)?;
            let is_node = control.as_property().is_some_and(|property| matches!(property.slot, Slot::WorldPosition(_)));
            Ok(self.project(if is_node { frame.from_world.transform_point3(point) } else { point }))
        };
        controls.iter().map(read).collect()
    }

    pub(super) fn displace(&self, points: &mut [Vec3], change: impl Fn(DVec2) -> DVec2) {
        for point in points {
            let change = change(self.project(point.as_dvec3())).as_vec2();
            point[self.0[0]] += change.x;
            point[self.0[1]] += change.y;
        }
    }
}
