//! Curves, eases, orientations and solvers. Nothing here knows of scenes, files or Lua.
//!
//! Angles are in radians unless a name says otherwise.

pub mod curve;
pub mod ease;
pub mod ik;
pub mod integral;
pub mod lattice;
pub mod orientation;
pub mod oscillator;
pub mod path;
pub mod smoothing;
mod transform;
pub mod warp;
mod wide;

pub use transform::{Trs, invert};
pub use wide::{unit_or_zero, wide};

#[cfg(test)]
mod testing;
