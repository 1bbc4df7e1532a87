//! A mesh that other things touch, posed on demand.

use std::sync::Arc;

use rigbake_scene::{MeshId, NodeId, Scene, Skinning, Surface, Vertices};

use super::posed_mesh::PosedMesh;
use crate::cache::Cache;
use crate::params::{Param, Type};
use crate::signals::{CacheKey, Inputs};
use crate::{Fault, Pose, Slot};

/// A mesh's deformers, as far as a collider needs them.
pub(crate) trait DeformedMesh: Send + Sync {
    /// What the deformers read.
    fn inputs(&self) -> Inputs;

    /// In the world.
    fn vertices(&self, pose: &Pose) -> Result<Vertices, Fault>;
}

/// A node's triangles, wherever its morph targets, deformers, skin and transform put them.
pub(crate) struct MeshCollider {
    node: NodeId,
    mesh: MeshId,
    skinning: Skinning,
    /// If it has deformers, and they count.
    stack: Option<Arc<dyn DeformedMesh>>,
    /// All that decides where the triangles are.
    pub(crate) inputs: Inputs,
    /// Of vertices, which a morph target or the skin may part even where they meet at rest.
    triangles: Vec<[u32; 3]>,
    /// For each vertex, its welded point.
    point_of: Vec<u32>,
    /// So that a mesh that stands still is sorted into a tree only once.
    cache: Cache<CacheKey, PosedMesh>,
}

impl MeshCollider {
    pub(crate) fn deformed_param() -> Param {
        let doc = "Whether that mesh's deformers count, as its morph targets and skin always do. True by default.";
        Param::new("deformed", Type::Bool, doc).optional()
    }

    /// Fails unless the node has triangles.
    pub(crate) fn new(scene: &Scene, id: NodeId, stack: Option<Arc<dyn DeformedMesh>>) -> Result<Self, Fault> {
        let node = id.index();
        let fault = |lack| {
            let message = format!("{:?} has no {lack}", scene.node_label(node));
            Fault::new(message, "Give a node with a mesh of triangles; `rigbake inspect` lists the meshes.")
        };
        let mesh = scene.nodes[node].mesh.ok_or_else(|| fault("mesh"))?;
        let surface = Surface::weld(&scene.meshes[mesh]);
        if surface.triangles.is_empty() {
            return Err(fault("triangles"));
        }
        let mut inputs = Inputs::default();
        let joints = scene.nodes[node].skin.iter().flat_map(|&skin| scene.skins[skin].joints.iter().copied());
        inputs.slots.extend(joints.chain([node]).map(Slot::WorldPosition));
        inputs.slots.extend((0..scene.meshes[mesh].weights.len()).map(|target| Slot::Morph(node, target)));
        stack.iter().for_each(|stack| inputs.add(&stack.inputs()));
        let (skinning, triangles) = (Skinning::new(scene, node), scene.meshes[mesh].triangles());
        let (point_of, cache) = (surface.point_of, Cache::default());
        Ok(Self { node: id, mesh: MeshId::new(mesh), skinning, stack, inputs, triangles, point_of, cache })
    }

    /// The part of its inputs that is for its deformers.
    pub(crate) fn deformer_reads(&self) -> impl Iterator<Item = Slot> {
        self.stack.iter().flat_map(|stack| stack.inputs().slots)
    }

    /// The triangles in a pose in which its inputs are final.
    pub(crate) fn at(&self, pose: &Pose) -> Result<Arc<PosedMesh>, Fault> {
        self.cache.get_or_make(self.inputs.cache_key(pose), |_| self.posed(pose))
    }

    fn posed(&self, pose: &Pose) -> Result<PosedMesh, Fault> {
        let matrices = self.skinning.matrices(pose.scene(), |node| pose.world(node));
        let mut vertices = Vertices::default();
        if let Some(stack) = &self.stack {
            vertices = stack.vertices(pose)?;
        } else {
            vertices.morph(&pose.scene().meshes[self.mesh], pose.weights(self.node.index()));
            self.skinning.apply(&matrices, &mut vertices);
        }
        let Vertices { positions, .. } = vertices;
        Ok(PosedMesh::new(self.triangles.iter().map(|&[a, b, c]| {
            // A mirror reverses the winding, but the front stays the front.
            let is_mirrored = self.skinning.matrix(a as usize, &matrices).matrix3.determinant() < 0.0;
            let corners = if is_mirrored { [a, c, b] } else { [a, b, c] }.map(|vertex| vertex as usize);
            (corners.map(|vertex| positions[vertex].as_dvec3()), corners.map(|vertex| self.point_of[vertex]))
        })))
    }
}
