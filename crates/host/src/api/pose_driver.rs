//! Signals that say how near some joints are to example poses.

use std::sync::Arc;

use glam::DQuat;
use rigbake_math::PoseSpace;
use rigbake_math::orientation::angle_between;
use rigbake_rig::params::{Arg, Args, Callback, FromArg, Param, Type, to_value};
use rigbake_rig::{Fault, Origin, Property, Signal, Slot, ValueType};

use super::{Call, Member};

/// Solving takes time with the cube of their number.
const MOST_POSES: usize = 200;
/// A pose this near to the rest pose stands for it.
const SAME_RADIANS: f64 = 0.01;

pub(super) fn members() -> Vec<Member> {
    vec![
        Member::new(
            "rig.pose_driver",
            "A signal for each example pose: 1 at that pose and 0 at the others. It reads the joints after constraints. \
             All are 0 at rest, unless that is one of the poses.",
        )
        .takes(Param::new("joints", Type::OneOf(vec![Type::Member, Type::list(Type::Member)]), "One or several."))
        .takes(Param::new(
            "poses",
            Type::Any,
            "A list, or a table by name. Each has a rotation for every joint, in its parent's space as `joint.rotation` is.",
        ))
        .gives("table<any, Driver>")
        .runs(pose_driver),
    ]
}

fn pose_driver(call: &mut Call, args: &Args) -> Result<Arg, Fault> {
    let joints: Vec<usize> = args.try_get("joints").map_or_else(|| args.get("joints"), |joint: usize| vec![joint]);
    let mut poses = args.try_get::<Args>("poses").unwrap_or_default();
    let count = poses.items.len() + poses.fields.len();
    if joints.is_empty() || !(1..=MOST_POSES).contains(&count) {
        let help = "Write rig.pose_driver(elbow, { bent = rig.euler(0, 0, 90) }).";
        return Err(Fault::new(format!("it needs a joint, and from 1 to {MOST_POSES} poses"), help));
    }
    let labels = (1..=poses.items.len())
        .map(|number| format!("poses[{number}]"))
        .chain(poses.fields.keys().map(|name| format!("poses.{name}")));
    let examples = poses
        .items
        .iter()
        .chain(poses.fields.values())
        .zip(labels)
        .map(|(pose, label)| rotations(pose, joints.len(), &label));
    let mut examples = examples.collect::<Result<Vec<_>, _>>()?;
    let stage = call.stage()?;
    let nodes = &stage.blueprint.scene.nodes;
    let rest: Vec<_> = joints.iter().map(|&joint| nodes[joint].rest.rotation).collect();
    if !examples.iter().any(|pose| pose.iter().zip(&rest).all(|(a, b)| angle_between(*a, *b) < SAME_RADIANS)) {
        examples.push(rest);
    }
    let space = Arc::new(
        PoseSpace::new(examples).ok_or_else(|| Fault::new("two of the poses are the same", "Leave one out."))?,
    );

    let world = |node: Option<usize>| match node {
        Some(node) => Signal::from(Property::whole(Slot::WorldRotation(node), ValueType::Rotation)),
        None => rigbake_rig::Value::Rotation(DQuat::IDENTITY).into(),
    };
    let inputs: Vec<_> = joints.iter().flat_map(|&joint| [nodes[joint].parent, Some(joint)].map(world)).collect();
    let mirrors = |&joint: &usize| {
        stage.blueprint.scene.lineage(joint).skip(1).map(|above| nodes[above].rest.scale.signum()).product()
    };
    let mirrors: Vec<glam::DVec3> = joints.iter().map(mirrors).collect();
    for (example, slot) in poses.items.iter_mut().chain(poses.fields.values_mut()).enumerate() {
        let weight =
            PoseWeight { space: space.clone(), example, mirrors: mirrors.clone(), origin: call.origin.clone() };
        *slot = Signal::driver(inputs.clone(), Arc::new(weight))?.into();
    }
    Ok(Arg::Table(poses))
}

/// A pose of one joint may be its rotation alone.
fn rotations(pose: &Arg, joints: usize, label: &str) -> Result<Vec<DQuat>, Fault> {
    let rotation =
        |arg: &Arg| to_value(arg, Some(ValueType::Rotation), label).map(|value| DQuat::from_vec4(value.lanes()));
    match pose {
        Arg::Table(list) if list.items.len() == joints => list.items.iter().map(rotation).collect(),
        _ if joints == 1 => Ok(vec![rotation(pose)?]),
        _ => Err(Fault::new(
            format!("`{label}` is not a list of {joints} rotations"),
            "Give one for each joint, in their order.",
        )),
    }
}

struct PoseWeight {
    space: Arc<PoseSpace>,
    example: usize,
    /// For each joint, the axes on which the scales above it mirror it, as −1.
    mirrors: Vec<glam::DVec3>,
    origin: Option<Origin>,
}

impl Callback for PoseWeight {
    /// Each joint gives its parent's world rotation, and then its own.
    fn call(&self, worlds: &[Arg]) -> Result<Arg, Fault> {
        let rotation = |arg: &Arg| DQuat::from_arg(arg).unwrap_or_default();
        let locals = worlds.as_chunks().0.iter().zip(&self.mirrors).map(|([parent, own], signs)| {
            let turn = rotation(parent).inverse() * rotation(own);
            // A mirror reverses a turn about the axes that lie in its plane.
            DQuat::from_vec4((turn.xyz() * *signs * signs.element_product()).extend(turn.w))
        });
        Ok(self.space.weight(self.example, &locals.collect::<Vec<_>>()).into())
    }

    fn origin(&self) -> Option<Origin> {
        self.origin.clone()
    }
}
