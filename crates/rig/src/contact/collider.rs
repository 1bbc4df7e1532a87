use std::sync::Arc;

use rigbake_scene::{Scene, Skinning, Surface, Vertices};

use super::placed::Placed;
use crate::inputs::{Inputs, Stance};
use crate::params::{Param, Type};
use crate::recent::Recent;
use crate::{Deformation, Fault, MeshStack, Pose, Slot};

/// A node's triangles, wherever its morph targets, deformers, skin and transform put them.
pub(crate) struct Collider {
    node: usize,
    mesh: usize,
    skinning: Skinning,
    /// If it has deformers, and they count.
    stack: Option<Arc<MeshStack>>,
    /// All that decides where the triangles are.
    pub(crate) inputs: Inputs,
    /// Of vertices, which a morph target or the skin may part even where they meet at rest.
    triangles: Vec<[u32; 3]>,
    /// For each vertex, its welded point.
    point_of: Vec<u32>,
    /// So that a mesh that stands still is sorted into a tree only once.
    recent: Recent<Stance, Placed>,
}

impl Collider {
    pub(crate) fn deformed_param() -> Param {
        let doc = "Whether that mesh's deformers count, as its morph targets and skin always do. True by default.";
        Param::new("deformed", Type::Bool, doc).optional()
    }

    /// Fails unless the node has triangles.
    pub(crate) fn new(scene: &Scene, node: usize, stack: Option<Arc<MeshStack>>) -> Result<Self, Fault> {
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
        stack.iter().flat_map(|stack| &stack.deformers).for_each(|stacked| inputs.add(&stacked.inputs));
        let (skinning, triangles) = (Skinning::new(scene, node), scene.meshes[mesh].triangles());
        let (point_of, recent) = (surface.point_of, Recent::default());
        Ok(Self { node, mesh, skinning, stack, inputs, triangles, point_of, recent })
    }

    /// The part of its inputs that is for its deformers.
    pub(crate) fn deformer_reads(&self) -> impl Iterator<Item = Slot> {
        self.stack.iter().flat_map(|stack| stack.reads())
    }

    /// The triangles in a pose in which its inputs are final.
    pub(crate) fn at(&self, pose: &Pose) -> Result<Arc<Placed>, Fault> {
        self.recent.get_or_make(self.inputs.stance(pose), |_| self.place(pose))
    }

    fn place(&self, pose: &Pose) -> Result<Placed, Fault> {
        let matrices = self.skinning.matrices(pose.scene(), |node| pose.world(node));
        let mut deformation = Deformation::default();
        if let Some(stack) = &self.stack {
            stack.deform(pose, &mut deformation)?;
        } else {
            deformation.world.morph(&pose.scene().meshes[self.mesh], pose.weights(self.node));
            self.skinning.apply(&matrices, &mut deformation.world);
        }
        let Vertices { positions, .. } = deformation.world;
        Ok(Placed::new(self.triangles.iter().map(|&[a, b, c]| {
            // A mirror reverses the winding, but the front stays the front.
            let is_mirrored = self.skinning.matrix(a as usize, &matrices).matrix3.determinant() < 0.0;
            let corners = if is_mirrored { [a, c, b] } else { [a, b, c] }.map(|vertex| vertex as usize);
            (corners.map(|vertex| positions[vertex].as_dvec3()), corners.map(|vertex| self.point_of[vertex]))
        })))
    }
}
