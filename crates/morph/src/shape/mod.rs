//! Gives two surfaces one topology, so that one can become the other through a morph target.

mod assembly;
mod axial;
mod collapsible;
mod correspondence;
mod error;
#[cfg(test)]
mod fixtures;
mod kernel;
mod matching;
mod method;
mod radial;
mod sheets;
mod sphere;
mod split;
#[cfg(test)]
mod tests;
mod topology;
mod tube;

pub use error::{Flaw, ShapeError, Side};
pub use method::{Method, morph};
