//! The kinds of constraint, one to a file.

mod aim;
mod stacked;
mod two_bone_ik;

use std::sync::Arc;

use rigbake_scene::Scene;
pub(crate) use stacked::Stacked;

use crate::params::{Args, Param, Type};
use crate::registry::Build;
use crate::{Fault, Kind, Pose};

pub(crate) fn kinds() -> Vec<Kind> {
    vec![aim::kind(), two_bone_ik::kind()]
}

/// A rule that changes local transforms. Its weight is applied for it, and every signal and node among its
/// arguments is evaluated before it.
pub(crate) trait Constraint: Send + Sync {
    /// The nodes that it may change: an unbroken part of the hierarchy, parents first.
    fn moves(&self) -> &[usize];

    /// Changes the pose, and gives the world distance by which it fell short of its goal.
    fn solve(&self, pose: &mut Pose) -> Result<f64, Fault>;
}

/// Where a constraint was put.
pub(crate) struct Site<'a> {
    pub(crate) scene: &'a Scene,
    pub(crate) node: usize,
}

pub(crate) type Built = Result<Box<dyn Constraint>, Fault>;
pub(crate) type BuildConstraint = dyn Fn(&Args, &Site) -> Built + Send + Sync;

fn declare(name: &'static str, doc: &'static str, mut params: Vec<Param>, build: fn(&Args, &Site) -> Built) -> Kind {
    params.push(Param::new("weight", Type::NUMBER_SIGNAL, "How much of the result to take.").or(1).range(0.0, 1.0));
    Kind { name: name.into(), doc: doc.into(), params, build: Build::Constraint(Arc::new(build)) }
}
