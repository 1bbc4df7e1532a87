//! Built kinds on their nodes: each constraint with its weight, and each mesh's way through its morph targets, its
//! deformers, its skin, and then the deformers after the skin.

mod after_skin;
mod builder;
mod carrier;
mod coarseness;
mod constraint;
mod deformer;
mod dual_quaternion;
mod mesh;
mod rest;
mod shading;

pub(crate) use builder::Meshes;
pub(crate) use constraint::StackedConstraint;
pub use mesh::{Activity, Deformation, MeshStack};
