//! Checks the keys that a script gives.

use std::sync::Arc;

use glam::{DQuat, DVec4};
use rigbake_math::curve::Spline;
use rigbake_math::curve::spherical::{Spherical, Way};

use super::{Arg, Args, Param, Type, to_value};
use crate::{Ease, Fault, ValueType};

/// What a kind of curve makes of some keys.
pub(crate) type BuiltSpline = Result<Box<dyn Spline>, Fault>;

/// Keys that have been checked: at least one, with times that rise.
pub(crate) struct Keys {
    pub(crate) times: Vec<f64>,
    /// Neighbouring rotations are in one hemisphere.
    pub(crate) values: Vec<DVec4>,
    pub(crate) eases: Vec<Option<Arc<Ease>>>,
    /// Each key's other fields, such as its tangents.
    pub(crate) fields: Vec<Args>,
    pub(crate) value_type: ValueType,
    /// Whether the last key runs on into the first.
    pub(crate) closed: bool,
}

impl Keys {
    pub(crate) fn accepts() -> Type {
        let fields = vec![
            Param::new("time", Type::NUMBER, "Seconds."),
            Param::new("value", Type::Any, "Of the property's type."),
            Param::new("ease", Type::Ease, "Shapes the segment that starts here.").optional(),
        ];
        Type::list(Type::Record([fields, Self::shaping_fields()].concat(), 2))
    }

    /// The fields that only some kinds read.
    pub(crate) fn shaping_fields() -> Vec<Param> {
        let values = [
            ("tangent", "For \"hermite\": the change in a second, or from one point of a path to the next."),
            ("tangent_in", "For \"hermite\": on arriving."),
            ("tangent_out", "For \"hermite\": on leaving."),
            ("handle_in", "For \"bezier\": the control point before it."),
            ("handle_out", "For \"bezier\": the control point after it."),
        ];
        let controls = ["tension", "continuity", "bias"]
            .map(|name| Param::new(name, Type::NUMBER, "For \"tcb\".").range(-1.0, 1.0));
        values
            .map(|(name, doc)| Param::new(name, Type::Any, doc))
            .into_iter()
            .chain(controls)
            .map(Param::optional)
            .collect()
    }

    pub(crate) fn are_rotations(&self) -> bool {
        self.value_type == ValueType::Rotation
    }

    /// A field of a key that has the type of its value.
    pub(crate) fn lanes(&self, key: usize, name: &str) -> Result<Option<DVec4>, Fault> {
        let Some(given) = self.fields[key].fields.get(name) else { return Ok(None) };
        if self.are_rotations() {
            return Err(Fault::new(format!("a rotation has no `{name}`"), "Key node.euler instead, or use \"squad\"."));
        }
        Ok(Some(to_value(given, Some(self.value_type), &format!("`{name}` of key {}", key + 1))?.lanes()))
    }

    pub(crate) fn spherical(&self, way: Way) -> BuiltSpline {
        if !self.are_rotations() {
            return Err(Fault::new(
                format!("it is for rotations, and these keys are {}s", self.value_type.name()),
                "Use \"linear\" or \"catmull_rom\".",
            ));
        }
        let rotations: Vec<_> = self.values.iter().copied().map(DQuat::from_vec4).collect();
        Ok(Box::new(Spherical::new(way, &self.times, &rotations, self.closed)))
    }

    /// With no `wanted` type, the first key decides.
    pub(crate) fn new(given: &[Args], wanted: Option<ValueType>, closed: bool) -> Result<Self, Fault> {
        let Some(first) = given.first() else {
            return Err(Fault::new("there are no keys", "Give at least one, as in { { 0, value }, { 1, value } }."));
        };
        let value_type = to_value(&first.get::<Arg>("value"), wanted, "the value of key 1")?.value_type();
        let mut keys =
            Self { times: Vec::new(), values: Vec::new(), eases: Vec::new(), fields: given.into(), value_type, closed };
        for (key, number) in given.iter().zip(1usize..) {
            let time: f64 = key.get("time");
            if let Some(&before) = keys.times.last().filter(|&&before| time < before + 1e-8) {
                return Err(out_of_order(number, time, before));
            }
            let mut value =
                to_value(&key.get("value"), Some(value_type), &format!("the value of key {number}"))?.lanes();
            if value_type == ValueType::Rotation && keys.values.last().is_some_and(|last| last.dot(value) < 0.0) {
                value = -value;
            }
            keys.times.push(time);
            keys.values.push(value);
            keys.eases.push(key.get("ease"));
        }
        Ok(keys)
    }
}

fn out_of_order(number: usize, time: f64, before: f64) -> Fault {
    if time < before {
        let message =
            format!("keys are out of order: key {number} is at {time} s, before key {} at {before} s", number - 1);
        return Fault::new(message, "List the keys from earliest to latest.");
    }
    Fault::new(
        format!("keys {} and {number} are at the same time, {time} s", number - 1),
        "Remove one. For a jump, use the \"step\" curve, or put the keys a frame apart.",
    )
}
