//! An ease, whatever it was made from.

use std::sync::Arc;

use super::{Arg, Callback, Object, to_value};
use crate::{Curve, Fault, ValueType};

/// A function on 0..1 that shapes the way from one key to the next.
pub struct Ease(Box<dyn Fn(f64) -> Result<f64, Fault> + Send + Sync>);

impl Object for Ease {
    fn class(&self) -> &'static str {
        "Ease"
    }
}

impl Ease {
    pub(crate) fn new(function: impl Fn(f64) -> f64 + Send + Sync + 'static) -> Self {
        // The ends are pinned, so that rounding never leaves a key short of its value.
        Self(Box::new(move |t| Ok(if t == 0.0 || t == 1.0 { t } else { function(t) })))
    }

    /// A script's function, which is given any `params` after `t`. `subject` names its result in a fault.
    pub(crate) fn calling(function: Arc<dyn Callback>, params: Option<Arg>, subject: String) -> Self {
        Self(Box::new(move |t| {
            let arguments: Vec<_> = std::iter::once(t.into()).chain(params.clone()).collect();
            let result = to_value(&function.call(&arguments)?, Some(ValueType::Number), &subject);
            Ok(result.map_err(|fault| fault.at(&function.origin()))?.lanes().x)
        }))
    }

    /// A curve of numbers, from its first key to its last.
    pub(crate) fn following(curve: Arc<Curve>) -> Self {
        Self(Box::new(move |t| curve.number(curve.start() * (1.0 - t) + curve.end() * t)))
    }

    /// Its value; `t` is held to 0..1.
    pub fn at(&self, t: f64) -> Result<f64, Fault> {
        self.0(t.clamp(0.0, 1.0))
    }
}
