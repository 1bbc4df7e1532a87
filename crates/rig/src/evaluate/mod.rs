//! A compiled rig, and what can be asked of it.

mod collider_shapes;
mod contacts;
mod extraction;
mod lattice_lines;
mod lint;
mod paths;
mod recording;
mod relax;
mod rig;
mod survey;
mod watch;

pub use collider_shapes::ColliderShape;
pub use rig::{Rig, RigClip};
pub use watch::{ConstraintWatch, Flaw, FlawKind};
