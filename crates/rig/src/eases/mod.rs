//! The kinds of ease, one to a file.

mod ease;
mod scripted;
mod sine;

use std::sync::Arc;

pub use ease::Ease;

use crate::params::{Args, Param};
use crate::registry::Build;
use crate::{Fault, Kind};

pub(crate) fn kinds() -> Vec<Kind> {
    vec![sine::kind()]
}

pub(crate) type BuildEase = dyn Fn(&Args) -> Result<Ease, Fault> + Send + Sync;

fn declare(name: &'static str, doc: &'static str, params: Vec<Param>, build: fn(&Args) -> Result<Ease, Fault>) -> Kind {
    Kind { name: name.into(), doc: doc.into(), params, build: Build::Ease(Arc::new(build)) }
}
