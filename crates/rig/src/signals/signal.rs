//! Constants, properties, curves and drivers behind one type.

use std::sync::Arc;

use glam::{DQuat, DVec3};

use super::{Arg, Callback, to_value};
use crate::{Curve, Fault, Pose, Property, Slot, Value, ValueType};

/// Anything that gives a value in each frame.
#[derive(Clone)]
pub struct Signal(Form);

#[derive(Clone)]
enum Form {
    Constant(Value),
    Time,
    Property(Property),
    Curve(Arc<Curve>),
    /// The type is `None` until the signal is used where one is wanted.
    Driver(Arc<Driver>, Option<ValueType>),
    Clamped(Arc<Signal>, f64, f64),
}

struct Driver {
    inputs: Vec<Signal>,
    function: Arc<dyn Callback>,
    /// The calls that one evaluation makes, which bounds both its time and its recursion.
    calls: usize,
}

const MOST_NESTED_CALLS: usize = 500;

impl From<Value> for Signal {
    fn from(value: Value) -> Self {
        Self(Form::Constant(value))
    }
}

impl From<Property> for Signal {
    fn from(property: Property) -> Self {
        Self(Form::Property(property))
    }
}

impl From<Arc<Curve>> for Signal {
    fn from(curve: Arc<Curve>) -> Self {
        Self(Form::Curve(curve))
    }
}

impl Signal {
    /// The time in the clip, in seconds.
    pub const TIME: Self = Self(Form::Time);

    /// A function of other signals.
    pub fn driver(inputs: Vec<Signal>, function: Arc<dyn Callback>) -> Result<Self, Fault> {
        let calls = 1 + inputs
            .iter()
            .map(|input| if let Form::Driver(inner, _) = &input.0 { inner.calls } else { 0 })
            .sum::<usize>();
        if calls > MOST_NESTED_CALLS {
            return Err(Fault::limit(
                format!("this driver is built from more than {MOST_NESTED_CALLS} others"),
                "Drive an avar with the inner drivers, and give the avar as the input.",
            ));
        }
        Ok(Self(Form::Driver(Arc::new(Driver { inputs, function, calls }), None)))
    }

    /// The nodes that it reads.
    #[doc(hidden)]
    pub fn nodes(&self) -> Vec<usize> {
        let mut slots = Vec::new();
        self.reads(&mut slots);
        slots.into_iter().filter_map(Slot::node).collect()
    }

    /// A node's world position.
    pub fn world_position(node: usize) -> Self {
        Property::whole(Slot::WorldPosition(node), ValueType::Vector).into()
    }

    /// `None` for a function whose result is not known yet.
    pub fn value_type(&self) -> Option<ValueType> {
        match &self.0 {
            Form::Constant(value) => Some(value.value_type()),
            Form::Time | Form::Clamped(..) => Some(ValueType::Number),
            Form::Property(property) => Some(property.value_type()),
            Form::Curve(curve) => Some(curve.value_type()),
            Form::Driver(_, value_type) => *value_type,
        }
    }

    /// The same signal, held to a type, or `None` when it has another.
    pub(crate) fn expecting(&self, wanted: ValueType) -> Option<Self> {
        match &self.0 {
            Form::Driver(driver, None) => Some(Self(Form::Driver(driver.clone(), Some(wanted)))),
            _ => (self.value_type() == Some(wanted)).then(|| self.clone()),
        }
    }

    /// A number signal that stays within a range.
    pub(crate) fn clamped(self, min: f64, max: f64) -> Self {
        Self(Form::Clamped(Arc::new(self), min, max))
    }

    /// Its value, when that never changes.
    pub fn as_constant(&self) -> Option<Value> {
        if let Form::Constant(value) = self.0 { Some(value) } else { None }
    }

    /// The property that it is, if it is one.
    pub fn as_property(&self) -> Option<Property> {
        if let Form::Property(property) = self.0 { Some(property) } else { None }
    }

    /// The curve that it is, if it is one.
    pub fn as_curve(&self) -> Option<&Arc<Curve>> {
        if let Form::Curve(curve) = &self.0 { Some(curve) } else { None }
    }

    /// Adds the slots that must be evaluated first.
    pub(crate) fn reads(&self, slots: &mut Vec<Slot>) {
        match &self.0 {
            Form::Property(property) => slots.push(property.slot),
            Form::Driver(driver, _) => driver.inputs.iter().for_each(|input| input.reads(slots)),
            Form::Clamped(inner, ..) => inner.reads(slots),
            Form::Constant(_) | Form::Time | Form::Curve(_) => {}
        }
    }

    /// Hands the key times of each curve in it to `add`, until that gives `None`.
    pub(crate) fn key_times(&self, add: &mut dyn FnMut(&[f64]) -> Option<()>) -> Option<()> {
        match &self.0 {
            Form::Curve(curve) => add(curve.key_times()),
            Form::Driver(driver, _) => driver.inputs.iter().try_for_each(|input| input.key_times(add)),
            Form::Clamped(inner, ..) => inner.key_times(add),
            Form::Constant(_) | Form::Time | Form::Property(_) => Some(()),
        }
    }

    /// Whether it reads the time itself, and not just through a property.
    pub(crate) fn is_timed(&self) -> bool {
        match &self.0 {
            Form::Time | Form::Curve(_) => true,
            Form::Driver(driver, _) => driver.inputs.iter().any(Self::is_timed),
            Form::Clamped(inner, ..) => inner.is_timed(),
            Form::Constant(_) | Form::Property(_) => false,
        }
    }

    /// Its value in a pose. `time` differs from the pose's own inside a clip that repeats as another's base.
    pub(crate) fn at(&self, pose: &Pose, time: f64) -> Result<Value, Fault> {
        Ok(match &self.0 {
            Form::Constant(value) => *value,
            Form::Time => Value::Number(time),
            Form::Property(property) => pose.property(property),
            Form::Curve(curve) => curve.at(time)?,
            Form::Clamped(inner, min, max) => Value::Number(inner.at(pose, time)?.lanes().x.clamp(*min, *max)),
            Form::Driver(driver, value_type) => {
                let inputs = driver.inputs.iter().map(|input| input.at(pose, time).map(Arg::Value));
                let result = driver.function.call(&inputs.collect::<Result<Vec<_>, _>>()?)?;
                if matches!(result, Arg::Nil) {
                    let wanted = value_type.map_or("value", ValueType::name);
                    let fault = Fault::new(
                        format!("the function must give a {wanted}, but it gave nil"),
                        "Check that every way through it ends in `return`.",
                    );
                    return Err(fault.at(&driver.function.origin()));
                }
                to_value(&result, *value_type, "the function's result")
                    .map_err(|fault| fault.at(&driver.function.origin()))?
            }
        })
    }

    /// Its value in a pose.
    pub fn value(&self, pose: &Pose) -> Result<Value, Fault> {
        self.at(pose, pose.time())
    }

    /// The value of a signal that was declared as a number.
    pub fn number(&self, pose: &Pose) -> Result<f64, Fault> {
        Ok(self.value(pose)?.lanes().x)
    }

    /// The value of a signal that was declared as a vector or a point.
    pub fn vector(&self, pose: &Pose) -> Result<DVec3, Fault> {
        Ok(self.value(pose)?.lanes().truncate())
    }

    /// The value of a signal that was declared as a rotation.
    pub fn rotation(&self, pose: &Pose) -> Result<DQuat, Fault> {
        Ok(DQuat::from_vec4(self.value(pose)?.lanes()))
    }
}
