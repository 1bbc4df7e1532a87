//! Rotations: their representations, and the ways between two of them.

mod aim;
mod arc;
mod euler;
mod matrix;
mod mean;
mod swing_twist;
mod under;

pub use aim::aim;
pub(crate) use arc::signed_angle;
pub use arc::{angle_between, arc, arc_about, slerp, slerp_keys};
pub use euler::EulerOrder;
pub use matrix::from_columns;
pub use mean::weighted_mean;
pub use swing_twist::{swing_twist, twist_angle};
pub use under::rotation_under;
