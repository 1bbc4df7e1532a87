//! The built-in kinds, one to a file, and those that wrap a script's functions.

mod cloth;
mod constraints;
mod curves;
mod deformers;
mod dynamics;
mod eases;
mod scripted;

pub use cloth::Cloth;
pub use curves::Path;
pub use scripted::{MeshCall, MeshFunction, PointFunction, Stepping, Topology};

use crate::Registry;

impl Default for Registry {
    /// The built-in kinds.
    fn default() -> Self {
        Self::of([constraints::kinds(), deformers::kinds(), curves::kinds(), eases::kinds()].into_iter().flatten())
    }
}
