//! What can be keyed, driven or read.

use crate::ValueType;

/// Something that has a value in every frame. The first number is a node, except for a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Slot {
    /// An entry of [`Blueprint::variables`](crate::Blueprint::variables).
    Variable(usize),
    /// Local, before constraints.
    Position(usize),
    /// Local, before constraints.
    Rotation(usize),
    /// The rotation as angles in degrees, which may run past a full turn.
    Euler(usize),
    /// Local, before constraints.
    Scale(usize),
    /// The weight of one morph target.
    Morph(usize, usize),
    /// After constraints; read only.
    WorldPosition(usize),
    /// After constraints; read only.
    WorldRotation(usize),
    /// In world space, before any constraint; read only.
    AnimatedPosition(usize),
    /// In world space, before any constraint; read only.
    AnimatedRotation(usize),
}

impl Slot {
    /// The node that it belongs to, unless it is a variable.
    pub fn node(self) -> Option<usize> {
        match self {
            Self::Variable(_) => None,
            Self::Position(node)
            | Self::Rotation(node)
            | Self::Euler(node)
            | Self::Scale(node)
            | Self::Morph(node, _) => Some(node),
            Self::WorldPosition(node)
            | Self::WorldRotation(node)
            | Self::AnimatedPosition(node)
            | Self::AnimatedRotation(node) => Some(node),
        }
    }
}

/// A slot or one component of it, as a script sees it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Property {
    /// Where the value lives.
    pub slot: Slot,
    /// The type of the whole slot.
    pub slot_type: ValueType,
    /// One lane of the slot, or all of it.
    pub component: Option<usize>,
    /// What the script sees for a stored 1, as with an angle that glTF keeps in radians.
    pub unit: f64,
}

impl Property {
    /// All of a slot.
    pub fn whole(slot: Slot, slot_type: ValueType) -> Self {
        Self { slot, slot_type, component: None, unit: 1.0 }
    }

    /// The type that a script reads and writes.
    pub fn value_type(&self) -> ValueType {
        if self.component.is_some() { ValueType::Number } else { self.slot_type }
    }

    /// Whether it can be keyed or driven.
    pub fn is_writable(&self) -> bool {
        !matches!(
            self.slot,
            Slot::WorldPosition(_) | Slot::WorldRotation(_) | Slot::AnimatedPosition(_) | Slot::AnimatedRotation(_)
        )
    }
}
