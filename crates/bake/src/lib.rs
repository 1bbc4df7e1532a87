//! Turns a rig into plain glTF animation, plays that back, and reports the distance between the two.
//!
//! The folders are layers, each using only those before it: `engines`, `measure`, `rounding`, `sampling`, `keys`,
//! `meshes`, and then `structure`, `forecast` and `warnings`. `bake.rs` runs them in that order.

mod bake;
mod channels;
mod context;
mod control;
mod engines;
mod failure;
mod forecast;
mod keys;
mod layers;
mod measure;
mod memory;
mod meshes;
mod refusal;
mod report;
mod rounding;
mod sampling;
mod scene_size;
mod settings;
mod structure;
mod warnings;
mod wording;

pub use bake::{Baked, bake};
pub use control::Control;
pub use engines::Engine;
#[doc(hidden)]
pub use report::MeshPiece;
pub use report::{ClipReport, EngineReport, MeshInEngine, MeshReport, Report, Worst};
pub use settings::{Settings, Tolerance, ToleranceAt};
