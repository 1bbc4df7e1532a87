//! Correspondence between two shapes, and warps between two images.

pub mod shape;
