//! Where a point or a ray meets a node's mesh, in world space.

mod collider;
mod placed;

pub(crate) use collider::Collider;
