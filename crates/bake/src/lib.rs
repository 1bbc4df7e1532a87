//! Turns a rig into plain glTF animation, plays that back, and reports the distance between the two.

mod bake;
mod context;
mod control;
mod crossings;
mod engines;
mod forecast;
mod gauge;
mod keys;
mod morph;
mod padding;
mod report;
mod sampling;
mod settings;
mod skin;
mod structure;
mod warnings;

pub use bake::{Baked, bake};
pub use control::Control;
pub use engines::Engine;
pub use report::{ClipReport, EngineReport, MeshInEngine, MeshReport, Report, Worst};
pub use settings::{Settings, Tolerance, ToleranceAt};
