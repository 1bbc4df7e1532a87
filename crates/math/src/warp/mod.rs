//! Warps of space. Each adds a change to its points, so a point that it does not move keeps its value.

mod bend;
mod grid;
mod noise;
mod polyline;
mod rings;
mod span;
mod squash;
mod taper;
mod trig;
mod twist;
mod wave;

pub use bend::bend;
pub use grid::Grid;
pub use noise::noise;
pub use polyline::Polyline;
pub use rings::rings;
pub use span::{Profile, Span};
pub use squash::squash;
pub use taper::taper;
pub use twist::twist;
pub use wave::wave;

#[cfg(test)]
mod tests;
