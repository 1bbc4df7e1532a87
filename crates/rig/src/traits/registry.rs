//! The kinds that a script can name.

use std::sync::Arc;

use super::Kind;
use crate::{Family, Fault, did_you_mean};

/// Every kind that a script can name: the built-in ones, and its plugins.
#[derive(Clone)]
pub struct Registry {
    kinds: Vec<Arc<Kind>>,
}

impl Registry {
    pub(crate) fn of(kinds: impl IntoIterator<Item = Kind>) -> Self {
        Self { kinds: kinds.into_iter().map(Arc::new).collect() }
    }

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

    /// Takes a kind out, so that a plugin can have its name.
    #[doc(hidden)]
    pub fn remove(&mut self, family: Family, name: &str) {
        self.kinds.retain(|kind| kind.family() != family || kind.name != name);
    }

    /// A kind by name.
    pub fn find(&self, family: Family, name: &str) -> Result<&Arc<Kind>, Fault> {
        self.kinds(family).find(|kind| kind.name == name).ok_or_else(|| {
            let nearest = did_you_mean(name, self.kinds(family).map(|kind| &*kind.name));
            Fault::new(
                format!("there is no {} called {name:?}", family.name()),
                format!("{nearest} `rigbake describe` lists every kind."),
            )
        })
    }
}
