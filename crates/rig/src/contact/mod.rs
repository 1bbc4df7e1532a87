//! Where a point or a ray meets a node's mesh, in world space.

mod collider;
mod contacts;
mod escape;
mod obstacles;
mod posed_mesh;

pub(crate) use collider::{Collider, DeformedMesh};
pub(crate) use contacts::{ColliderSource, Contacts};
pub(crate) use escape::escape;
pub(crate) use obstacles::{Obstacles, Solid};
