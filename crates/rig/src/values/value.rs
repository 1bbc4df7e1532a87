//! Numbers, vectors, rotations and colours.

use glam::{DQuat, DVec3, DVec4};

/// What a signal gives at one moment.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs, reason = "the names say it all")]
pub enum Value {
    Number(f64),
    Vector(DVec3),
    /// Unit.
    Rotation(DQuat),
    /// Linear RGB and alpha.
    Color(DVec4),
}

/// Which sort of [`Value`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the names say it all")]
pub enum ValueType {
    Number,
    Vector,
    Rotation,
    Color,
}

impl ValueType {
    /// The word for it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Number => "number",
            Self::Vector => "vector",
            Self::Rotation => "rotation",
            Self::Color => "colour",
        }
    }

    /// How many of the four lanes it uses.
    pub fn width(self) -> usize {
        match self {
            Self::Number => 1,
            Self::Vector => 3,
            Self::Rotation | Self::Color => 4,
        }
    }

    /// The value of this type that the lanes hold.
    #[inline]
    pub fn from_lanes(self, lanes: DVec4) -> Value {
        match self {
            Self::Number => Value::Number(lanes.x),
            Self::Vector => Value::Vector(lanes.truncate()),
            Self::Rotation => Value::Rotation(DQuat::from_vec4(lanes.normalize_or(DVec4::W))),
            Self::Color => Value::Color(lanes),
        }
    }
}

impl Value {
    /// Past this a number is surely a mistake, and its square no longer fits single precision.
    pub const LARGEST: f64 = 1e15;

    /// Which sort it is.
    pub fn value_type(&self) -> ValueType {
        match self {
            Self::Number(_) => ValueType::Number,
            Self::Vector(_) => ValueType::Vector,
            Self::Rotation(_) => ValueType::Rotation,
            Self::Color(_) => ValueType::Color,
        }
    }

    /// Its numbers, padded with zeros.
    #[inline]
    pub fn lanes(&self) -> DVec4 {
        match *self {
            Self::Number(number) => DVec4::new(number, 0.0, 0.0, 0.0),
            Self::Vector(vector) => vector.extend(0.0),
            Self::Rotation(rotation) => rotation.into(),
            Self::Color(color) => color,
        }
    }

    /// Whether every number in it is finite and of a sane size.
    pub fn is_sound(&self) -> bool {
        are_sound(self.lanes())
    }
}

/// Whether four numbers are all finite and of a sane size.
pub(crate) fn are_sound(lanes: DVec4) -> bool {
    lanes.abs().cmple(DVec4::splat(Value::LARGEST)).all()
}

impl std::fmt::Display for Value {
    /// As a script would write it.
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        let short =
            |lane: f64| if lane.abs() > Self::LARGEST { format!("{lane:e}") } else { (lane as f32 + 0.0).to_string() };
        let lanes = self.lanes().to_array().map(short)[..self.value_type().width()].join(", ");
        match self {
            Self::Number(_) => write!(formatter, "{lanes}"),
            Self::Vector(_) => write!(formatter, "{{ {lanes} }}"),
            Self::Rotation(_) => write!(formatter, "rig.quat({lanes})"),
            Self::Color(_) => write!(formatter, "rig.color({lanes})"),
        }
    }
}
