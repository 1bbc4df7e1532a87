//! Curves, eases, orientations and solvers. Nothing here knows of scenes, files or Lua.
//!
//! Angles are in radians unless a name says otherwise.

pub mod curve;
mod display;
pub mod ease;
pub mod ik;
pub mod integral;
pub mod lattice;
pub mod orientation;
pub mod oscillator;
pub mod path;
mod random;
mod rbf;
pub mod smoothing;
mod transform;
pub mod warp;
mod wide;

#[doc(hidden)]
pub use display::round_for_display;
#[doc(hidden)]
pub use random::SplitMix64;
pub use rbf::PoseSpace;
pub use transform::{Trs, invert};
pub use wide::{unit_or_zero, wide};

#[cfg(test)]
mod testing;
