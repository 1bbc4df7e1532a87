//! The types that describe an accessor, for both reading and writing.

use std::sync::Arc;

use rigbake_scene::Mode;
use serde_json::Value;

use crate::json::Json;
use crate::json::patch::set;

/// The stored type of one number, by its glTF code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Component {
    I8 = 5120,
    U8 = 5121,
    I16 = 5122,
    U16 = 5123,
    U32 = 5125,
    F32 = 5126,
}

impl Component {
    pub(crate) fn from_code(code: usize) -> Option<Self> {
        [Self::I8, Self::U8, Self::I16, Self::U16, Self::U32, Self::F32].into_iter().find(|it| *it as usize == code)
    }

    pub(crate) fn size(self) -> usize {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 => 2,
            Self::U32 | Self::F32 => 4,
        }
    }

    pub(crate) fn is_unsigned(self) -> bool {
        matches!(self, Self::U8 | Self::U16 | Self::U32)
    }

    /// The integer that stands for a skin weight of 1, in the types that weights may be stored as.
    pub(crate) fn weight_steps(self) -> Option<f32> {
        match self {
            Self::U8 => Some(255.0),
            Self::U16 => Some(65_535.0),
            _ => None,
        }
    }

    /// Maps stored integers to 0..1, or to −1..1 if they are signed.
    pub(crate) fn normalize(self, values: &mut [f32]) {
        let largest = match self {
            Self::I8 => 127.0,
            Self::U8 => 255.0,
            Self::I16 => 32_767.0,
            Self::U16 => 65_535.0,
            Self::U32 => u32::MAX as f32,
            Self::F32 => return,
        };
        values.iter_mut().for_each(|value| *value = (*value / largest).max(-1.0));
    }
}

/// Each accessor type's name, rows and columns.
pub(crate) const SHAPES: [(&str, usize, usize); 7] =
    [("SCALAR", 1, 1), ("VEC2", 2, 1), ("VEC3", 3, 1), ("VEC4", 4, 1), ("MAT2", 2, 2), ("MAT3", 3, 3), ("MAT4", 4, 4)];

/// Bytes within a buffer view.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Span {
    pub(crate) view: usize,
    pub(crate) offset: usize,
    pub(crate) length: usize,
}

/// An accessor's dense values, sparse indices and sparse values.
pub(crate) type Spans = [Option<Span>; 3];

/// What a vertex attribute means.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Semantic {
    Position,
    Normal,
    Tangent,
    TexCoord,
    Color,
    Joints,
    Weights,
    Custom,
}

impl Semantic {
    pub(crate) fn of(name: &str) -> Self {
        match name.split_once('_').map_or((name, false), |(stem, _)| (stem, true)) {
            ("POSITION", false) => Self::Position,
            ("NORMAL", false) => Self::Normal,
            ("TANGENT", false) => Self::Tangent,
            ("TEXCOORD", true) => Self::TexCoord,
            ("COLOR", true) => Self::Color,
            ("JOINTS", true) => Self::Joints,
            ("WEIGHTS", true) => Self::Weights,
            _ => Self::Custom,
        }
    }
}

/// Whether an attribute's accessor has a type that core glTF does not allow.
pub(crate) fn is_quantized(semantic: Semantic, accessor: &Value) -> bool {
    match (semantic, accessor["componentType"].unsigned().ok().and_then(Component::from_code)) {
        (_, None | Some(Component::F32)) => false,
        (Semantic::Position | Semantic::Normal | Semantic::Tangent, _) => true,
        (Semantic::TexCoord, Some(component)) => !component.is_unsigned() || accessor["normalized"] != true,
        _ => false,
    }
}

/// What an array is for. Each use has rules of its own, so an accessor is shared only within one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Usage {
    Indices,
    /// The indices of a triangle list, when each triangle may start at any of its corners.
    Triangles,
    Vertex(Semantic),
    /// What a morph target adds.
    Offset(Semantic),
    InverseBinds,
    Times,
    Rotations,
    /// Keys of a node's morph weights.
    Weights,
    /// Keys of a property that is true or false.
    Flags,
    /// Any other keys.
    Keys,
}

impl Usage {
    pub(crate) fn is_animation(self) -> bool {
        matches!(self, Self::Times | Self::Rotations | Self::Weights | Self::Flags | Self::Keys)
    }

    pub(crate) fn allows_width(self, width: usize) -> bool {
        use Semantic::{Color, Joints, Normal, Position, Tangent, TexCoord, Weights};
        match self {
            Self::Indices | Self::Triangles | Self::Times | Self::Flags => width == 1,
            Self::InverseBinds => width == 16,
            Self::Rotations | Self::Vertex(Tangent) => width == 4,
            Self::Vertex(semantic) | Self::Offset(semantic) => match semantic {
                Position | Normal | Tangent => width == 3,
                TexCoord => width == 2,
                Color => width == 3 || width == 4,
                Joints | Weights => width == 4,
                Semantic::Custom => true,
            },
            Self::Weights | Self::Keys => true,
        }
    }
}

/// An accessor's decoded numbers.
#[derive(Clone, Debug)]
pub(crate) enum Array {
    Floats(Arc<[f32]>),
    Indices(Arc<[u32]>),
}

impl Array {
    pub(crate) fn bits(&self) -> &[u32] {
        match self {
            Self::Floats(values) => bytemuck::cast_slice(values),
            Self::Indices(values) => values,
        }
    }
}

/// An array of the scene, and the accessor that it was decoded from. The writer recognises an unchanged array by its
/// address, which holding the array here keeps from being reused.
#[derive(Clone, Debug)]
pub(crate) struct SourceArray {
    pub(crate) array: Array,
    pub(crate) usage: Usage,
    pub(crate) width: usize,
    pub(crate) accessor: usize,
}

/// The primitive modes, indexed by their glTF codes.
pub(crate) const MODES: [Mode; 7] = [
    Mode::Points,
    Mode::Lines,
    Mode::LineLoop,
    Mode::LineStrip,
    Mode::Triangles,
    Mode::TriangleStrip,
    Mode::TriangleFan,
];

/// The least and the greatest of each component.
pub(crate) fn ranges(values: &[f32], width: usize) -> Vec<(f32, f32)> {
    let mut ranges: Vec<_> = values[..width].iter().map(|&value| (value, value)).collect();
    for item in values.chunks_exact(width) {
        ranges.iter_mut().zip(item).for_each(|((min, max), &value)| (*min, *max) = (min.min(value), max.max(value)));
    }
    ranges
}

pub(crate) fn set_bounds(json: &mut Value, values: &[f32], width: usize) {
    let ranges = ranges(values, width);
    set(json, "min", ranges.iter().map(|(min, _)| shortest(*min)).collect::<Value>());
    set(json, "max", ranges.iter().map(|(_, max)| shortest(*max)).collect::<Value>());
}

/// The fewest digits that give the same number in single precision.
pub(crate) fn shortest(number: f32) -> Value {
    if number as i32 as f32 == number && number.abs() < 1e6 {
        return (number as i32).into();
    }
    number.to_string().parse().ok().filter(|short: &f64| *short as f32 == number).unwrap_or(number.into()).into()
}
