//! Plays a scene as an engine does: keys, then the hierarchy, then morph targets, then the skin.

use glam::{Affine3A, DAffine3, DQuat, DVec3, Mat3A, Vec3, Vec3A};
use rigbake_math::{Trs, wide};

use crate::{Channel, Hierarchy, Mesh, Scene, Skinning, Target};

/// The state of every node at one moment, by node index.
#[derive(Clone, Debug, Default)]
pub struct Posture {
    /// Into the parent's space.
    pub locals: Vec<Trs>,
    /// Into the world.
    pub worlds: Vec<DAffine3>,
    /// Morph weights; empty for a node with no targets.
    pub weights: Vec<Vec<f64>>,
}

/// The vertices of a mesh, primitive after primitive.
#[derive(Clone, Debug, Default)]
pub struct Vertices {
    /// One for each vertex.
    pub positions: Vec<Vec3>,
    /// One for each vertex: unit, or zero where the primitive has no normals.
    pub normals: Vec<Vec3>,
}

impl Posture {
    /// With nothing animated.
    pub fn at_rest(scene: &Scene, hierarchy: &Hierarchy) -> Self {
        let nodes = 0..scene.nodes.len();
        let mut posture = Self {
            locals: scene.nodes.iter().map(|node| node.rest).collect(),
            worlds: vec![DAffine3::IDENTITY; nodes.len()],
            weights: nodes.map(|node| scene.rest_weights(node).iter().copied().map(f64::from).collect()).collect(),
        };
        posture.play(scene, hierarchy, &[], 0.0);
        posture
    }

    /// Applies the channels at `time`. What they do not animate stays as it was.
    pub fn play(&mut self, scene: &Scene, hierarchy: &Hierarchy, channels: &[Channel], time: f64) {
        for channel in channels {
            let vector = || {
                let mut lanes = [0.0; 3];
                channel.sample(time, &mut lanes);
                DVec3::from(lanes)
            };
            match channel.target {
                Target::Translation(node) => self.locals[node].translation = vector(),
                Target::Scale(node) => self.locals[node].scale = vector(),
                Target::Rotation(node) => {
                    let mut lanes = [0.0; 4];
                    channel.sample(time, &mut lanes);
                    self.locals[node].rotation = DQuat::from_array(lanes);
                }
                Target::Weights(node) => channel.sample(time, &mut self.weights[node]),
                Target::Pointer(_) | Target::Foreign => {}
            }
        }
        for &node in hierarchy.order() {
            let local = self.locals[node].to_affine();
            self.worlds[node] = scene.nodes[node].parent.map_or(local, |parent| self.worlds[parent] * local);
        }
    }

    /// The world-space vertices of a node's mesh; none if it has no mesh.
    pub fn vertices(&self, scene: &Scene, node: usize, vertices: &mut Vertices) {
        let Some(mesh) = scene.nodes[node].mesh.map(|mesh| &scene.meshes[mesh]) else {
            return *vertices = Vertices::default();
        };
        vertices.morph(mesh, &self.weights[node]);
        let skinning = Skinning::new(scene, node);
        skinning.apply(&skinning.matrices(scene, |node| self.worlds[node]), vertices);
    }
}

impl Vertices {
    /// Becomes the mesh's vertices, in its own space, under these morph weights.
    pub fn morph(&mut self, mesh: &Mesh, weights: &[f64]) {
        self.positions.clear();
        self.normals.clear();
        for primitive in &mesh.primitives {
            let start = self.positions.len();
            self.positions.extend_from_slice(primitive.positions());
            self.normals.extend_from_slice(primitive.normals().unwrap_or_default());
            self.normals.resize(self.positions.len(), Vec3::ZERO);
            for (name, vectors) in [("POSITION", &mut self.positions), ("NORMAL", &mut self.normals)] {
                let used = primitive.targets.iter().zip(weights).filter(|(_, weight)| **weight != 0.0);
                let targets: Vec<_> =
                    used.filter_map(|(target, &weight)| Some((&*target.get(name)?.values, weight as f32))).collect();
                add_targets(bytemuck::cast_slice_mut(&mut vectors[start..]), &targets);
            }
        }
    }

    /// Moves a range of vertices by one matrix.
    pub fn transform(&mut self, range: std::ops::Range<usize>, matrix: Affine3A) {
        // The inverse transpose, up to a positive factor, which exists even when the matrix is flat.
        let Mat3A { x_axis: x, y_axis: y, z_axis: z } = matrix.matrix3;
        let cofactors = Mat3A::from_cols(y.cross(z), z.cross(x), x.cross(y)) * matrix.matrix3.determinant().signum();
        for vertex in range {
            self.positions[vertex] = matrix.transform_point3(self.positions[vertex]);
            self.normals[vertex] = (cofactors * Vec3A::from(self.normals[vertex])).normalize_or_zero().into();
        }
    }

    /// Moves a range of vertices each by its own matrix, asked for by its place in the range.
    /// Normals go by the same matrix, as they do in engines.
    pub fn skin(&mut self, range: std::ops::Range<usize>, matrix_of: impl Fn(usize) -> Affine3A) {
        for (place, vertex) in range.enumerate() {
            let matrix = matrix_of(place);
            self.positions[vertex] = matrix.transform_point3(self.positions[vertex]);
            self.normals[vertex] = matrix.transform_vector3a(self.normals[vertex].into()).normalize_or_zero().into();
        }
    }
}

/// Four targets to a pass, so that the sums go through memory a quarter as often.
fn add_targets(lanes: &mut [f32], targets: &[(&[f32], f32)]) {
    let (fours, rest) = targets.as_chunks();
    wide(
        #[inline(always)]
        || {
            for [(a, of_a), (b, of_b), (c, of_c), (d, of_d)] in fours.iter().copied() {
                let offsets = a.iter().zip(b).zip(c.iter().zip(d));
                for (lane, ((a, b), (c, d))) in lanes.iter_mut().zip(offsets) {
                    *lane += (a * of_a + b * of_b) + (c * of_c + d * of_d);
                }
            }
            for &(offsets, weight) in rest {
                for (lane, offset) in lanes.iter_mut().zip(offsets) {
                    *lane += offset * weight;
                }
            }
        },
    );
}
