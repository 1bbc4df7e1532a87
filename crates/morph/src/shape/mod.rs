//! Gives two surfaces one topology, so that one can become the other through a morph target.

mod collapsible;
mod correspondence;
mod error;
mod sheets;
mod sphere;
mod topology;

pub use error::{Flaw, ShapeError, Side};
