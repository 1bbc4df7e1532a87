//! Curves that a script defines.

use std::sync::Arc;

use crate::Kind;
use crate::kinds::curves::with_shared;
use crate::params::{Callback, Param};
use crate::traits::Build;

impl Kind {
    /// A kind of curve whose function is given the keys, a time among them and its `params`, which must be constants.
    pub fn curve(name: String, doc: String, params: Vec<Param>, function: Arc<dyn Callback>) -> Self {
        let own = params.iter().map(|param| param.name.to_string()).collect();
        Self {
            name: name.into(),
            doc: doc.into(),
            params: with_shared(params),
            build: Build::ScriptedCurve(function, own),
        }
    }
}
