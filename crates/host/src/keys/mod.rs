//! The keys that the window saves and `scene:load_keys` reads. docs/posing.md gives the format.

mod apply;
mod names;
mod read;
mod write;

use std::collections::BTreeMap;
use std::fmt;

use glam::{DQuat, DVec3, DVec4, EulerRot};
use rigbake_rig::{Value, ValueType};
use serde::Deserialize;

pub(crate) use self::apply::LoadedKeys;
pub use self::names::KeyNames;

/// The newest format that this release reads, and the one that it writes.
const FORMAT: u64 = 1;
/// Times are stored to the microsecond, so those that are closer than this are one time.
pub const SAME_TIME: f64 = 2e-6;

/// All that a key file holds. It goes by names, so it outlives changes to the script and the model.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct KeyFile {
    /// By name.
    pub clips: BTreeMap<String, KeyedClip>,
}

/// The keys of one clip.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct KeyedClip {
    /// For a clip that the window made.
    pub new: Option<NewClip>,
    /// Each has at least one key, in order of time.
    pub tracks: BTreeMap<KeyTarget, Vec<Key>>,
}

/// The options of `scene:add_clip` that the window offers.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct NewClip {
    /// Seconds.
    pub duration: f64,
    /// Frames in a second.
    pub fps: f64,
    /// Whether its end should run into its start.
    #[serde(default, rename = "loop")]
    pub looping: bool,
    /// The clip that it starts from.
    #[serde(default)]
    pub base: Option<String>,
}

impl Default for NewClip {
    fn default() -> Self {
        Self { duration: 2.0, fps: 30.0, looping: false, base: None }
    }
}

/// What a track moves.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum KeyTarget {
    /// Controls have names of their own, which a joint may have too.
    Control(String, Part),
    /// By name or, where that is not enough, by path or index.
    Node(String, Part),
    /// By name.
    Avar(String),
    /// A lattice's name, and the indices of a point from 1.
    Point(String, [usize; 3]),
}

/// A part of a node's transform.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "lowercase")]
#[allow(missing_docs, reason = "the names say it all")]
pub enum Part {
    Position,
    Rotation,
    Scale,
}

impl Part {
    /// As a script and the file call it.
    pub fn name(self) -> &'static str {
        ["position", "rotation", "scale"][self as usize]
    }
}

impl fmt::Display for KeyTarget {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Control(name, _) => write!(formatter, "the control {name:?}"),
            Self::Node(name, _) => write!(formatter, "the node {name:?}"),
            Self::Avar(name) => write!(formatter, "the avar {name:?}"),
            Self::Point(name, [i, j, k]) => write!(formatter, "point ({i}, {j}, {k}) of the lattice {name:?}"),
        }
    }
}

/// A value at a time.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Key {
    /// Seconds.
    pub time: f64,
    /// A rotation is three angles in degrees, as in `node.euler`.
    pub numbers: Vec<f64>,
    /// Shapes the way to the next key.
    pub ease: String,
}

impl Key {
    /// It is rounded as the file stores it, so that the window shows what will be baked.
    pub fn new(time: f64, numbers: &[f64], ease: String) -> Self {
        let largest = numbers.iter().fold(1e-9_f64, |largest, number| largest.max(number.abs()));
        let decimals = (6 - largest.log10().ceil() as i32).max(0) as usize;
        // Adding 0 turns -0 into 0.
        let round = |number: f64, decimals: usize| format!("{number:.decimals$}").parse().unwrap_or(number) + 0.0;
        Self { time: round(time, 6), numbers: numbers.iter().map(|&number| round(number, decimals)).collect(), ease }
    }

    /// The numbers that stand for a value.
    pub fn numbers_of(value: Value) -> Vec<f64> {
        match value {
            Value::Rotation(turn) => DVec3::from(turn.to_euler(EulerRot::XYZEx)).map(f64::to_degrees).to_array().into(),
            _ => value.lanes().to_array()[..value.value_type().width()].into(),
        }
    }

    /// The value that some numbers stand for, if there are as many as that type has.
    pub fn value_of(numbers: &[f64], value_type: ValueType) -> Option<Value> {
        match (value_type, numbers) {
            (ValueType::Number, &[number]) => Some(Value::Number(number)),
            (ValueType::Vector, &[x, y, z]) => Some(Value::Vector(DVec3::new(x, y, z))),
            (ValueType::Rotation, &[x, y, z]) => Some(Value::Rotation(DQuat::from_euler(
                EulerRot::XYZEx,
                x.to_radians(),
                y.to_radians(),
                z.to_radians(),
            ))),
            (ValueType::Color, &[r, g, b, a]) => Some(Value::Color(DVec4::new(r, g, b, a))),
            _ => None,
        }
    }
}
