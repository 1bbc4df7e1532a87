//! A node's world transform as the table that a script's function is given, and may change.

use glam::{DQuat, DVec3};
use rigbake_math::Trs;

use crate::params::{Arg, to_value};
use crate::{Fault, Pose, ValueType, did_you_mean};

const FIELDS: [&str; 5] = ["position", "rotation", "scale", "time", "rest"];

/// One node, as a script sees it.
pub(super) struct WorldPose {
    pub(super) node: usize,
    rest: Arg,
}

fn parts(world: Trs) -> [Arg; 3] {
    [world.translation.into(), world.rotation.into(), world.scale.into()]
}

impl WorldPose {
    pub(super) fn new(node: usize, rest: &Pose) -> Self {
        Self { node, rest: Arg::record(FIELDS.into_iter().zip(parts(rest.world_trs(node)))) }
    }

    pub(super) fn table(&self, pose: &Pose) -> Arg {
        let values = parts(pose.world_trs(self.node)).into_iter().chain([pose.time().into(), self.rest.clone()]);
        Arg::record(FIELDS.into_iter().zip(values))
    }

    /// What a script changed in its [`table`](Self::table), which `subject` names in a fault.
    pub(super) fn change(&self, pose: &Pose, table: &Arg, subject: &str) -> Result<Change, Fault> {
        let Arg::Table(table) = table else {
            let help = "Change its position, rotation or scale, and leave the table itself in place.";
            return Err(Fault::new(format!("{subject} has become {table}"), help));
        };
        if let Some(name) = table.fields.keys().find(|name| !FIELDS.contains(&name.as_str())) {
            return Err(Fault::new(format!("a pose has no {name:?}"), did_you_mean(name, FIELDS)));
        }
        let field = |name: &str, wanted| {
            let value =
                to_value(table.fields.get(name).unwrap_or(&Arg::Nil), Some(wanted), &format!("{subject}.{name}"));
            value.map(|value| value.lanes())
        };
        // A script's vectors are single precision, so a component that comes back as it went keeps its exact value.
        let vector = |name, exact: DVec3| {
            let found = field(name, ValueType::Vector)?.truncate();
            let found = DVec3::select(found.cmpeq(exact.as_vec3().as_dvec3()), exact, found);
            Ok::<_, Fault>((found != exact).then_some(found))
        };
        let before = pose.world_trs(self.node);
        let position = vector("position", before.translation)?;
        let rotation = DQuat::from_vec4(field("rotation", ValueType::Rotation)?);
        let rotation = (!rotation.abs_diff_eq(before.rotation, 1e-15)).then_some(rotation);
        Ok(Change { node: self.node, position, rotation, scale: vector("scale", before.scale)? })
    }
}

/// The parts of a node's world transform that a script set.
#[derive(Clone, Copy)]
pub(super) struct Change {
    pub(super) node: usize,
    position: Option<DVec3>,
    rotation: Option<DQuat>,
    scale: Option<DVec3>,
}

impl Change {
    pub(super) fn is_empty(&self) -> bool {
        self.position.is_none() && self.rotation.is_none() && self.scale.is_none()
    }

    pub(super) fn apply(&self, pose: &mut Pose) {
        let node = self.node;
        if let Some(position) = self.position {
            pose.set_world_position(node, position);
        }
        if let Some(rotation) = self.rotation {
            pose.set_world_rotation(node, rotation);
        }
        if let Some(scale) = self.scale {
            let local = pose.local(node);
            pose.set_local(node, Trs { scale: DVec3::ONE, ..local });
            let scale = scale / pose.world_trs(node).scale;
            pose.set_local(node, Trs { scale: DVec3::select(scale.is_finite_mask(), scale, local.scale), ..local });
        }
    }
}
