//! Makes a curve from its keys and the name of its kind.

use rigbake_math::curve::Step;

use super::{Build, Configured, Registry};
use crate::signals::{Args, BuiltSpline, Keys};
use crate::{Curve, Family, Fault, ValueType};

impl Curve {
    /// Makes a curve of a kind from keys that were checked as [`keys_type`](Self::keys_type).
    /// `closed` makes it smooth from its last key round to its first, unless `params` say otherwise.
    pub fn build(
        registry: &Registry,
        name: &str,
        params: Args,
        keys: &[Args],
        wanted: Option<ValueType>,
        closed: bool,
    ) -> Result<Self, Fault> {
        let configured = registry.configure(Family::Curve, name, params)?;
        let keys = Keys::new(keys, wanted, configured.args.try_get("closed").unwrap_or(closed))?;
        Self::through(keys, &configured.args, |keys| keys.spline(&configured))
    }
}

impl Keys {
    /// The way through them, for a kind of curve.
    pub(crate) fn spline(&self, Configured { kind, args }: &Configured) -> BuiltSpline {
        let Build::Curve(curve) = kind.build else { unreachable!("it was found among the curves") };
        let mut given = self.fields.iter().flat_map(|key| key.fields.keys());
        if let Some(unused) =
            given.find(|name| !["time", "value", "ease"].iter().chain(curve.key_fields).any(|used| used == name))
        {
            let message = format!("the curve {:?} does not use `{unused}`", kind.name);
            return Err(Fault::new(
                message,
                "Tangents are for \"hermite\", handles for \"bezier\", and tension, continuity and bias for \"tcb\".",
            ));
        }
        if self.times.len() == 1 {
            return Ok(Box::new(Step(vec![self.values[0]; 2])));
        }
        (curve.build)(self, args).map_err(|fault| fault.within(format!("{:?}", kind.name)))
    }
}
