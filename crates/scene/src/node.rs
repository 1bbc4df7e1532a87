//! Scene nodes.

use rigbake_math::Trs;

/// A transform in the hierarchy, and what is attached to it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Node {
    /// Need not be unique.
    pub name: Option<String>,
    /// `None` for a root.
    pub parent: Option<usize>,
    /// The transform into the parent's space when nothing is animated. The rotation is unit.
    pub rest: Trs,
    /// Several nodes may share one mesh.
    pub mesh: Option<usize>,
    /// With a skin, the joints place the mesh and this node's own transform is ignored.
    pub skin: Option<usize>,
    /// Looks along the node's −z.
    pub camera: Option<usize>,
    /// Shines along the node's −z.
    pub light: Option<usize>,
    /// Rest morph weights, when they differ from the mesh's own.
    pub weights: Option<Vec<f32>>,
    /// Whether engines draw its mesh many times, by EXT_mesh_gpu_instancing.
    pub has_instances: bool,
    /// For the rig's use only; see [`Scene::export_indices`](crate::Scene::export_indices).
    pub is_locator: bool,
}
