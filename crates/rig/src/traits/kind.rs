//! A kind: its declaration, and the function that builds it.

use std::borrow::Cow;
use std::sync::Arc;

use super::constraint::BuildConstraint;
use super::deformer::BuildDeformer;
use crate::signals::{Args, BuiltSpline, Keys, Param};
use crate::{Ease, Family, Fault};

pub(crate) type BuildEase = dyn Fn(&Args) -> Result<Ease, Fault> + Send + Sync;

/// One constraint, deformer, curve or ease: its declaration, and how to make it from checked arguments.
#[derive(Clone)]
pub struct Kind {
    /// What a script calls it.
    pub name: Cow<'static, str>,
    /// What it does. The first sentence stands alone in lists.
    pub doc: Cow<'static, str>,
    /// Its own parameters, then those that its whole family takes.
    pub params: Vec<Param>,
    pub(crate) build: Build,
}

#[derive(Clone)]
pub(crate) enum Build {
    Constraint(Arc<BuildConstraint>),
    Deformer(BuildDeformer),
    Curve(BuildCurve),
    Ease(Arc<BuildEase>),
}

impl Kind {
    /// What it is a kind of.
    pub fn family(&self) -> Family {
        match self.build {
            Build::Constraint(_) => Family::Constraint,
            Build::Deformer(_) => Family::Deformer,
            Build::Curve(_) => Family::Curve,
            Build::Ease(_) => Family::Ease,
        }
    }
}

/// A kind with arguments that have been checked.
#[derive(Clone)]
pub struct Configured {
    pub(crate) kind: Arc<Kind>,
    pub(crate) args: Args,
}

impl Configured {
    /// The name of its kind.
    pub fn name(&self) -> &str {
        &self.kind.name
    }
}

/// How to make a kind of curve.
#[derive(Clone, Copy)]
pub(crate) struct BuildCurve {
    /// Is given two keys or more.
    pub(crate) build: fn(&Keys, &Args) -> BuiltSpline,
    /// The fields that its keys may have, beyond `ease`.
    pub(crate) key_fields: &'static [&'static str],
}
