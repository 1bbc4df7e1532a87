//! The traits that a kind of constraint, deformer or simulation implements. The built-in kinds use the same ones.
//!
//! Declare a kind with [`Kind::new_constraint`](crate::Kind::new_constraint) or
//! [`Kind::new_deformer`](crate::Kind::new_deformer), and add it to a [`Registry`](crate::Registry).

pub use crate::contact::{Colliders, Contact, Solids};
#[doc(hidden)]
pub use crate::signals::Inputs;
pub use crate::traits::constraint::{Constraint, Dynamic, Site as ConstraintSite, Solver};
pub use crate::traits::deformer::{Deformer, Frame as DeformerFrame, Site as DeformerSite};
#[doc(hidden)]
pub use crate::traits::{Memory, constraint::Limb};
pub use crate::traits::{Simulated, Start, TimeStep};
