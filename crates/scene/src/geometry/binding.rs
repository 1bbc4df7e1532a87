//! Making a skin from the distances between vertices and bones.

use std::collections::{BTreeSet, HashMap};

use glam::{DAffine3, DVec3};
use rigbake_math::invert;

use crate::geometry::modelling::move_vertices;
use crate::geometry::weighting::{Weights, set_weights};
use crate::{Influences, Node, NodeId, Scene, Skin, Surface};

/// The space round a joint's bones that it carries, in world units at rest.
#[derive(Clone, Copy, Debug, Default)]
pub struct Envelope {
    /// Of full weight. By default, the mean distance of the vertices that are nearest to the joint's bones.
    pub radius: Option<f64>,
    /// The further distance over which the weight fades to nothing. By default, the radius.
    pub falloff: Option<f64>,
}

/// Why a mesh cannot be bound.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum BindError {
    /// The node has no vertices.
    #[error("the node {0:?} has no vertices")]
    NoVertices(String),
    /// glTF cannot store this number of joints.
    #[error("a skin needs from 1 to 65536 joints, not {0}")]
    JointCount(usize),
    /// A joint is listed twice.
    #[error("the joint {0:?} is listed twice")]
    Repeated(String),
    /// A rest transform has no inverse that glTF can store.
    #[error("the scale of {0:?} at rest is zero, or too extreme to undo")]
    Flat(String),
}

impl Scene {
    /// Gives a node's mesh a new skin, and leaves it where it is at rest. `envelopes` has one for each joint; with
    /// none, each vertex follows its nearest bone. Joints with no common root are given one.
    pub fn bind(&mut self, node: usize, joints: &[usize], envelopes: Option<&[Envelope]>) -> Result<(), BindError> {
        let no_vertices = || BindError::NoVertices(self.node_label(node));
        let mesh = self.nodes[node].mesh.map(|mesh| &self.meshes[mesh]).filter(|mesh| mesh.vertex_count() > 0);
        let mut mesh = mesh.ok_or_else(no_vertices)?.clone();
        let old_skin = self.nodes[node].skin.iter().flat_map(|&it| self.skins[it].matrices(|it| self.rest_world(it)));
        let old_skin: Vec<_> = old_skin.collect();
        let mesh_to_world = old_skin.iter().copied().find(|it| invert(it).is_some()).unwrap_or(self.rest_world(node));
        let world_to_mesh = invert(&mesh_to_world).ok_or_else(|| BindError::Flat(self.node_label(node)))?;
        let joint_nodes: Vec<_> = joints.iter().copied().map(NodeId::new).collect();
        let inverse_binds = self.inverse_binds(&joint_nodes, mesh_to_world)?;

        // An earlier skin may hold the mesh in another pose than the one it was modelled in.
        let posed: Vec<_> = old_skin.iter().map(|matrix| world_to_mesh * *matrix).collect();
        if posed.iter().any(|matrix| !matrix.abs_diff_eq(DAffine3::IDENTITY, 1e-7)) {
            let posed: Vec<_> = posed.iter().map(DAffine3::as_affine3a).collect();
            for primitive in &mut mesh.primitives {
                let Some(influences) = Influences::of(primitive) else { continue };
                move_vertices(primitive, |vertex| Influences::blend(influences.get(vertex), &posed).as_daffine3());
            }
        }

        let surface = Surface::weld(&mesh);
        let points: Vec<_> = surface.points.iter().map(|it| mesh_to_world.transform_point3(it.as_dvec3())).collect();
        let weights = weigh(&points, &self.bones(&joint_nodes), envelopes);
        let mut vertices = surface.point_of.iter().map(|&point| weights[point as usize]);
        for primitive in mesh.primitives.iter_mut().filter(|primitive| !primitive.positions().is_empty()) {
            let count = primitive.positions().len();
            set_weights(primitive, vertices.by_ref().take(count));
        }
        if let Some(own) = self.own_mesh(node) {
            self.meshes[own] = mesh;
        }
        let skin = Skin {
            name: self.nodes[node].name.clone(),
            joints: joints.into(),
            inverse_binds: Some(inverse_binds.into()),
        };
        self.nodes[node].skin = Some(self.skins.len());
        self.skins.push(skin);
        self.give_common_root(&joint_nodes);
        Ok(())
    }

    /// Engines ignore the transform of a skinned mesh's node, so `mesh_to_world` goes into these.
    fn inverse_binds(&self, joints: &[NodeId], mesh_to_world: DAffine3) -> Result<Vec<f32>, BindError> {
        if !(1..=65_536).contains(&joints.len()) {
            return Err(BindError::JointCount(joints.len()));
        }
        let (mut seen, mut numbers) = (BTreeSet::new(), Vec::new());
        for &joint in joints {
            if !seen.insert(joint) {
                return Err(BindError::Repeated(self.node_label(joint.index())));
            }
            let matrix = invert(&self.rest_world(joint.index())).map(|inverse| (inverse * mesh_to_world).as_affine3a());
            let matrix =
                matrix.filter(|it| it.is_finite()).ok_or_else(|| BindError::Flat(self.node_label(joint.index())))?;
            numbers.extend(glam::Mat4::from(matrix).to_cols_array());
        }
        Ok(numbers)
    }

    fn bones(&self, joints: &[NodeId]) -> Vec<Bones> {
        let index_of: HashMap<_, _> = joints.iter().copied().zip(0_usize..).collect();
        let bare = |&joint: &NodeId| Bones {
            start: self.rest_world(joint.index()).translation,
            ends: Vec::new(),
            depth: self.lineage(joint.index()).count(),
        };
        let mut bones: Vec<_> = joints.iter().map(bare).collect();
        for (index, &joint) in joints.iter().enumerate() {
            if let Some(&parent) =
                self.lineage(joint.index()).skip(1).find_map(|above| index_of.get(&NodeId::new(above)))
            {
                let end = bones[index].start;
                bones[parent].ends.push(end);
            }
        }
        bones
    }

    fn give_common_root(&mut self, joints: &[NodeId]) {
        let roots: BTreeSet<_> = joints.iter().filter_map(|&joint| self.lineage(joint.index()).last()).collect();
        if roots.len() > 1 {
            let common = self.nodes.len();
            roots.into_iter().for_each(|root| self.nodes[root].parent = Some(common));
            self.nodes.push(Node { name: Some("Skeleton".into()), ..Node::default() });
        }
    }
}

/// The lines from one joint to its child joints, in the world. With no children, it is a point.
struct Bones {
    start: DVec3,
    ends: Vec<DVec3>,
    depth: usize,
}

impl Bones {
    fn distance(&self, point: DVec3) -> f64 {
        let to_bone = |&end: &DVec3| {
            let along = (point - self.start).dot(end - self.start) / self.start.distance_squared(end);
            // The very end, so that the child's distance ties with this one exactly.
            point.distance(if along >= 1.0 { end } else { self.start + (end - self.start) * along.max(0.0) })
        };
        self.ends.iter().map(to_bone).fold(point.distance(self.start), f64::min)
    }
}

fn weigh(points: &[DVec3], bones: &[Bones], envelopes: Option<&[Envelope]>) -> Vec<Weights> {
    // A tie goes to the deeper joint, so that the last of a chain carries what lies beyond it.
    let nearest = points.iter().map(|&point| {
        let distances = bones.iter().map(|bones| bones.distance(point)).enumerate();
        distances.min_by(|a, b| a.1.total_cmp(&b.1).then(bones[b.0].depth.cmp(&bones[a.0].depth))).unwrap_or_default()
    });
    let nearest: Vec<_> = nearest.collect();
    let mut totals = vec![(0.0, 0.0_f64); bones.len()];
    for &(joint, distance) in &nearest {
        totals[joint] = (totals[joint].0 + distance, totals[joint].1 + 1.0);
    }
    let reaches = envelopes.unwrap_or_default().iter().zip(totals).map(|(envelope, (sum, count))| {
        let radius = envelope.radius.unwrap_or(sum / count.max(1.0));
        (radius, envelope.falloff.unwrap_or(radius))
    });
    let reaches: Vec<_> = reaches.collect();
    let weights = points.iter().zip(nearest).map(|(&point, (nearest, _))| {
        let strengths = bones.iter().zip(&reaches).map(|(bones, (radius, falloff))| {
            let outside = bones.distance(point) - radius;
            let inward = if outside <= 0.0 { 1.0 } else { (1.0 - outside / falloff).max(0.0) };
            inward * inward * (3.0 - 2.0 * inward)
        });
        let weights = Weights::strongest((0..).zip(strengths));
        if weights.is_empty() { Weights::strongest([(nearest as u32, 1.0)]) } else { weights }
    });
    weights.collect()
}
