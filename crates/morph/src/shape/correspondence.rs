//! The common triangulation of two surfaces, which each method produces.

use glam::DVec3;

/// One set of triangles that lies on both surfaces. Each method makes one from two welded `Surface`s.
pub(crate) struct Correspondence {
    /// Where each point is on the source, and on the target.
    pub(crate) points: Vec<[DVec3; 2]>,
    pub(crate) faces: Vec<Face>,
}

pub(crate) struct Face {
    /// Anticlockwise from outside, at both ends.
    pub(crate) corners: [u32; 3],
    /// The triangle of the source, and of the target, that it lies within, where the method knows that.
    /// Its texture coordinates, normals and material come from there; otherwise from the nearest.
    pub(crate) within: [Option<u32>; 2],
}
