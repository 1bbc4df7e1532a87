//! The kinds of curve, one to a file.

mod catmull_rom;
mod curve;
mod keys;
mod linear;
mod step;

pub use curve::Curve;
use keys::Keys;
use rigbake_math::curve::Spline;

use crate::params::{Args, Param};
use crate::registry::Build;
use crate::{Fault, Kind};

pub(crate) fn kinds() -> Vec<Kind> {
    vec![step::kind(), linear::kind(), catmull_rom::kind()]
}

/// Is given two keys or more.
pub(crate) type BuildCurve = fn(&Keys, &Args) -> Result<Box<dyn Spline>, Fault>;

fn declare(name: &'static str, doc: &'static str, params: Vec<Param>, build: BuildCurve) -> Kind {
    Kind { name: name.into(), doc: doc.into(), params, build: Build::Curve(build) }
}
