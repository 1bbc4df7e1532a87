//! A compiled rig, and what can be asked of it.

mod lattice_lines;
mod lint;
mod paths;
mod recording;
mod relax;
mod rig;

pub use rig::{Rig, RigClip};
