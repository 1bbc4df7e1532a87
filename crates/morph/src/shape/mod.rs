//! Gives two surfaces one topology, so that one can become the other through a morph target.

mod correspondence;
mod error;
mod topology;

pub use error::{Flaw, ShapeError, Side};
