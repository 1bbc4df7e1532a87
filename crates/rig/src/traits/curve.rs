//! Makes a curve from its keys and the name of its kind.

use std::sync::Arc;

use rigbake_math::curve::Step;

use super::{Build, Configured, Registry};
use crate::signals::{Arg, Args, Callback, Keys, Segments, to_value};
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
        Self::through(keys, &configured.args, |keys| keys.segments(&configured))
    }
}

impl Keys {
    /// The way through them, for a kind of curve.
    pub(crate) fn segments(&self, Configured { kind, args, .. }: &Configured) -> Result<Segments, Fault> {
        let key_fields = if let Build::Curve(curve) = &kind.build { curve.key_fields } else { &[] };
        let mut given = self.fields.iter().flat_map(|key| key.fields.keys());
        if let Some(unused) =
            given.find(|name| !["time", "value", "ease"].iter().chain(key_fields).any(|used| used == name))
        {
            let message = format!("the curve {:?} does not use `{unused}`", kind.name);
            return Err(Fault::new(
                message,
                "Tangents are for \"hermite\", handles for \"bezier\", and tension, continuity and bias for \"tcb\".",
            ));
        }
        if self.times.len() == 1 {
            return Ok(Segments::Spline(Box::new(Step(vec![self.values[0]; 2]))));
        }
        let segments = match &kind.build {
            Build::Curve(curve) => (curve.build)(self, args).map(Segments::Spline),
            Build::ScriptedCurve(function, own) => self.scripted(function.clone(), args.only(own), &kind.name),
            _ => unreachable!("it was found among the curves"),
        };
        segments.map_err(|fault| fault.within(format!("{:?}", kind.name)))
    }

    fn scripted(&self, function: Arc<dyn Callback>, mut params: Args, name: &str) -> Result<Segments, Fault> {
        let (times, value_type) = (self.times.clone(), self.value_type);
        let keys = times.iter().zip(&self.values).map(|(&time, &lanes)| {
            let items = vec![time.into(), value_type.from_lanes(lanes).into()];
            Arg::Table(Args {
                fields: ["time", "value"].map(String::from).into_iter().zip(items.clone()).collect(),
                items,
            })
        });
        params.fields.insert("closed".into(), self.closed.into());
        let [keys, params] = [Arg::list(keys), Arg::Table(params)].map(|table| function.retain(table, true));
        let (keys, params, subject) = (keys?, params?, format!("the result of the curve {name:?}"));
        Ok(Segments::Scripted(Box::new(move |segment, t| {
            let time = times[segment] * (1.0 - t) + times[segment + 1] * t;
            let result = function.call(&[keys.clone(), time.into(), params.clone()])?;
            Ok(to_value(&result, Some(value_type), &subject).map_err(|fault| fault.at(&function.origin()))?.lanes())
        })))
    }
}
