//! Plays a scene as an engine does: keys, then the hierarchy, then morph targets, then the skin.

use glam::{Affine3A, DAffine3, DQuat, DVec3, Mat3, Vec3};
use rigbake_math::{Trs, unit_or_zero, wide};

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
            *vertices = Vertices::default();
            return;
        };
        vertices.morph(mesh, &self.weights[node]);
        let skinning = Skinning::new(scene, node);
        skinning.apply(&skinning.matrices(scene, |node| self.worlds[node]), vertices);
    }
}

impl Vertices {
    /// Becomes the mesh's vertices, in its own space, under these morph weights.
    pub fn morph(&mut self, mesh: &Mesh, weights: &[f64]) {
        Self::morph_each(std::slice::from_mut(self), mesh, &[weights]);
    }

    /// The same for several sets of weights. That is quicker than one by one, since each target is read only once.
    pub fn morph_each(batch: &mut [Self], mesh: &Mesh, weights: &[&[f64]]) {
        // Small enough that this much of a few targets, and of every sum, stays in the nearest cache.
        const LANES: usize = 3 * 256;
        for vertices in batch.iter_mut() {
            vertices.positions.clear();
            vertices.normals.clear();
            for primitive in &mesh.primitives {
                vertices.positions.extend_from_slice(primitive.positions());
                vertices.normals.extend_from_slice(primitive.normals().unwrap_or_default());
                vertices.normals.resize(vertices.positions.len(), Vec3::ZERO);
            }
        }
        let (mut first, mut used) = (0, Vec::new());
        for primitive in &mesh.primitives {
            let count = 3 * primitive.positions().len();
            for name in ["POSITION", "NORMAL"] {
                let targets: Vec<_> = primitive.targets.iter().map(|target| target.get(name)).collect();
                for stretch in (0..count).step_by(LANES).map(|start| start..count.min(start + LANES)) {
                    for (group, targets) in targets.chunks(4).enumerate() {
                        for (vertices, weights) in batch.iter_mut().zip(weights) {
                            let weights = weights.iter().skip(4 * group);
                            let weighted = targets.iter().zip(weights).filter(|(_, weight)| **weight != 0.0);
                            used.clear();
                            used.extend(weighted.filter_map(|(&target, &weight)| {
                                Some((target?.values.get(stretch.clone())?, weight as f32))
                            }));
                            let vectors =
                                if name == "POSITION" { &mut vertices.positions } else { &mut vertices.normals };
                            add_targets(&mut bytemuck::cast_slice_mut(vectors)[first..][stretch.clone()], &used);
                        }
                    }
                }
            }
            first += count;
        }
    }

    /// Moves a range of vertices by one matrix.
    pub(crate) fn transform(&mut self, range: std::ops::Range<usize>, matrix: Affine3A) {
        let (linear, translation) = (Mat3::from(matrix.matrix3), Vec3::from(matrix.translation));
        // The inverse transpose, up to a positive factor, which exists even when the matrix is flat.
        let Mat3 { x_axis: x, y_axis: y, z_axis: z } = linear;
        let cofactors = Mat3::from_cols(y.cross(z), z.cross(x), x.cross(y)) * linear.determinant().signum();
        wide(
            #[inline(always)]
            || {
                for position in &mut self.positions[range.clone()] {
                    *position = linear * *position + translation;
                }
                for normal in &mut self.normals[range] {
                    *normal = unit_or_zero(cofactors * *normal);
                }
            },
        );
    }

    /// Moves a range of vertices each by its own matrix, asked for by its index in the range.
    /// Normals go by the same matrix, as they do in engines.
    pub fn skin(&mut self, range: std::ops::Range<usize>, matrix_of: impl Fn(usize) -> Affine3A) {
        for (index, vertex) in range.enumerate() {
            let matrix = matrix_of(index);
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
