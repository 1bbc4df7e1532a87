//! A kind: its declaration, and the function that builds it.

use std::borrow::Cow;
use std::sync::Arc;

use super::constraint::{self, BuildConstraint, Solver};
use super::deformer::{self, BuildDeformer, Deformer};
use super::{ClipFilter, Registry, mask};
use crate::signals::{Arg, Args, BuiltSpline, Callback, Keys, Param, Type};
use crate::{Ease, Family, Fault, Slot};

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
    /// A script's function of the keys, a time and the parameters with these names.
    ScriptedCurve(Arc<dyn Callback>, Vec<String>),
    Ease(Arc<BuildEase>),
}

impl Kind {
    /// A kind of constraint. `build` is given checked arguments, once for each use. `weight` and `clips` are
    /// added to `params`.
    pub fn new_constraint(
        name: impl Into<Cow<'static, str>>,
        doc: impl Into<Cow<'static, str>>,
        mut params: Vec<Param>,
        build: impl Fn(&Args, &constraint::Site) -> Result<Solver, Fault> + Send + Sync + 'static,
    ) -> Self {
        params.push(Param::new("weight", Type::NUMBER_SIGNAL, "How much of the result to take.").or(1).range(0.0, 1.0));
        ClipFilter::declare(&mut params);
        Self { name: name.into(), doc: doc.into(), params, build: Build::Constraint(Arc::new(build)) }
    }

    /// A kind of deformer. `build` is given checked arguments, once for each use. `weight`, `mask`, `space`,
    /// `stage` and `clips` are added to `params`.
    pub fn new_deformer(
        name: impl Into<Cow<'static, str>>,
        doc: impl Into<Cow<'static, str>>,
        mut params: Vec<Param>,
        build: impl Fn(&Args, &deformer::Site) -> Result<Box<dyn Deformer>, Fault> + Send + Sync + 'static,
    ) -> Self {
        let space = "The node in whose space it works, in place of the mesh's own. Before the skin, one of the mesh's joints \
                     stands where it was bound.";
        let stage = "Whether it is given the mesh as modelled or as posed.";
        params.extend([
            Param::new("weight", Type::NUMBER_SIGNAL, "How much of the result to take.").or(1),
            mask::param(),
            Param::new("space", Type::Node, space).optional(),
            Param::new("stage", Type::Choice(&["before_skin", "after_skin"]), stage).or("before_skin"),
        ]);
        ClipFilter::declare(&mut params);
        Self { name: name.into(), doc: doc.into(), params, build: Build::Deformer(BuildDeformer::new(build)) }
    }

    /// What it is a kind of.
    pub fn family(&self) -> Family {
        match self.build {
            Build::Constraint(_) => Family::Constraint,
            Build::Deformer(_) => Family::Deformer,
            Build::Curve(_) | Build::ScriptedCurve(..) => Family::Curve,
            Build::Ease(_) => Family::Ease,
        }
    }
}

/// A kind with arguments that have been checked.
#[derive(Clone)]
pub struct Configured {
    pub(crate) kind: Arc<Kind>,
    pub(crate) args: Args,
    pub(crate) clips: ClipFilter,
    /// Present when one of its arguments names another kind.
    pub(crate) registry: Option<Registry>,
}

impl Configured {
    /// The name of its kind.
    pub fn name(&self) -> &str {
        &self.kind.name
    }

    /// The nodes that its arguments name or read.
    #[doc(hidden)]
    pub fn nodes(&self) -> Vec<usize> {
        fn members(args: &Args) -> Vec<usize> {
            let each = args.items.iter().chain(args.fields.values()).flat_map(|arg| match arg {
                Arg::Member(node) => vec![*node],
                Arg::Table(table) => members(table),
                _ => Vec::new(),
            });
            each.collect()
        }
        let mut slots = Vec::new();
        self.args.reads(&mut slots);
        slots.into_iter().filter_map(Slot::node).chain(members(&self.args)).collect()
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
