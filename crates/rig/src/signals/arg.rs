//! One value that passes between a script and a kind.

use std::any::Any;
use std::fmt;
use std::sync::Arc;

use glam::{DQuat, DVec3};

use super::Args;
use crate::{Fault, Origin, Signal, Slot, Value};

/// A value from a script, or for one.
#[derive(Clone, Default)]
#[allow(missing_docs, reason = "the names are Lua's")]
pub enum Arg {
    #[default]
    Nil,
    Bool(bool),
    Text(String),
    Value(Value),
    Table(Args),
    Function(Arc<dyn Callback>),
    Signal(Signal),
    /// A node whose world transform will be read, so it is evaluated first.
    Node(usize),
    /// A node that is only named, such as the root of a chain. See [`Type::Member`](super::Type::Member).
    Member(usize),
    Object(Arc<dyn Object>),
}

/// A function that a script wrote.
pub trait Callback: Any + Send + Sync {
    /// Its first result.
    fn call(&self, arguments: &[Arg]) -> Result<Arg, Fault>;
    /// Where it is defined.
    fn origin(&self) -> Option<Origin>;

    /// Its first result, and the arguments at the indices `read_back` as it left them. It may keep state in an argument
    /// that was retained.
    #[doc(hidden)]
    fn call_in_place(&self, arguments: &[Arg], read_back: &[usize]) -> Result<(Arg, Vec<Arg>), Fault> {
        Ok((self.call(arguments)?, read_back.iter().map(|&index| arguments[index].clone()).collect()))
    }

    /// Its first result, left in the script's own form, for the script's functions to be given and to change.
    #[doc(hidden)]
    fn call_retained(&self, arguments: &[Arg]) -> Result<Arg, Fault> {
        self.call(arguments)
    }

    /// A table in the script's own form, so that it is converted only once. A constant one cannot be changed.
    #[doc(hidden)]
    fn retain(&self, table: Arg, _is_constant: bool) -> Result<Arg, Fault> {
        Ok(table)
    }
}

/// A thing that a script holds and passes on, such as a shape or an ease.
pub trait Object: Any + Send + Sync {
    /// Its class in the Lua interface, such as `"Shape"`.
    fn class(&self) -> &'static str;
    /// The signals that whatever uses it will read.
    fn signals(&self) -> &[Signal] {
        &[]
    }
}

/// Geometry that belongs to no scene.
pub struct Shape(pub rigbake_scene::Mesh);

impl Object for Shape {
    fn class(&self) -> &'static str {
        "Shape"
    }
}

impl Arg {
    /// Wraps an object.
    pub fn object(object: impl Object) -> Self {
        Self::Object(Arc::new(object))
    }

    /// A table with these items.
    pub fn list<T: Into<Arg>>(items: impl IntoIterator<Item = T>) -> Self {
        Self::Table(Args { items: items.into_iter().map(Into::into).collect(), ..Args::default() })
    }

    /// A table with these fields.
    pub fn record<'a>(fields: impl IntoIterator<Item = (&'a str, Arg)>) -> Self {
        let fields = fields.into_iter().map(|(name, field)| (name.to_owned(), field)).collect();
        Self::Table(Args { fields, ..Args::default() })
    }

    /// Adds the slots that must be evaluated before whatever is given this.
    pub(crate) fn reads(&self, slots: &mut Vec<Slot>) {
        match self {
            Self::Signal(signal) => signal.reads(slots),
            Self::Node(node) => slots.push(Slot::WorldPosition(*node)),
            Self::Table(table) => table.reads(slots),
            Self::Object(object) => object.signals().iter().for_each(|signal| signal.reads(slots)),
            _ => {}
        }
    }

    pub(crate) fn is_timed(&self) -> bool {
        match self {
            Self::Signal(signal) => signal.is_timed(),
            Self::Table(table) => table.is_timed(),
            Self::Object(object) => object.signals().iter().any(Signal::is_timed),
            _ => false,
        }
    }
}

impl fmt::Display for Arg {
    /// Plain data as a script would write it, and anything else by what it is.
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Nil => write!(formatter, "nil"),
            Self::Bool(flag) => write!(formatter, "{flag}"),
            Self::Text(text) => write!(formatter, "{:?}", text.chars().take(80).collect::<String>()),
            Self::Value(value) => write!(formatter, "{value}"),
            Self::Table(table) if table.fields.is_empty() && table.items.is_empty() => write!(formatter, "{{}}"),
            Self::Table(table) if table.fields.is_empty() && table.items.len() <= 4 => {
                write!(formatter, "{{ {} }}", table.items.iter().map(Self::to_string).collect::<Vec<_>>().join(", "))
            }
            Self::Table(_) => write!(formatter, "a table"),
            Self::Function(_) => write!(formatter, "a function"),
            Self::Signal(signal) => match signal.value_type() {
                Some(value_type) => write!(formatter, "a {} signal", value_type.name()),
                None => write!(formatter, "a driver"),
            },
            Self::Node(_) | Self::Member(_) => write!(formatter, "a node"),
            Self::Object(object) => write!(formatter, "{}", with_article(object.class())),
        }
    }
}

pub(crate) fn with_article(class: &str) -> String {
    format!("{} {}", if class.starts_with(['A', 'E', 'I', 'O']) { "an" } else { "a" }, class.to_lowercase())
}

macro_rules! into_arg {
    ($($source:ty => $convert:expr,)*) => {$(
        impl From<$source> for Arg {
            fn from(source: $source) -> Self {
                $convert(source)
            }
        }
    )*};
}

into_arg! {
    () => |()| Arg::Nil,
    bool => Arg::Bool,
    String => Arg::Text,
    &str => |text: &str| Arg::Text(text.into()),
    Value => Arg::Value,
    f64 => |number| Arg::Value(Value::Number(number)),
    i32 => |number| Arg::from(f64::from(number)),
    usize => |number| Arg::from(number as f64),
    DVec3 => |vector| Arg::Value(Value::Vector(vector)),
    DQuat => |rotation| Arg::Value(Value::Rotation(rotation)),
    Signal => Arg::Signal,
    crate::Property => |property: crate::Property| Arg::Signal(property.into()),
}

impl<T: Into<Arg>> From<Option<T>> for Arg {
    fn from(source: Option<T>) -> Self {
        source.map_or(Self::Nil, Into::into)
    }
}
