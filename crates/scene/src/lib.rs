//! Plain scene data, its playback by the rules of glTF, and mesh geometry.
//!
//! Things refer to one another by index. Bulk arrays are shared through `Arc`, so a scene is cheap to clone, and a
//! writer can tell by address which arrays it has seen before.

mod camera;
mod channel;
mod clip;
mod geometry;
#[doc(hidden)]
pub mod grids;
mod hierarchy;
mod ids;
mod light;
pub mod limits;
mod material;
mod mesh;
mod node;
mod playback;
mod scene;
mod sharing;
mod skin;
mod skinning;
mod targets;

pub use camera::{Camera, Projection};
pub use channel::{Channel, Interpolation, Target};
pub use clip::Clip;
pub use geometry::{BindError, Envelope, MeshGraph, Surface, SurfacePoint, TooLarge, shapes};
#[doc(hidden)]
pub use geometry::{Capsule, principal_axis};
pub use hierarchy::Hierarchy;
#[doc(hidden)]
pub use ids::{MeshId, NodeId};
pub use light::{Light, LightKind};
pub use material::{AlphaMode, Image, Material, TextureUse};
pub use mesh::{Attribute, Attributes, Mesh, Mode, Primitive};
pub use node::Node;
pub use playback::{Posture, Vertices};
pub use scene::{Bounds, Scene};
pub use skin::{Influences, Skin};
pub use skinning::Skinning;

/// The earlier name of [`MeshGraph`].
#[deprecated(note = "renamed to `MeshGraph`")]
pub type Terrain = MeshGraph;
/// The earlier name of [`SurfacePoint`].
#[deprecated(note = "renamed to `SurfacePoint`")]
pub type Spot = SurfacePoint;
