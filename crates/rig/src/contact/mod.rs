//! Where a point or a ray meets a node's mesh, in world space.

mod collider;
mod escape;
mod obstacles;
mod placed;

pub(crate) use collider::Collider;
pub(crate) use escape::escape;
pub(crate) use obstacles::{Obstacles, Solid};
