use std::borrow::Cow;
use std::sync::Arc;

use crate::constraints::{self, BuildConstraint};
use crate::curves::{self, BuildCurve};
use crate::deformers::{self, BuildDeformer};
use crate::eases::{self, BuildEase};
use crate::params::{Args, Param, check};
use crate::{Fault, did_you_mean};

/// What a kind is a kind of. Names are unique within a family.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the names say it all")]
pub enum Family {
    Constraint,
    Deformer,
    Curve,
    Ease,
}

impl Family {
    /// In the order of the manual.
    pub const ALL: &[Self] = &[Self::Constraint, Self::Deformer, Self::Curve, Self::Ease];

    /// The word for it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Constraint => "constraint",
            Self::Deformer => "deformer",
            Self::Curve => "curve",
            Self::Ease => "ease",
        }
    }
}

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
    Deformer(Arc<BuildDeformer>),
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

/// What other tools call a kind, for suggestions.
const ELSEWHERE: [(&[&str], &str); 8] = [
    (&["look_at", "track_to", "damped_track"], "aim"),
    (&["ik"], "two_bone_ik"),
    (&["child_of", "copy_transforms"], "parent"),
    (&["ffd"], "lattice"),
    (&["constant"], "step"),
    (&["ease", "ease_in_out", "smooth"], "sine"),
    (&["ease_in"], "sine_in"),
    (&["ease_out"], "sine_out"),
];

/// Every kind that a script can name: the built-in ones, and its plugins.
#[derive(Clone)]
pub struct Registry {
    kinds: Vec<Arc<Kind>>,
}

impl Default for Registry {
    /// The built-in kinds.
    fn default() -> Self {
        let kinds = [constraints::kinds(), deformers::kinds(), curves::kinds(), eases::kinds()];
        Self { kinds: kinds.into_iter().flatten().map(Arc::new).collect() }
    }
}

impl Registry {
    /// The kinds of one family, in the order they were added.
    pub fn kinds(&self, family: Family) -> impl Iterator<Item = &Arc<Kind>> {
        self.kinds.iter().filter(move |kind| kind.family() == family)
    }

    /// Adds a plugin's kind.
    pub fn add(&mut self, kind: Kind) -> Result<(), Fault> {
        let family = kind.family().name();
        if self.find(kind.family(), &kind.name).is_ok() {
            return Err(Fault::new(
                format!("there is already a {family} called {:?}", kind.name),
                "Choose another name.",
            ));
        }
        let mut names = std::collections::HashSet::new();
        if let Some(param) = kind.params.iter().find(|param| !names.insert(&param.name)) {
            let message = format!("every {family} has a parameter {:?} already", param.name);
            return Err(Fault::new(message, "Rigbake applies that one itself. Give yours another name."));
        }
        self.kinds.push(Arc::new(kind));
        Ok(())
    }

    /// A kind by name.
    pub fn find(&self, family: Family, name: &str) -> Result<&Arc<Kind>, Fault> {
        self.kinds(family).find(|kind| kind.name == name).ok_or_else(|| {
            let known = || self.kinds(family).map(|kind| &*kind.name);
            let meant =
                ELSEWHERE.iter().find(|(theirs, ours)| theirs.contains(&name) && known().any(|known| known == *ours));
            let nearest = did_you_mean(meant.map_or(name, |(_, ours)| ours), known());
            Fault::new(
                format!("there is no {} called {name:?}", family.name()),
                format!("{nearest} `rigbake describe` lists every kind."),
            )
        })
    }

    /// Finds a kind and checks arguments for it.
    pub fn configure(&self, family: Family, name: &str, given: Args) -> Result<Configured, Fault> {
        let kind = self.find(family, name)?.clone();
        let args = check(given, &kind.params, 0, self).map_err(|fault| fault.within(format!("{name:?}")))?;
        Ok(Configured { kind, args })
    }
}
