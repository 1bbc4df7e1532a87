//! Makes and edits meshes: shapes, welding, subdivision, skin binding, and routes over a surface.
//!
//! It builds on the scene data and playback in the folder above, which use nothing from here.

mod binding;
mod capsule;
mod modelling;
mod routes;
pub mod shapes;
mod subdivision;
mod surface;
mod weighting;

pub use binding::{BindError, Envelope};
pub use capsule::{Capsule, principal_axis};
pub use routes::{MeshGraph, SurfacePoint};
pub use subdivision::TooLarge;
pub use surface::Surface;
