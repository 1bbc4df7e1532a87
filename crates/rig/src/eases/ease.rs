use std::sync::Arc;

use crate::params::{Arg, Args, Callback, FromArg, Object, to_value};
use crate::registry::Build;
use crate::{Configured, Family, Fault, Registry, ValueType};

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
    pub(super) fn calling(function: Arc<dyn Callback>, params: Option<Arg>, subject: String) -> Self {
        Self(Box::new(move |t| {
            let arguments: Vec<_> = std::iter::once(t.into()).chain(params.clone()).collect();
            let result = to_value(&function.call(&arguments)?, Some(ValueType::Number), &subject);
            Ok(result.map_err(|fault| fault.at(&function.origin()))?.lanes().x)
        }))
    }

    /// Makes an ease of a kind.
    pub fn build(registry: &Registry, name: &str, params: Args) -> Result<Self, Fault> {
        let Configured { kind, args } = registry.configure(Family::Ease, name, params)?;
        let Build::Ease(build) = &kind.build else { unreachable!("it was found among the eases") };
        build(&args)
    }

    /// Whatever a script may give as an ease, or `None` for anything else.
    pub(crate) fn from_arg(arg: &Arg, registry: &Registry) -> Result<Option<Arc<Self>>, Fault> {
        let ease = match arg {
            Arg::Text(name) => Self::build(registry, name, Args::default())?,
            Arg::Function(function) => Self::calling(function.clone(), None, "the ease's result".into()),
            Arg::Signal(signal) => match signal.as_curve().filter(|curve| curve.value_type() == ValueType::Number) {
                Some(curve) => {
                    let curve = curve.clone();
                    Self(Box::new(move |t| curve.number(curve.start() * (1.0 - t) + curve.end() * t)))
                }
                None => return Ok(None),
            },
            _ => return Ok(FromArg::from_arg(arg)),
        };
        Ok(Some(Arc::new(ease)))
    }

    /// Its value; `t` is held to 0..1.
    pub fn at(&self, t: f64) -> Result<f64, Fault> {
        self.0(t.clamp(0.0, 1.0))
    }
}
