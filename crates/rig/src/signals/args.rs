//! A table of arguments, and the Rust types that they can be taken as.

use std::any::Any;
use std::collections::BTreeMap;
use std::sync::Arc;

use glam::{DQuat, DVec3, DVec4};

use super::{Arg, Callback, Object};
use crate::{Fault, Pose, Property, Signal, Slot, Value};

/// A Lua table. After [`check`](super::check), every argument is a field.
#[derive(Clone, Default)]
pub struct Args {
    /// At 1, 2, 3 and so on.
    pub items: Vec<Arg>,
    /// By name.
    pub fields: BTreeMap<String, Arg>,
}

impl Args {
    /// A checked argument. Ask for an `Option` of one that is optional, and a `usize` for a node.
    ///
    /// # Panics
    /// When `T` does not suit the declaration. That is a mistake in Rigbake, which no script can cause.
    #[track_caller]
    pub fn get<T: FromArg>(&self, name: &str) -> T {
        let Some(found) = T::from_arg(self.fields.get(name).unwrap_or(&Arg::Nil)) else {
            panic!("`{name}` is not declared as {}", std::any::type_name::<T>())
        };
        found
    }

    /// A checked argument, if it was given and is a `T`. For a parameter that takes one of several types.
    pub fn try_get<T: FromArg>(&self, name: &str) -> Option<T> {
        T::from_arg(self.fields.get(name)?)
    }

    /// Just the fields with these names.
    pub(crate) fn only(&self, names: &[String]) -> Self {
        let fields = self.fields.iter().filter(|(name, _)| names.contains(name));
        Self { items: Vec::new(), fields: fields.map(|(name, field)| (name.clone(), field.clone())).collect() }
    }

    /// The same table with each signal replaced by its value in a pose.
    pub(crate) fn evaluate(&self, pose: &Pose) -> Result<Self, Fault> {
        let evaluate = |arg: &Arg| match arg {
            Arg::Signal(signal) => signal.value(pose).map(Arg::Value),
            Arg::Table(table) => table.evaluate(pose).map(Arg::Table),
            other => Ok(other.clone()),
        };
        Ok(Self {
            items: self.items.iter().map(evaluate).collect::<Result<_, _>>()?,
            fields: self
                .fields
                .iter()
                .map(|(name, field)| Ok((name.clone(), evaluate(field)?)))
                .collect::<Result<_, Fault>>()?,
        })
    }

    pub(crate) fn reads(&self, slots: &mut Vec<Slot>) {
        self.items.iter().chain(self.fields.values()).for_each(|arg| arg.reads(slots));
    }

    /// The signals at any depth, those of objects included.
    pub(crate) fn signals(&self) -> Vec<Signal> {
        let each = self.items.iter().chain(self.fields.values()).flat_map(|arg| match arg {
            Arg::Signal(signal) => vec![signal.clone()],
            Arg::Table(table) => table.signals(),
            Arg::Object(object) => object.signals().into(),
            _ => Vec::new(),
        });
        each.collect()
    }

    pub(crate) fn is_timed(&self) -> bool {
        self.items.iter().chain(self.fields.values()).any(Arg::is_timed)
    }
}

/// What a checked argument can be taken as.
pub trait FromArg: Sized {
    /// `None` when the argument is something else.
    fn from_arg(arg: &Arg) -> Option<Self>;
}

macro_rules! from_arg {
    ($($target:ty { $($pattern:pat => $result:expr),* })*) => {$(
        impl FromArg for $target {
            fn from_arg(arg: &Arg) -> Option<Self> {
                match arg {
                    $($pattern => $result.into(),)*
                    _ => None,
                }
            }
        }
    )*};
}

from_arg! {
    bool { Arg::Bool(flag) => *flag }
    String { Arg::Text(text) => text.clone() }
    Value { Arg::Value(value) => *value }
    f64 { Arg::Value(Value::Number(number)) => *number }
    usize { Arg::Value(Value::Number(number)) => *number as usize, Arg::Node(node) | Arg::Member(node) => *node }
    DVec3 { Arg::Value(Value::Vector(vector)) => *vector }
    DQuat { Arg::Value(Value::Rotation(rotation)) => *rotation }
    DVec4 { Arg::Value(Value::Color(color)) => *color }
    Args { Arg::Table(table) => table.clone() }
    Signal { Arg::Signal(signal) => signal.clone() }
    Property { Arg::Signal(signal) => signal.as_property() }
    Arc<dyn Callback> { Arg::Function(function) => function.clone() }
}

impl FromArg for Arg {
    fn from_arg(arg: &Arg) -> Option<Self> {
        Some(arg.clone())
    }
}

impl<T: FromArg> FromArg for Option<T> {
    fn from_arg(arg: &Arg) -> Option<Self> {
        if matches!(arg, Arg::Nil) { Some(None) } else { T::from_arg(arg).map(Some) }
    }
}

impl<T: FromArg> FromArg for Vec<T> {
    fn from_arg(arg: &Arg) -> Option<Self> {
        let Arg::Table(table) = arg else { return None };
        table.items.iter().map(T::from_arg).collect()
    }
}

impl<T: FromArg, const N: usize> FromArg for [T; N] {
    fn from_arg(arg: &Arg) -> Option<Self> {
        Vec::from_arg(arg)?.try_into().ok()
    }
}

impl<T: Object> FromArg for Arc<T> {
    fn from_arg(arg: &Arg) -> Option<Self> {
        let Arg::Object(object) = arg else { return None };
        (object.clone() as Arc<dyn Any + Send + Sync>).downcast().ok()
    }
}
