//! A mesh's way through its stack: morph targets, deformers, the skin, then the deformers after the skin.

mod coarseness;
mod dual_quaternion;
mod rest;
mod shading;
mod stack;

pub use stack::{Deformation, MeshStack};
