//! Correspondence between two shapes, and warps between two images.

pub mod image;
pub mod shape;
