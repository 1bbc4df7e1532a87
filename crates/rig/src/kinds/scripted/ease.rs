//! Eases that a script defines.

use std::sync::Arc;

use crate::params::{Arg, Args, Callback, Param};
use crate::traits::Build;
use crate::{Ease, Kind};

impl Kind {
    /// A kind of ease whose function is given a number in 0..1 and its `params`, which must be constants.
    pub fn ease(name: String, doc: String, params: Vec<Param>, function: Arc<dyn Callback>) -> Self {
        let subject = format!("the result of the ease {name:?}");
        let build =
            move |args: &Args| Ok(Ease::calling(function.clone(), Some(Arg::Table(args.clone())), subject.clone()));
        Self { name: name.into(), doc: doc.into(), params, build: Build::Ease(Arc::new(build)) }
    }
}
