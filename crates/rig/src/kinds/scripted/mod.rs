//! Kinds whose work is done by a script's functions.

mod constraint;
mod curve;
mod deformer;
mod ease;
mod params;
mod state;
mod stepping;
mod world_pose;

pub use deformer::{MeshCall, MeshFunction, PointFunction, Topology};
pub use stepping::Stepping;
