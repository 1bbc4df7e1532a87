//! Values that belong to no node: avars, lattice points, and the properties of materials, lights and cameras.

use glam::DVec4;

use super::Value;

/// A value that belongs to no node.
#[derive(Clone)]
pub struct Variable {
    /// For lists and messages.
    pub name: String,
    /// What it is for.
    pub role: Role,
    /// Its value where nothing keys or drives it, which also gives its type.
    pub rest: Value,
    /// Each lane is held above this.
    pub min: DVec4,
    /// Each lane is held below this.
    pub max: DVec4,
    /// Whether a value between two that it takes means nothing, so that its keys must hold.
    pub is_stepped: bool,
}

/// What a [`Variable`] is for.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Role {
    /// A control that the script named.
    Avar,
    /// A part of something else in the rig.
    Internal,
    /// The glTF property that the variable's name points to, which has this many numbers.
    Pointer(usize),
}

impl Variable {
    /// One that is not clamped.
    pub fn new(name: String, role: Role, rest: Value) -> Self {
        Self { name, role, rest, min: DVec4::NEG_INFINITY, max: DVec4::INFINITY, is_stepped: false }
    }
}
