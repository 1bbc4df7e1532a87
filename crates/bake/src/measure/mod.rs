//! The error metric: the greatest distance between two states of a scene, at any node or vertex, in world space.

mod instances;
mod mesh;
mod moment;
mod rounded;

use glam::DAffine3;
use instances::Instances;
pub(crate) use instances::rest_diagonal;
use mesh::{Difference, MeasuredMesh};
use rigbake_scene::{Hierarchy, Mesh, NodeId, Scene, Vertices};

/// A node with no mesh has no size, so its orientation is measured as if it held something a tenth of the scene long.
const PROBES_PER_DIAGONAL: f64 = 10.0;

/// The world transforms and morph weights of every node.
#[derive(Clone, Copy)]
pub(crate) struct WorldState<'a> {
    pub(crate) worlds: &'a [DAffine3],
    pub(crate) weights: &'a [Vec<f64>],
}

/// Where in a clip something was found.
#[derive(Clone, Copy)]
pub(crate) struct NodeAtFrame {
    pub(crate) node: NodeId,
    pub(crate) frame: usize,
}

/// What is measured in one scene.
#[derive(Clone)]
pub(crate) struct ErrorMetric<'a> {
    scene: &'a Scene,
    /// For each node, whether it is written to the output.
    pub(crate) exported: Vec<bool>,
    /// A node's orientation counts through points this far along its axes.
    pub(crate) probe_length: f64,
    meshes: Vec<MeasuredMesh>,
    /// For each node, how far a turn of one radian moves the farthest vertex that it carries itself, in its own space.
    local_radii: Vec<f64>,
    hierarchy: Hierarchy,
}

/// The greatest distance found so far, and the nodes that carry the points which are past the tolerance.
pub(crate) struct ErrorStats {
    tolerance: f64,
    pub(crate) distance: f64,
    /// The node and frame of that distance.
    pub(crate) worst: Option<NodeAtFrame>,
    /// The greatest distance on meshes that have deformers, measured without them. It guides the fit of their targets.
    pub(crate) undeformed_distance: f64,
    /// In the frame last measured: each node that carries a point past the tolerance, and that point's distance.
    pub(crate) offenders: Vec<(NodeId, f64)>,
    /// For each node, a world scale below which it counts as vanished: its orientation then matters ever less. Empty
    /// for none, as while keys are fitted, so that a node is followed exactly wherever keys can.
    pub(crate) vanishing_scales: Vec<f64>,
    /// Whether the second state plays the meshes as they are rounded. It does unless it is the rig's too.
    pub(crate) counts_rounding: bool,
    frame: usize,
    /// Working space.
    differences: Vec<Difference>,
    morphed: [Vertices; 2],
}

impl ErrorStats {
    pub(crate) fn new(tolerance: f64) -> Self {
        let (offenders, differences, morphed) = Default::default();
        Self {
            tolerance,
            distance: 0.0,
            worst: None,
            undeformed_distance: 0.0,
            offenders,
            vanishing_scales: Vec::new(),
            counts_rounding: true,
            frame: 0,
            differences,
            morphed,
        }
    }

    /// Forgets the last sample's offenders, and sets the distance that makes one in the next.
    pub(crate) fn start_sample(&mut self, tolerance: f64) {
        self.tolerance = tolerance;
        self.offenders.clear();
    }

    /// A distance up to this changes nothing, so whatever cannot exceed it need not be measured.
    fn floor(&self, is_deformed: bool) -> f64 {
        self.tolerance.min(if is_deformed { self.undeformed_distance } else { self.distance })
    }

    fn record(&mut self, distance: f64, node: NodeId, is_deformed: bool, carriers: impl Iterator<Item = NodeId>) {
        let distance = if distance.is_nan() { f64::INFINITY } else { distance };
        if is_deformed {
            self.undeformed_distance = self.undeformed_distance.max(distance);
        } else if distance > self.distance {
            (self.distance, self.worst) = (distance, Some(NodeAtFrame { node, frame: self.frame }));
        }
        if distance > self.tolerance {
            self.offenders.extend(carriers.map(|carrier| (carrier, distance)));
        }
    }
}

/// The most that a transform stretches any of its axes.
pub(crate) fn largest_scale(world: &DAffine3) -> f64 {
    world.x_axis.length_squared().max(world.y_axis.length_squared()).max(world.z_axis.length_squared()).sqrt()
}

fn difference(from: &DAffine3, less: &DAffine3) -> DAffine3 {
    DAffine3 { matrix3: from.matrix3 - less.matrix3, translation: from.translation - less.translation }
}

/// No less than the most that a transform stretches any vector.
fn frobenius_norm(transform: &DAffine3) -> f64 {
    (transform.x_axis.length_squared() + transform.y_axis.length_squared() + transform.z_axis.length_squared()).sqrt()
}

impl<'a> ErrorMetric<'a> {
    pub(crate) fn new(
        scene: &'a Scene,
        diagonal: f64,
        instances: &Instances,
        is_deformed: impl Fn(usize) -> bool,
    ) -> Self {
        let meshes: Vec<_> = (0..scene.nodes.len())
            .filter_map(|node| {
                MeasuredMesh::new(scene, node, instances::of_node(scene, instances, node), is_deformed(node))
            })
            .collect();
        let mut local_radii = vec![0.0; scene.nodes.len()];
        meshes.iter().for_each(|measured| measured.widen_radii(&mut local_radii));
        Self {
            scene,
            exported: scene.export_indices().iter().map(Option::is_some).collect(),
            probe_length: diagonal / PROBES_PER_DIAGONAL,
            meshes,
            local_radii,
            hierarchy: Hierarchy::new(&scene.nodes),
        }
    }

    /// The same, where what is played has these in place of the scene's meshes. They have the same vertices, and
    /// no vertex has gained a joint.
    pub(crate) fn playing(&self, meshes: &[Option<Mesh>]) -> Self {
        let mut metric = self.clone();
        for measured in &mut metric.meshes {
            if let Some(mesh) = self.scene.nodes[measured.node].mesh.and_then(|mesh| meshes[mesh].as_ref()) {
                measured.play_rounded(self.scene, mesh);
            }
        }
        metric
    }

    /// Adds one frame to the stats.
    pub(crate) fn measure(&self, frame: usize, exact: WorldState, played: WorldState, stats: &mut ErrorStats) {
        stats.frame = frame;
        for (node, (exact, played)) in exact.worlds.iter().zip(played.worlds).enumerate() {
            if self.exported[node] && exact != played {
                let vanishing = stats.vanishing_scales.get(node).copied().unwrap_or(0.0);
                let node = NodeId::new(node);
                stats.record(self.node_distance(exact, played, vanishing), node, false, [node].into_iter());
            }
        }
        for measured in &self.meshes {
            measured.measure(self.scene, exact, played, stats);
        }
    }

    fn node_distance(&self, exact: &DAffine3, played: &DAffine3, vanishing_scale: f64) -> f64 {
        let shift = played.translation - exact.translation;
        let probes = (0..3).map(|axis| {
            let (exact, played) = (exact.matrix3.col(axis), played.matrix3.col(axis));
            // The probe is as far out in the world whatever the node's scale; a flat axis has none. An axis that
            // should have all but vanished is as wrong at twice its length as at a million times.
            let length = exact.length();
            if length > 1e-12 {
                shift + (played - exact) * (self.probe_length / length.max(played.length() / 2.0).max(vanishing_scale))
            } else {
                shift
            }
        });
        probes.fold(shift.length_squared(), |farthest, probe| probe.length_squared().max(farthest)).sqrt()
    }

    /// For each node, how far a turn of one radian moves the farthest point below it, in the world.
    pub(crate) fn radii(&self, worlds: &[DAffine3], radii: &mut Vec<f64>) {
        radii.clear();
        radii.resize(worlds.len(), self.probe_length);
        for &node in self.hierarchy.order().iter().rev().filter(|&&node| self.exported[node]) {
            radii[node] = radii[node].max(self.local_radii[node] * largest_scale(&worlds[node]));
            if let Some(parent) = self.scene.nodes[node].parent {
                radii[parent] =
                    radii[parent].max(radii[node] + worlds[node].translation.distance(worlds[parent].translation));
            }
        }
    }

    /// For each morph target of a node's mesh, the farthest that it moves a vertex, in the world at rest.
    pub(crate) fn target_reach(&self, node: usize) -> Vec<f64> {
        let measured = self.meshes.iter().find(|measured| measured.node.index() == node);
        measured
            .map_or_else(|| vec![0.0; self.scene.rest_weights(node).len()], |measured| measured.world_reach(self.scene))
    }
}
