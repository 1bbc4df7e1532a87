//! The kinds of ease, one to a file.

mod back;
mod bezier;
mod bounce;
mod cruise;
mod cubic;
mod elastic;
mod forms;
mod hold;
mod linear;
mod parabolic;
mod sine;
mod sine_linear;
mod slopes;
mod trapezoid;

use std::sync::Arc;

use crate::params::{Args, Param};
use crate::traits::Build;
use crate::{Ease, Fault, Kind};

pub(crate) fn kinds() -> Vec<Kind> {
    let symmetric = [sine::kind(), parabolic::kind(), back::kind(), elastic::kind(), bounce::kind()];
    let adjustable = [sine_linear::kind(), trapezoid::kind(), slopes::kind(), bezier::kind()];
    [linear::kind(), hold::kind()]
        .into_iter()
        .chain(symmetric.into_iter().flat_map(forms::all))
        .chain(cubic::kinds())
        .chain(adjustable)
        .collect()
}

fn declare(name: &'static str, doc: &'static str, params: Vec<Param>, build: fn(&Args) -> Result<Ease, Fault>) -> Kind {
    Kind { name: name.into(), doc: doc.into(), params, build: Build::Ease(Arc::new(build)) }
}
