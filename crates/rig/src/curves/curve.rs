use rigbake_math::curve::{Spline, locate};

use super::Keys;
use crate::params::{Args, Type};
use crate::registry::Build;
use crate::{Configured, Family, Fault, Registry, Value, ValueType};

/// A value that moves through keys over time.
pub struct Curve {
    keys: Keys,
    /// `None` for a single key.
    spline: Option<Box<dyn Spline>>,
}

impl Curve {
    /// The type of a list of keys.
    pub fn keys_type() -> Type {
        Keys::accepts()
    }

    /// Makes a curve of a kind from keys that were checked as [`keys_type`](Self::keys_type).
    /// `closed` makes it smooth from its last key round to its first.
    pub fn build(
        registry: &Registry,
        name: &str,
        params: Args,
        keys: &[Args],
        wanted: Option<ValueType>,
        closed: bool,
    ) -> Result<Self, Fault> {
        let Configured { kind, args } = registry.configure(Family::Curve, name, params)?;
        let Build::Curve(build) = kind.build else { unreachable!("it was found among the curves") };
        let keys = Keys::new(keys, wanted, closed)?;
        let spline = if keys.times.len() > 1 { Some(build(&keys, &args)?) } else { None };
        Ok(Self { keys, spline })
    }

    /// The type of its values.
    pub fn value_type(&self) -> ValueType {
        self.keys.value_type
    }

    /// The time of its last key.
    pub fn end(&self) -> f64 {
        self.keys.times[self.keys.times.len() - 1]
    }

    /// Its value, held before the first key and after the last.
    pub fn at(&self, time: f64) -> Result<Value, Fault> {
        let Some(spline) = &self.spline else { return Ok(self.value_type().from_lanes(self.keys.values[0])) };
        let (segment, mut share) = locate(&self.keys.times, time);
        if let Some(ease) = &self.keys.eases[segment] {
            share = ease.at(share)?;
        }
        Ok(self.value_type().from_lanes(spline.at(segment, share)))
    }
}
