//! Free-form deformation. What is blended is how far each control point has moved, so a lattice at rest changes nothing.

mod basis;
mod bezier_box;
mod field;
mod grid;
mod join;
#[cfg(test)]
mod tests;

pub use basis::Basis;
pub use field::{Field, Weights};
pub use grid::{Grid, Volume};
pub use join::{Face, Tie, joined_shift, smooth};
