//! Gives two surfaces one topology, so that one can become the other through a morph target.

mod correspondence;
mod error;

pub use error::{Flaw, ShapeError, Side};
