//! Joints with one way to move, each set by an avar.

use std::sync::Arc;

use glam::{DQuat, DVec3};
use rigbake_math::Trs;
use rigbake_math::ik::Freedom;

use crate::params::{Arg, Callback, FromArg};
use crate::{Assignment, Blueprint, Fault, Origin, Property, Signal, Slot, ValueType};

/// A joint that turns about its own z, in degrees, or slides along it.
#[derive(Clone)]
pub struct Link {
    /// Its local transform at a value of 0.
    pub zero: Trs,
    /// Whether it slides.
    pub prismatic: bool,
    /// Where it was added.
    pub origin: Option<Origin>,
}

impl Link {
    fn at(&self, value: f64) -> Trs {
        let zero = self.zero;
        if self.prismatic {
            Trs { translation: zero.translation + zero.rotation * DVec3::Z * value, ..zero }
        } else {
            Trs { rotation: zero.rotation * DQuat::from_rotation_z(value.to_radians()), ..zero }
        }
    }
}

impl Callback for Link {
    fn call(&self, arguments: &[Arg]) -> Result<Arg, Fault> {
        let local = self.at(arguments.first().and_then(f64::from_arg).unwrap_or_default());
        Ok(if self.prismatic { local.translation.into() } else { local.rotation.into() })
    }

    fn origin(&self) -> Option<Origin> {
        self.origin.clone()
    }
}

impl Blueprint {
    /// Makes a node a link that follows a number variable, rests at its default and is limited to its range.
    pub fn link(&mut self, node: usize, link: Link, variable: usize) -> Result<(), Fault> {
        let avar = &self.variables[variable];
        let rest = avar.rest.lanes().x;
        let (axis, range) = (DVec3::Z, [avar.min.x - rest, avar.max.x - rest]);
        let (freedom, slot, value_type) = if link.prismatic {
            (Freedom::Slider { axis, range }, Slot::Position(node), ValueType::Vector)
        } else {
            (Freedom::Hinge { axis, range: range.map(f64::to_radians) }, Slot::Rotation(node), ValueType::Rotation)
        };
        self.scene.nodes[node].rest = link.at(rest);
        self.freedoms.insert(rigbake_scene::NodeId::new(node), freedom);
        let origin = link.origin.clone();
        let driver = Signal::driver(vec![self.variable_property(variable).into()], Arc::new(link))?;
        let signal = driver.expecting(value_type).unwrap_or(driver);
        self.drives.push(Assignment { property: Property::whole(slot, value_type), signal, origin });
        Ok(())
    }
}
