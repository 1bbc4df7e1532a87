//! The error at a mesh's vertices. Bounding spheres rule out most of them without a visit.

use std::collections::BTreeMap;

use glam::{DAffine3, DVec3};
use rigbake_scene::{Bounds, Influences, Mesh, NodeId, Scene};

use super::rounded::Rounded;
use super::{ErrorStats, WorldState, difference, frobenius_norm, largest_scale};

/// Fewer would make the bounding spheres cost more than they save, and more would make them loose.
const CLUSTER_VERTICES: usize = 96;

/// A mesh on a node, cut into clusters so that most vertices can be ruled out without being visited.
#[derive(Clone)]
pub(super) struct MeasuredMesh {
    pub(super) node: NodeId,
    /// Its carriers: the joints of its skin and then its own node, each with the transform from the mesh's space to its own.
    carriers: Vec<(NodeId, DAffine3)>,
    /// Where GPU instancing draws it in its node's space, besides where it is.
    instances: Vec<DAffine3>,
    clusters: Vec<Cluster>,
    /// Each carrier that has any vertex, with the centre and radius of a sphere around all of its clusters.
    spheres: Vec<(usize, DVec3, f64)>,
    is_deformed: bool,
    /// For each morph target, the farthest that it moves a vertex, in the mesh's space.
    reach: Vec<f64>,
    rounded: Option<Rounded>,
}

/// Vertices that have the same carriers, and a sphere around them at rest.
#[derive(Clone)]
pub(super) struct Cluster {
    /// Indices into the mesh's carriers.
    pub(super) carriers: Vec<usize>,
    pub(super) center: DVec3,
    pub(super) radius: f64,
    pub(super) vertices: Vec<(usize, DVec3)>,
    /// For each vertex, one for each carrier.
    pub(super) weights: Vec<f64>,
}

/// How far a carrier is from where it should be.
#[derive(Clone, Copy)]
pub(super) struct Difference {
    /// From a point in the mesh's space to its error in the world.
    gap: DAffine3,
    norm: f64,
    /// No less than the error of any point that it carries.
    bound: f64,
}

impl Default for Difference {
    fn default() -> Self {
        Self { gap: DAffine3::ZERO, norm: 0.0, bound: 0.0 }
    }
}

fn spheres(clusters: &[Cluster], carriers: usize) -> Vec<(usize, DVec3, f64)> {
    let mut by_carrier = vec![Vec::new(); carriers];
    clusters.iter().for_each(|cluster| cluster.carriers.iter().for_each(|&carrier| by_carrier[carrier].push(cluster)));
    let spheres = by_carrier.into_iter().enumerate().filter_map(|(carrier, clusters)| {
        let center = Bounds::of(clusters.iter().map(|cluster| cluster.center))?.center();
        let reaches = clusters.iter().map(|cluster| cluster.center.distance(center) + cluster.radius);
        Some((carrier, center, reaches.fold(0.0, f64::max)))
    });
    spheres.collect()
}

impl MeasuredMesh {
    pub(super) fn new(scene: &Scene, node: usize, instances: &[DAffine3], is_deformed: bool) -> Option<Self> {
        let mesh = &scene.meshes[scene.nodes[node].mesh?];
        let skin = scene.nodes[node].skin.map(|skin| &scene.skins[skin]);
        let joints = skin.iter().flat_map(|skin| {
            skin.joints.iter().enumerate().map(|(index, &joint)| (NodeId::new(joint), skin.inverse_bind(index)))
        });
        let carriers: Vec<_> = joints.chain([(NodeId::new(node), DAffine3::IDENTITY)]).collect();

        let mut groups: BTreeMap<Vec<usize>, (Vec<_>, Vec<_>)> = BTreeMap::new();
        let mut reach = vec![0.0; mesh.weights.len()];
        let (mut numbers, mut key, rigid) = (0.., Vec::new(), [(carriers.len() as u32 - 1, 1.0)]);
        for primitive in &mesh.primitives {
            let influences = skin.and_then(|_| Influences::of(primitive));
            for (vertex, (position, number)) in primitive.positions().iter().zip(&mut numbers).enumerate() {
                let pairs = influences.as_ref().map_or(&rigid[..], |influences| influences.get(vertex));
                key.clear();
                key.extend(pairs.iter().map(|(carrier, _)| *carrier as usize));
                let (vertices, weights) = match groups.get_mut(&key) {
                    Some(group) => group,
                    None => groups.entry(key.clone()).or_default(),
                };
                vertices.push((number, position.as_dvec3()));
                weights.extend(pairs.iter().map(|(_, weight)| f64::from(*weight)));
            }
            for (reach, target) in reach.iter_mut().zip(&primitive.targets) {
                let offsets = target.get("POSITION").and_then(|offsets| offsets.vectors()).unwrap_or_default();
                *reach = offsets.iter().fold(*reach, |farthest, offset| f64::from(offset.length()).max(farthest));
            }
        }

        let mut clusters = Vec::new();
        for (carriers, (vertices, weights)) in &groups {
            for (vertices, weights) in
                vertices.chunks(CLUSTER_VERTICES).zip(weights.chunks(CLUSTER_VERTICES * carriers.len()))
            {
                let center = Bounds::of(vertices.iter().map(|(_, position)| *position))?.center();
                let radius =
                    vertices.iter().fold(0.0, |farthest, (_, position)| position.distance(center).max(farthest));
                clusters.push(Cluster {
                    carriers: carriers.clone(),
                    center,
                    radius,
                    vertices: vertices.into(),
                    weights: weights.into(),
                });
            }
        }
        let spheres = spheres(&clusters, carriers.len());
        Some(Self {
            spheres,
            node: NodeId::new(node),
            carriers,
            instances: instances.into(),
            clusters,
            is_deformed,
            reach,
            rounded: None,
        })
    }

    /// From now on, what is played has this in place of the node's mesh.
    pub(super) fn play_rounded(&mut self, scene: &Scene, rounded: &Mesh) {
        let exact = scene.nodes[self.node].mesh.map(|mesh| &scene.meshes[mesh]);
        self.rounded = exact.map(|exact| Rounded::new(exact, rounded, &self.clusters));
    }

    pub(super) fn widen_radii(&self, radii: &mut [f64]) {
        for cluster in &self.clusters {
            for instance in &self.instances {
                let farthest =
                    instance.transform_point3(cluster.center).length() + largest_scale(instance) * cluster.radius;
                radii[self.node.index()] = radii[self.node.index()].max(farthest);
            }
            for ((_, position), weights) in cluster.vertices.iter().zip(cluster.weights.chunks(cluster.carriers.len()))
            {
                for (&carrier, weight) in cluster.carriers.iter().zip(weights) {
                    let (node, to_carrier) = &self.carriers[carrier];
                    radii[node.index()] =
                        radii[node.index()].max(to_carrier.transform_point3(*position).length() * weight);
                }
            }
        }
    }

    pub(super) fn world_reach(&self, scene: &Scene) -> Vec<f64> {
        let (node, to_carrier) = self.carriers[0];
        let scale = largest_scale(&(scene.rest_world(node.index()) * to_carrier));
        let scale = scale * self.instances.iter().map(largest_scale).fold(1.0, f64::max);
        self.reach.iter().map(|reach| reach * scale).collect()
    }

    pub(super) fn measure(&self, scene: &Scene, exact: WorldState, played: WorldState, stats: &mut ErrorStats) {
        self.measure_on(&self.carriers, scene, exact, played, stats);
        let first = stats.offenders.len();
        for instance in &self.instances {
            self.measure_on(&[(self.node, *instance)], scene, exact, played, stats);
        }
        // One node carries them all, so only the farthest matters.
        let farthest = stats.offenders.drain(first..).max_by(|a, b| a.1.total_cmp(&b.1));
        stats.offenders.extend(farthest);
    }

    /// A vertex's error is a weighted mean of its carriers' errors, so the greatest of those over a cluster's sphere
    /// bounds it. Only a cluster whose bound could matter is measured vertex by vertex.
    fn measure_on(
        &self,
        carriers: &[(NodeId, DAffine3)],
        scene: &Scene,
        exact: WorldState,
        played: WorldState,
        stats: &mut ErrorStats,
    ) {
        let (exact_weights, played_weights) = (&exact.weights[self.node.index()], &played.weights[self.node.index()]);
        let morphs_differ = exact_weights != played_weights;
        let rounded = self.rounded.as_ref().filter(|_| stats.counts_rounding);
        let morph_reach: f64 = self.reach.iter().zip(exact_weights).map(|(reach, weight)| reach * weight.abs()).sum();
        let mut differences = std::mem::take(&mut stats.differences);
        differences.resize(carriers.len(), Difference::default());
        let mut widest: f64 = 0.0;
        for &(carrier, center, radius) in &self.spheres {
            let (node, to_carrier) = &carriers[carrier];
            let (exact, played) = (&exact.worlds[node.index()], &played.worlds[node.index()]);
            differences[carrier] = if exact == played {
                Difference::default()
            } else {
                let gap = difference(exact, played) * *to_carrier;
                let norm = frobenius_norm(&gap);
                let bound = gap.transform_point3(center).length() + norm * (radius + morph_reach);
                Difference { gap, norm, bound: if bound.is_nan() { f64::INFINITY } else { bound } }
            };
            widest = widest.max(differences[carrier].bound);
        }
        if !morphs_differ && rounded.is_none() && widest <= stats.floor(self.is_deformed) {
            stats.differences = differences;
            return;
        }
        let rounded = rounded.map(|rounded| {
            let matrices = carriers.iter().map(|(node, to_carrier)| played.worlds[node.index()] * *to_carrier);
            rounded.posed(matrices.collect(), exact_weights)
        });

        let mut is_morphed = false;
        for (index, cluster) in self.clusters.iter().enumerate() {
            let room = stats.floor(self.is_deformed)
                - rounded.as_ref().map_or(0.0, |it| it.bound(index, cluster, morph_reach));
            let is_near = |&carrier: &usize| {
                let Difference { gap, norm, bound } = &differences[carrier];
                let left = room - norm * (cluster.radius + morph_reach);
                *bound <= room || (left >= 0.0 && gap.transform_point3(cluster.center).length_squared() <= left * left)
            };
            if !morphs_differ && cluster.carriers.iter().all(is_near) {
                continue;
            }
            if let Some(mesh) =
                scene.nodes[self.node].mesh.filter(|_| !is_morphed && (morph_reach > 0.0 || morphs_differ))
            {
                stats.morphed[0].morph(&scene.meshes[mesh], exact_weights);
                stats.morphed[1].morph(rounded.as_ref().map_or(&scene.meshes[mesh], |it| it.mesh()), played_weights);
                is_morphed = true;
            }
            let mut farthest: f64 = 0.0;
            let vertices = cluster.vertices.iter().zip(cluster.weights.chunks(cluster.carriers.len()));
            for (vertex, (&(number, rest), weights)) in vertices.enumerate() {
                let [position, played_position] = stats
                    .morphed
                    .each_ref()
                    .map(|morphed| if is_morphed { morphed.positions[number].as_dvec3() } else { rest });
                let mut error = DVec3::ZERO;
                for (&carrier, weight) in cluster.carriers.iter().zip(weights) {
                    error += differences[carrier].gap.transform_point3(position) * weight;
                    if morphs_differ && rounded.is_none() {
                        let (node, to_carrier) = &carriers[carrier];
                        error += played.worlds[node.index()].matrix3
                            * (to_carrier.matrix3 * (position - played_position))
                            * weight;
                    }
                }
                if let Some(rounded) = &rounded {
                    error += rounded.error((index, cluster), vertex, position, is_morphed.then_some(played_position));
                }
                farthest = farthest.max(error.length_squared());
            }
            let carriers = cluster.carriers.iter().map(|&carrier| self.carriers[carrier].0);
            stats.record(farthest.sqrt(), self.node, self.is_deformed, carriers.chain([self.node]));
        }
        stats.differences = differences;
    }
}
