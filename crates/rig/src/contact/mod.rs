//! Where a point or a ray meets a collider, in world space.

mod colliders;
mod contacts;
mod escape;
mod mesh_collider;
mod posed_mesh;
mod solid;
mod solids;

pub use colliders::Colliders;
pub(crate) use contacts::{ColliderSource, Contacts};
pub(crate) use mesh_collider::{DeformedMesh, MeshCollider};
pub use posed_mesh::Contact;
pub(crate) use solid::Solid;
pub use solids::Solids;
