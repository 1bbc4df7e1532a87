//! Parameters and their types, declared as data.

use std::borrow::Cow;

use super::Arg;
use super::arg::with_article;
use crate::{Family, ValueType};

/// One parameter of a kind or a Lua function. Checking, suggestions and the reference all come from this.
#[derive(Clone)]
pub struct Param {
    /// In snake case.
    pub name: Cow<'static, str>,
    /// What it takes.
    pub accepts: Type,
    /// A sentence or two, with the unit and the space.
    pub doc: Cow<'static, str>,
    /// Whether it can be left out.
    pub presence: Presence,
    /// For a number, or each of a list of numbers. A constant outside it is an error; a signal is clamped.
    pub range: Option<(f64, f64)>,
}

/// What happens when a parameter is left out.
#[derive(Clone)]
pub enum Presence {
    /// That is an error.
    Required,
    /// It stays absent.
    Optional,
    /// It is as if the script had written this.
    Default(Arg),
}

impl Param {
    /// A required parameter.
    pub fn new(name: impl Into<Cow<'static, str>>, accepts: Type, doc: impl Into<Cow<'static, str>>) -> Self {
        Self { name: name.into(), accepts, doc: doc.into(), presence: Presence::Required, range: None }
    }

    /// The usual last parameter of a function: a table that may be left out.
    pub fn options(fields: Vec<Param>) -> Self {
        Self::new("options", Type::record(fields), "").or(Arg::record([]))
    }

    /// Gives it a default.
    #[must_use]
    pub fn or(self, default: impl Into<Arg>) -> Self {
        Self { presence: Presence::Default(default.into()), ..self }
    }

    /// Lets it be absent.
    #[must_use]
    pub fn optional(self) -> Self {
        Self { presence: Presence::Optional, ..self }
    }

    /// Bounds it, ends included. Either may be infinite.
    #[must_use]
    pub fn range(self, min: f64, max: f64) -> Self {
        Self { range: Some((min, max)), ..self }
    }

    /// It must be above zero.
    #[must_use]
    pub fn positive(self) -> Self {
        self.range(Self::TINY, f64::INFINITY)
    }

    const TINY: f64 = 1e-12;

    /// Parameters and the fields of any tables among them, each with its path, such as `keys[].ease`.
    pub fn flatten(params: &[Param]) -> Vec<(String, &Param)> {
        fn fields<'a>(accepts: &'a Type, path: &str, rows: &mut Vec<(String, &'a Param)>) {
            match accepts {
                Type::Record(params, _) => {
                    rows.extend(
                        Param::flatten(params).into_iter().map(|(name, param)| (format!("{path}.{name}"), param)),
                    );
                }
                Type::List(item) | Type::Array(item, _) => fields(item, &format!("{path}[]"), rows),
                Type::OneOf(choices) => choices.iter().for_each(|choice| fields(choice, path, rows)),
                _ => {}
            }
        }
        let mut rows = Vec::new();
        for param in params {
            // An options table says nothing that its fields do not.
            if !(param.doc.is_empty() && matches!(param.accepts, Type::Record(..))) {
                rows.push((param.name.to_string(), param));
            }
            fields(&param.accepts, &param.name, &mut rows);
        }
        rows
    }

    /// The range in words.
    pub fn range_text(&self) -> Option<String> {
        self.range.map(|(min, max)| match (min.is_finite(), max.is_finite()) {
            (true, false) if min == Self::TINY => "above 0".into(),
            (true, false) => format!("at least {min}"),
            (false, _) => format!("at most {max}"),
            (true, true) => format!("from {min} to {max}"),
        })
    }
}

/// What a parameter takes. Each variant says what [`Args::get`](super::Args::get) then gives.
#[derive(Clone)]
#[non_exhaustive]
pub enum Type {
    /// Unchecked: an `Arg`.
    Any,
    /// A `bool`.
    Bool,
    /// A `String`.
    Text,
    /// One of these words: a `String`.
    Choice(&'static [&'static str]),
    /// A whole number: an `f64`, or a `usize` when its range has no negatives.
    Integer,
    /// A constant: an `f64`, `DVec3`, `DQuat` or `DVec4`.
    Value(ValueType),
    /// A constant of any type: a `Value`.
    AnyValue,
    /// `"+x"` and the like, or a vector: a unit `DVec3`.
    Axis,
    /// Anything that may vary: a `Signal`. Where a vector is wanted, a node stands for its world position.
    Signal(ValueType),
    /// A signal of any type: a `Signal`.
    AnySignal,
    /// Something that can be keyed or driven: a `Property`.
    Property,
    /// A node whose world transform is read: a `usize`.
    Node,
    /// A node that is named without waiting for its transform, such as the root of a chain: a `usize`.
    Member,
    /// For a script's constraint: an ancestor of its node, which stands for every node from there down.
    Chain,
    /// Planes, spheres, capsules and meshes. The kind's site turns them into `Colliders`.
    Colliders,
    /// The name of an ease, an ease, a curve or a function: an `Arc<Ease>`.
    Ease,
    /// An `Arc<dyn Callback>`.
    Function,
    /// An object of this class: an `Arc` of it.
    Object(&'static str),
    /// The name of a kind: a `String`.
    KindName(Family),
    /// The parameters of a kind, left for [`Registry::configure`](crate::Registry::configure): `Args`.
    KindParams(Family),
    /// Any number of one type: a `Vec`.
    List(Box<Type>),
    /// Exactly this many of one type: an array.
    Array(Box<Type>, usize),
    /// Named fields, of which the first so many may be given by position instead: `Args`.
    Record(Vec<Param>, usize),
    /// The first of these that fits.
    OneOf(Vec<Type>),
}

#[allow(missing_docs, reason = "short names for common types")]
impl Type {
    pub const NUMBER: Self = Self::Value(ValueType::Number);
    pub const VECTOR: Self = Self::Value(ValueType::Vector);
    pub const ROTATION: Self = Self::Value(ValueType::Rotation);
    pub const COLOR: Self = Self::Value(ValueType::Color);
    pub const NUMBER_SIGNAL: Self = Self::Signal(ValueType::Number);
    pub const VECTOR_SIGNAL: Self = Self::Signal(ValueType::Vector);

    pub fn list(item: Type) -> Self {
        Self::List(Box::new(item))
    }

    pub fn array(item: Type, length: usize) -> Self {
        Self::Array(Box::new(item), length)
    }

    pub fn record(fields: Vec<Param>) -> Self {
        Self::Record(fields, 0)
    }
}

impl Type {
    /// In words, to follow "must be".
    pub fn describe(&self) -> String {
        match self {
            Self::Any => "anything".into(),
            Self::Bool => "true or false".into(),
            Self::Text => "a string".into(),
            Self::Choice(words) => words.iter().map(|word| format!("{word:?}")).collect::<Vec<_>>().join(" or "),
            Self::Integer => "a whole number".into(),
            Self::Value(value_type) => format!("a {}", value_type.name()),
            Self::AnyValue => "a number, vector, rotation or colour".into(),
            Self::Axis => "an axis".into(),
            Self::Signal(ValueType::Vector) => "a vector signal or a node".into(),
            Self::Signal(value_type) => format!("a {} signal", value_type.name()),
            Self::AnySignal => "a signal".into(),
            Self::Property => "a property".into(),
            Self::Node | Self::Member | Self::Chain => "a node".into(),
            Self::Colliders => "a list of colliders, as for \"collide\"".into(),
            Self::Ease => "an ease".into(),
            Self::Function => "a function".into(),
            Self::Object(class) => with_article(class),
            Self::KindName(family) => format!("the name of a kind of {}", family.name()),
            Self::KindParams(_) | Self::Record(_, 0) => "a table".into(),
            Self::Record(fields, positional) => {
                format!(
                    "{{ {} }}",
                    fields[..*positional].iter().map(|field| &*field.name).collect::<Vec<_>>().join(", ")
                )
            }
            Self::List(item) => format!("a list, each {}", item.describe()),
            Self::Array(item, length) => format!("a list of {length}, each {}", item.describe()),
            Self::OneOf(choices) => choices.iter().map(Self::describe).collect::<Vec<_>>().join(", or "),
        }
    }

    /// How to write one, as a sentence.
    pub(crate) fn hint(&self) -> String {
        match self {
            Self::Value(ValueType::Vector) => "Write { 1, 2, 3 } or rig.vec3(1, 2, 3).".into(),
            Self::Value(ValueType::Rotation) => {
                "Write rig.euler(0, 90, 0), rig.axis_angle(\"+y\", 90) or rig.quat(x, y, z, w).".into()
            }
            Self::Value(ValueType::Color) => "Write rig.color(\"#ff8800\").".into(),
            Self::Axis => {
                "Write \"+x\", \"-x\", \"+y\", \"-y\", \"+z\" or \"-z\", or a vector that is not zero.".into()
            }
            Self::Signal(ValueType::Vector) => {
                "Give a point such as { 1, 2, 3 }, a node from scene:node(\"name\"), or any signal of vectors.".into()
            }
            Self::Object("Path") => "Make one with rig.path(\"catmull_rom\", points).".into(),
            Self::Object("Shape") => {
                "Make one with rig.shapes or rig.shape, or take a mesh's own with mesh.shape.".into()
            }
            Self::Object("Lattice") => "Make one with scene:add_lattice.".into(),
            Self::Signal(_) | Self::AnySignal => {
                "A signal is a constant, an avar, a property, a curve, a function of time or a rig.driver.".into()
            }
            Self::Property => "Give an avar, or a property such as node.position or node.euler.y.".into(),
            Self::Node | Self::Member | Self::Chain => {
                "Find one with scene:node(\"name\"), or make one with scene:add_locator.".into()
            }
            Self::Ease => "Give a name such as \"sine\", a rig.ease, a curve or a function on 0..1.".into(),
            _ => format!("Give {}.", self.describe()),
        }
    }
}
