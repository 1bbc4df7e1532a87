//! The scene, its bounds, and queries on its rest pose.

use glam::{DAffine3, DVec3};

use crate::{Camera, Clip, Hierarchy, Image, Light, Material, Mesh, Node, Posture, Skin, Vertices};

/// Everything in a model that Rigbake reads or changes. What came from a file keeps its index; new things follow.
#[derive(Clone, Debug, Default, PartialEq)]
#[allow(missing_docs, reason = "the names are glTF's")]
pub struct Scene {
    pub nodes: Vec<Node>,
    pub meshes: Vec<Mesh>,
    pub skins: Vec<Skin>,
    pub clips: Vec<Clip>,
    pub cameras: Vec<Camera>,
    pub lights: Vec<Light>,
    pub materials: Vec<Material>,
    pub images: Vec<Image>,
}

/// A box along the axes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs, reason = "the names say it all")]
pub struct Bounds {
    pub min: DVec3,
    pub max: DVec3,
}

impl Bounds {
    /// The least box that holds the points, or `None` when there are none.
    pub fn of(points: impl IntoIterator<Item = DVec3>) -> Option<Self> {
        let boxes = points.into_iter().map(|point| Self { min: point, max: point });
        boxes.reduce(|a, b| Self { min: a.min.min(b.min), max: a.max.max(b.max) })
    }

    /// From corner to corner.
    pub fn diagonal(&self) -> f64 {
        self.min.distance(self.max)
    }

    /// The middle.
    pub fn center(&self) -> DVec3 {
        self.min.midpoint(self.max)
    }
}

impl Scene {
    /// The node's name, or its index after `#` when it has none.
    pub fn node_label(&self, node: usize) -> String {
        self.nodes[node].name.clone().filter(|name| !name.is_empty()).unwrap_or_else(|| format!("#{node}"))
    }

    /// A node, then its parent, and so on up to its root.
    pub fn lineage(&self, node: usize) -> impl Iterator<Item = usize> + Clone {
        std::iter::successors(Some(node), |&node| self.nodes[node].parent)
    }

    /// From a node's space to the world, at rest.
    pub fn rest_world(&self, node: usize) -> DAffine3 {
        self.lineage(node).fold(DAffine3::IDENTITY, |below, node| self.nodes[node].rest.to_affine() * below)
    }

    /// The morph weights of a node's mesh, at rest.
    pub fn rest_weights(&self, node: usize) -> &[f32] {
        let node = &self.nodes[node];
        node.weights.as_deref().or(node.mesh.map(|mesh| &*self.meshes[mesh].weights)).unwrap_or_default()
    }

    /// Each node's index in a written file. A locator has none, unless something that is written hangs from it.
    pub fn export_indices(&self) -> Vec<Option<usize>> {
        let mut kept = vec![false; self.nodes.len()];
        let joints = self.skins.iter().flat_map(|skin| skin.joints.iter().copied());
        for needed in (0..self.nodes.len()).filter(|&node| !self.nodes[node].is_locator).chain(joints) {
            for node in self.lineage(needed) {
                if std::mem::replace(&mut kept[node], true) {
                    break;
                }
            }
        }
        let mut next = 0..;
        kept.into_iter().map(|kept| if kept { next.next() } else { None }).collect()
    }

    /// The box around all vertices at rest or, in a scene with none, around the written nodes.
    pub fn rest_bounds(&self) -> Option<Bounds> {
        let posture = Posture::at_rest(self, &Hierarchy::new(&self.nodes));
        let mut vertices = Vertices::default();
        let mut corners = Vec::new();
        for node in 0..self.nodes.len() {
            posture.vertices(self, node, &mut vertices);
            let bounds = Bounds::of(vertices.positions.iter().map(|position| position.as_dvec3()));
            corners.extend(bounds.into_iter().flat_map(|bounds| [bounds.min, bounds.max]));
        }
        Bounds::of(corners).filter(|bounds| bounds.diagonal() > 0.0).or_else(|| {
            let written = posture.worlds.iter().zip(self.export_indices()).filter(|(_, index)| index.is_some());
            Bounds::of(written.map(|(world, _)| world.translation))
        })
    }

    /// The size that a relative tolerance is a fraction of. A scene with no extent counts as 1.
    pub fn rest_diagonal(&self) -> f64 {
        self.rest_bounds().map(|bounds| bounds.diagonal()).filter(|diagonal| *diagonal > 0.0).unwrap_or(1.0)
    }
}
