//! Warps and morphs of images, on plain pixel buffers.
//!
//! Every method gives a field: for each pixel of a frame, the position in a source that it shows. One filter then reads
//! the source there. Positions are in pixels from the top left corner, so the first pixel's centre is at (0.5, 0.5).

#[doc(hidden)]
pub mod codec;
mod field;
mod fit;
mod guides;
mod lattice;
mod lines;
mod mesh;
mod morph;
mod picture;
mod pyramid;
mod sheet;
#[cfg(test)]
mod tests;

pub use guides::{GuideError, Guides, Method};
pub use morph::{Moment, Morph};
pub use picture::Picture;
pub use sheet::SheetLayout;
