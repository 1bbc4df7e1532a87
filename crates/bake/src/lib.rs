//! Turns a rig into plain glTF animation, plays that back, and reports the distance between the two.

mod bake;
mod context;
mod control;
mod crossings;
mod engines;
mod gauge;
mod keys;
mod morph;
mod padding;
mod report;
mod settings;
mod skin;
mod warnings;

pub use bake::{Baked, bake};
pub use control::Control;
pub use engines::Engine;
pub use report::{ClipReport, MeshReport, Report, Worst};
pub use settings::{Settings, Tolerance};
