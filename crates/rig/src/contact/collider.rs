use std::sync::{Arc, Mutex, PoisonError};

use glam::Affine3A;
use rigbake_scene::{Scene, Skinning, Surface, Vertices};

use super::placed::Placed;
use crate::{Fault, Pose, Slot};

/// A node's triangles as its morph targets, skin and transform place them. Its deformers are not applied.
pub(crate) struct Collider {
    node: usize,
    mesh: usize,
    skinning: Skinning,
    /// Of vertices, which a morph target or the skin may part even where they meet at rest.
    triangles: Vec<[u32; 3]>,
    /// For each vertex, its welded point.
    point_of: Vec<u32>,
    /// So that a mesh that stands still is sorted into a tree only once.
    latest: Mutex<Option<(Stance, Arc<Placed>)>>,
}

/// All that decides where the triangles are.
#[derive(PartialEq)]
struct Stance {
    matrices: Vec<Affine3A>,
    weights: Vec<f64>,
}

impl Collider {
    /// Fails unless the node has triangles.
    pub(crate) fn new(scene: &Scene, node: usize) -> Result<Self, Fault> {
        let fault = |lack| {
            let message = format!("{:?} has no {lack}", scene.node_label(node));
            Fault::new(message, "Give a node with a mesh of triangles; `rigbake inspect` lists the meshes.")
        };
        let mesh = scene.nodes[node].mesh.ok_or_else(|| fault("mesh"))?;
        let surface = Surface::weld(&scene.meshes[mesh]);
        if surface.triangles.is_empty() {
            return Err(fault("triangles"));
        }
        let (skinning, triangles) = (Skinning::new(scene, node), scene.meshes[mesh].triangles());
        Ok(Self { node, mesh, skinning, triangles, point_of: surface.point_of, latest: Mutex::default() })
    }

    /// Adds the slots that must be evaluated before [`at`](Self::at).
    pub(crate) fn reads(&self, scene: &Scene, slots: &mut Vec<Slot>) {
        let joints = scene.nodes[self.node].skin.iter().flat_map(|&skin| scene.skins[skin].joints.iter().copied());
        slots.extend(joints.chain([self.node]).map(Slot::WorldPosition));
        slots.extend((0..scene.meshes[self.mesh].weights.len()).map(|target| Slot::Morph(self.node, target)));
    }

    /// The triangles in a pose in which the node, its joints and its morph weights are final.
    pub(crate) fn at(&self, pose: &Pose) -> Arc<Placed> {
        let matrices = self.skinning.matrices(pose.scene(), |node| pose.world(node));
        let stance = Stance { matrices, weights: pose.weights(self.node).to_vec() };
        let latest = || self.latest.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, placed)) = latest().as_ref().filter(|(known, _)| *known == stance) {
            return placed.clone();
        }
        let placed = Arc::new(self.place(pose.scene(), &stance));
        *latest() = Some((stance, placed.clone()));
        placed
    }

    fn place(&self, scene: &Scene, Stance { matrices, weights }: &Stance) -> Placed {
        let mut vertices = Vertices::default();
        vertices.morph(&scene.meshes[self.mesh], weights);
        self.skinning.apply(matrices, &mut vertices);
        Placed::new(self.triangles.iter().map(|&[a, b, c]| {
            // A mirror reverses the winding, but the front stays the front.
            let is_mirrored = self.skinning.matrix(a as usize, matrices).matrix3.determinant() < 0.0;
            let corners = if is_mirrored { [a, c, b] } else { [a, b, c] }.map(|vertex| vertex as usize);
            (corners.map(|vertex| vertices.positions[vertex].as_dvec3()), corners.map(|vertex| self.point_of[vertex]))
        }))
    }
}
