//! Linear blend skinning of a node's mesh.

use std::ops::Range;

use glam::{Affine3A, DAffine3};

use crate::{Influences, Scene, Vertices};

/// How a node's mesh gets from its own space to the world: by its joints where it is weighted, else by the node.
#[derive(Clone, Debug, Default)]
pub struct Skinning {
    node: usize,
    /// For each primitive, its vertices among all of the mesh's, and their weights.
    parts: Vec<(Range<usize>, Option<Influences>)>,
}

impl Skinning {
    /// It holds for any scene in which the node has the same vertices and weights.
    pub fn new(scene: &Scene, node: usize) -> Self {
        let mut end = 0;
        let primitives = scene.nodes[node].mesh.iter().flat_map(|&mesh| &scene.meshes[mesh].primitives);
        let parts = primitives.map(|primitive| {
            let start = end;
            end += primitive.positions().len();
            (start..end, scene.nodes[node].skin.and_then(|_| Influences::of(primitive)))
        });
        Self { node, parts: parts.collect() }
    }

    /// From the mesh's space to the world for each joint of the skin, and last for the node itself.
    pub fn matrices(&self, scene: &Scene, world: impl Fn(usize) -> DAffine3 + Copy) -> Vec<Affine3A> {
        let joints = scene.nodes[self.node].skin.iter().flat_map(|&skin| scene.skins[skin].matrices(world));
        joints.chain([world(self.node)]).map(|matrix| matrix.as_affine3a()).collect()
    }

    /// A vertex's joints, as indices into the skin's list, with their weights; none if the node itself carries it.
    pub fn influences(&self, vertex: usize) -> &[(u32, f32)] {
        let (range, influences) = &self.parts[self.parts.partition_point(|(range, _)| range.end <= vertex)];
        influences.as_ref().map_or(&[], |influences| influences.get(vertex - range.start))
    }

    /// One vertex's way to the world, given [`matrices`](Self::matrices).
    pub fn matrix(&self, vertex: usize, matrices: &[Affine3A]) -> Affine3A {
        match self.influences(vertex) {
            [] => matrices[matrices.len() - 1],
            influences => Influences::blend(influences, matrices),
        }
    }

    /// Takes the mesh's vertices to the world, given [`matrices`](Self::matrices).
    pub fn apply(&self, matrices: &[Affine3A], vertices: &mut Vertices) {
        for (range, influences) in &self.parts {
            match influences {
                Some(influences) => {
                    vertices.skin(range.clone(), |vertex| Influences::blend(influences.get(vertex), matrices))
                }
                None => vertices.transform(range.clone(), matrices[matrices.len() - 1]),
            }
        }
    }
}
