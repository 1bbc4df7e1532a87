//! What the copying kinds share: weighted targets, and a choice of axes.

use glam::{BVec3, DQuat, DVec3};
use rigbake_math::orientation::swing_twist;

use crate::params::{Arg, Args, FromArg, Param, Type};
use crate::{Fault, Pose, Signal};

/// Nodes or points, each with a weight.
pub(super) struct Targets<T> {
    pub(super) each: Vec<T>,
    weights: Vec<Signal>,
}

/// `target`, `targets` and `keep_offset`.
pub(super) fn target_params(accepts: Type) -> Vec<Param> {
    let entry = vec![
        Param::new("target", accepts.clone(), "What to follow."),
        Param::new("weight", Type::NUMBER_SIGNAL, "How much it counts.").or(1).range(0.0, f64::INFINITY),
    ];
    let several = "Several to follow, each written `{ target, weight }`. Weights that add up to more than 1 are \
                   scaled down. What they leave of 1 goes to the node's own animation.";
    vec![
        Param::new("target", accepts.clone(), "What to follow. Give this or `targets`.").optional(),
        Param::new("targets", Type::list(Type::OneOf(vec![accepts, Type::Record(entry, 2)])), several).optional(),
        Param::new("keep_offset", Type::Bool, "Keeps the offset that the node has from each target at rest.").or(false),
    ]
}

impl<T: FromArg> Targets<T> {
    pub(super) fn new(args: &Args) -> Result<Self, Fault> {
        let help = "Write target = node, or targets = { { node, weight }, … }.";
        let entries = match (args.get::<Option<Arg>>("target"), args.get::<Option<Vec<Arg>>>("targets")) {
            (Some(_), Some(_)) => return Err(Fault::new("it has both `target` and `targets`", help)),
            (Some(one), None) => vec![one],
            (None, Some(several)) if !several.is_empty() => several,
            (None, _) => return Err(Fault::new("it has no target", help)),
        };
        let read = |entry: &Arg| match entry {
            Arg::Table(entry) => Some((entry.get("target"), entry.get("weight"))),
            bare => Some((T::from_arg(bare)?, Signal::from(crate::Value::Number(1.0)))),
        };
        let (each, weights) = entries.iter().filter_map(read).unzip();
        Ok(Self { each, weights })
    }

    pub(super) fn has_fixed_weights(&self) -> bool {
        self.weights.iter().all(|weight| weight.as_constant().is_some())
    }

    /// The normalised weight of each target, and last that of the node itself. They add up to 1.
    pub(super) fn fractions(&self, pose: &Pose) -> Result<Vec<f64>, Fault> {
        let mut fractions = self.weights.iter().map(|weight| weight.number(pose)).collect::<Result<Vec<_>, _>>()?;
        let sum: f64 = fractions.iter().sum();
        // Rounding in a cross-fade must not leave any weight to the node.
        let (whole, own) = if sum > 1.0 - 1e-9 { (sum, 0.0) } else { (1.0, 1.0 - sum) };
        fractions.iter_mut().for_each(|fraction| *fraction /= whole);
        fractions.push(own);
        Ok(fractions)
    }
}

pub(super) fn axes_param(name: &'static str, doc: &'static str) -> Param {
    Param::new(name, Type::Choice(&["xyz", "xy", "xz", "yz", "x", "y", "z", "none"]), doc).or("xyz")
}

pub(super) fn axes(args: &Args, name: &str) -> BVec3 {
    let letters: String = args.get(name);
    BVec3::from_array(['x', 'y', 'z'].map(|letter| letters.contains(letter)))
}

/// Takes the turn about some world axes from `wanted`, and the rest from `own`. It splits off a twist, since Euler
/// angles would flip at a quarter turn.
pub(super) fn select_rotation(axes: BVec3, wanted: DQuat, own: DQuat) -> DQuat {
    let with_twist_of = |source: DQuat, rest: DQuat, axis: BVec3| {
        let axis = DVec3::select(axis, DVec3::ONE, DVec3::ZERO);
        (swing_twist(source, axis).1 * swing_twist(rest, axis).1.inverse() * rest).normalize()
    };
    match axes.bitmask().count_ones() {
        0 => own,
        1 => with_twist_of(wanted, own, axes),
        2 => with_twist_of(own, wanted, !axes),
        _ => wanted,
    }
}
