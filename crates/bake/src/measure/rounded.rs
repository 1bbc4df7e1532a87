//! What it adds to a mesh's error that the output has rounded positions, skin weights and morph targets.

use glam::{DAffine3, DVec3};
use rigbake_scene::{Attributes, Influences, Mesh};

use super::mesh::Cluster;
use super::{difference, frobenius_norm};

/// A mesh as it is stored, and how it differs from the exact one.
#[derive(Clone)]
pub(super) struct Rounded {
    mesh: Mesh,
    /// For each morph target, the farthest that rounding moved an offset.
    target_shifts: Vec<f64>,
    /// One for each cluster of the exact mesh.
    clusters: Vec<RoundedCluster>,
}

#[derive(Clone)]
struct RoundedCluster {
    positions: Vec<DVec3>,
    /// The farthest that rounding moved one of those.
    shift: f64,
    /// For each vertex, the weight that each carrier has lost.
    lost_weights: Vec<f64>,
    /// For each carrier, the greatest size of those.
    most_lost: Vec<f64>,
}

/// A rounded mesh in one pose.
pub(super) struct Posed<'a> {
    rounded: &'a Rounded,
    /// For each carrier, from the mesh's space to the world, as played.
    matrices: Vec<DAffine3>,
    /// The most that the rounding of the targets moves a vertex under this pose's weights.
    target_shift: f64,
}

impl Rounded {
    pub(super) fn new(exact: &Mesh, mesh: &Mesh, clusters: &[Cluster]) -> Self {
        let mut target_shifts = vec![0.0_f64; mesh.weights.len()];
        for (exact, rounded) in exact.primitives.iter().zip(&mesh.primitives) {
            for ((shift, exact), rounded) in target_shifts.iter_mut().zip(&exact.targets).zip(&rounded.targets) {
                let gaps = offsets(exact).iter().zip(offsets(rounded)).map(|(from, to)| from.distance(*to));
                *shift = shift.max(gaps.fold(0.0, f32::max).into());
            }
        }
        let influences: Vec<_> = mesh.primitives.iter().map(Influences::of).collect();
        let vertices = mesh.primitives.iter().zip(&influences).flat_map(|(primitive, influences)| {
            let positions = primitive.positions().iter().enumerate();
            positions.map(move |(vertex, position)| (position.as_dvec3(), influences.as_ref().map(|it| it.get(vertex))))
        });
        let vertices: Vec<_> = vertices.collect();
        let clusters = clusters.iter().map(|cluster| RoundedCluster::new(cluster, &vertices)).collect();
        Self { mesh: mesh.clone(), target_shifts, clusters }
    }

    pub(super) fn posed(&self, matrices: Vec<DAffine3>, morph_weights: &[f64]) -> Posed<'_> {
        let target_shift =
            self.target_shifts.iter().zip(morph_weights).map(|(shift, weight)| shift * weight.abs()).sum();
        Posed { rounded: self, matrices, target_shift }
    }
}

fn offsets(target: &Attributes) -> &[glam::Vec3] {
    target.get("POSITION").and_then(|offsets| offsets.vectors()).unwrap_or_default()
}

/// A rounded position, and its joints with their weights if it has any.
type Vertex<'a> = (DVec3, Option<&'a [(u32, f32)]>);

impl RoundedCluster {
    fn new(cluster: &Cluster, vertices: &[Vertex]) -> Self {
        let carriers = &cluster.carriers;
        let mut rounded =
            Self { positions: Vec::new(), shift: 0.0, lost_weights: Vec::new(), most_lost: vec![0.0; carriers.len()] };
        for (&(number, exact), weights) in cluster.vertices.iter().zip(cluster.weights.chunks(carriers.len())) {
            let (position, pairs) = vertices[number];
            rounded.positions.push(position);
            rounded.shift = rounded.shift.max(position.distance(exact));
            for (slot, (carrier, weight)) in carriers.iter().zip(weights).enumerate() {
                // A joint that is listed twice has all of its weight in its first slot.
                let own = pairs.unwrap_or_default().iter().filter(|(joint, _)| *joint as usize == *carrier);
                let own = own.filter(|_| !carriers[..slot].contains(carrier)).map(|(_, weight)| f64::from(*weight));
                let lost = if carriers.len() > 1 { weight - own.sum::<f64>() } else { 0.0 };
                rounded.lost_weights.push(lost);
                rounded.most_lost[slot] = rounded.most_lost[slot].max(lost.abs());
            }
        }
        rounded
    }
}

impl Posed<'_> {
    pub(super) fn mesh(&self) -> &Mesh {
        &self.rounded.mesh
    }

    /// No less than the [`error`](Self::error) of any vertex of a cluster that morphs move by at most `morph_reach`.
    pub(super) fn bound(&self, index: usize, cluster: &Cluster, morph_reach: f64) -> f64 {
        let (rounded, first) = (&self.rounded.clusters[index], &self.matrices[cluster.carriers[0]]);
        let (shift, mut stretch, mut by_weights) = (rounded.shift + self.target_shift, frobenius_norm(first), 0.0);
        for (&carrier, lost) in cluster.carriers.iter().zip(&rounded.most_lost).skip(1) {
            let matrix = &self.matrices[carrier];
            let gap = difference(matrix, first);
            let radius = cluster.radius + morph_reach + shift;
            by_weights += lost * (gap.transform_point3(cluster.center).length() + frobenius_norm(&gap) * radius);
            stretch = stretch.max(frobenius_norm(matrix));
        }
        stretch * shift + by_weights
    }

    /// From a vertex as it is played to where the same pose puts the exact one, which is at `exact` in the mesh's space.
    /// `morphed` is the rounded vertex there, unless no target moves it.
    pub(super) fn error(
        &self,
        (index, cluster): (usize, &Cluster),
        vertex: usize,
        exact: DVec3,
        morphed: Option<DVec3>,
    ) -> DVec3 {
        let (rounded, count) = (&self.rounded.clusters[index], cluster.carriers.len());
        let position = morphed.unwrap_or(rounded.positions[vertex]);
        // The lost weights sum to zero, so any point may be their origin. A near one keeps the sum precise.
        let origin = self.matrices[cluster.carriers[0]].transform_point3(position);
        let weights = cluster.weights[vertex * count..].iter().zip(&rounded.lost_weights[vertex * count..]);
        let parts = cluster.carriers.iter().zip(weights).map(|(&carrier, (weight, lost))| {
            let matrix = &self.matrices[carrier];
            matrix.matrix3 * (exact - position) * weight + (matrix.transform_point3(position) - origin) * lost
        });
        parts.sum()
    }
}
