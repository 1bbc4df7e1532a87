//! Rotations: their representations, and the ways between two of them.

mod aim;
mod arc;
mod euler;
mod matrix;

pub use aim::aim;
pub use arc::{angle_between, arc, signed_angle, slerp};
pub use euler::EulerOrder;
pub use matrix::from_columns;
