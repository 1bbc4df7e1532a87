//! The error at a mesh's vertices. Bounding spheres rule out most of them without a visit.

use std::collections::BTreeMap;

use glam::{DAffine3, DVec3};
use rigbake_scene::{Bounds, Influences, NodeId, Scene};

use super::{ErrorStats, WorldState, largest_scale};

/// Fewer would make the bounding spheres cost more than they save, and more would make them loose.
const CLUSTER_VERTICES: usize = 96;

/// A mesh on a node, cut into clusters so that most vertices can be ruled out without being visited.
pub(super) struct MeasuredMesh {
    pub(super) node: NodeId,
    /// Its carriers: the joints of its skin and then its own node, each with the transform from the mesh's space to its own.
    carriers: Vec<(NodeId, DAffine3)>,
    /// Where GPU instancing draws it in its node's space, besides where it is.
    instances: Vec<DAffine3>,
    clusters: Vec<Cluster>,
    is_deformed: bool,
    /// For each morph target, the farthest that it moves a vertex, in the mesh's space.
    reach: Vec<f64>,
}

/// Vertices that have the same carriers, and a sphere around them at rest.
struct Cluster {
    /// Indices into the mesh's carriers.
    carriers: Vec<usize>,
    center: DVec3,
    radius: f64,
    vertices: Vec<(usize, DVec3)>,
    /// For each vertex, one for each carrier.
    weights: Vec<f64>,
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
        Some(Self { node: NodeId::new(node), carriers, instances: instances.into(), clusters, is_deformed, reach })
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
        if !morphs_differ && carriers.iter().all(|(node, _)| exact.worlds[node.index()] == played.worlds[node.index()])
        {
            return;
        }
        let morph_reach: f64 = self.reach.iter().zip(exact_weights).map(|(reach, weight)| reach * weight.abs()).sum();
        let mut differences = std::mem::take(&mut stats.differences);
        differences.clear();
        differences.extend(carriers.iter().map(|(node, to_carrier)| {
            let (exact, played) = (&exact.worlds[node.index()], &played.worlds[node.index()]);
            let gap = DAffine3 {
                matrix3: exact.matrix3 - played.matrix3,
                translation: exact.translation - played.translation,
            };
            let gap = if exact == played { DAffine3::ZERO } else { gap * *to_carrier };
            (gap, (gap.x_axis.length_squared() + gap.y_axis.length_squared() + gap.z_axis.length_squared()).sqrt())
        }));

        let mut is_morphed = false;
        for cluster in &self.clusters {
            let bound = |&carrier: &usize| {
                let (gap, norm) = &differences[carrier];
                gap.transform_point3(cluster.center).length() + norm * (cluster.radius + morph_reach)
            };
            if !morphs_differ && cluster.carriers.iter().all(|carrier| bound(carrier) <= stats.floor(self.is_deformed))
            {
                continue;
            }
            if let Some(mesh) =
                scene.nodes[self.node].mesh.filter(|_| !is_morphed && (morph_reach > 0.0 || morphs_differ))
            {
                stats.morphed[0].morph(&scene.meshes[mesh], exact_weights);
                stats.morphed[1].morph(&scene.meshes[mesh], played_weights);
                is_morphed = true;
            }
            let mut farthest: f64 = 0.0;
            for (&(number, rest), weights) in
                cluster.vertices.iter().zip(cluster.weights.chunks(cluster.carriers.len()))
            {
                let [position, played_position] = stats
                    .morphed
                    .each_ref()
                    .map(|morphed| if is_morphed { morphed.positions[number].as_dvec3() } else { rest });
                let mut error = DVec3::ZERO;
                for (&carrier, weight) in cluster.carriers.iter().zip(weights) {
                    error += differences[carrier].0.transform_point3(position) * weight;
                    if morphs_differ {
                        let (node, to_carrier) = &carriers[carrier];
                        error += played.worlds[node.index()].matrix3
                            * (to_carrier.matrix3 * (position - played_position))
                            * weight;
                    }
                }
                farthest = farthest.max(error.length_squared());
            }
            let carriers = cluster.carriers.iter().map(|&carrier| self.carriers[carrier].0);
            stats.record(farthest.sqrt(), self.node, self.is_deformed, carriers.chain([self.node]));
        }
        stats.differences = differences;
    }
}
