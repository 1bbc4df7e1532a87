use std::sync::Arc;

use glam::DVec4;

use crate::params::{Arg, Args, Param, Type, to_value};
use crate::{Ease, Fault, ValueType};

/// Keys that have been checked: at least one, with times that rise.
pub(crate) struct Keys {
    pub(crate) times: Vec<f64>,
    /// Neighbouring rotations are in one hemisphere.
    pub(crate) values: Vec<DVec4>,
    pub(crate) eases: Vec<Option<Arc<Ease>>>,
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
        Type::list(Type::Record(fields, 2))
    }

    /// With no `wanted` type, the first key decides.
    pub(crate) fn new(given: &[Args], wanted: Option<ValueType>, closed: bool) -> Result<Self, Fault> {
        let Some(first) = given.first() else {
            return Err(Fault::new("there are no keys", "Give at least one, as in { { 0, value }, { 1, value } }."));
        };
        let value_type = to_value(&first.get::<Arg>("value"), wanted, "the value of key 1")?.value_type();
        let mut keys = Self { times: Vec::new(), values: Vec::new(), eases: Vec::new(), value_type, closed };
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
