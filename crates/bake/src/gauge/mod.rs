//! Measures the distance between two states of a scene, at every node and every vertex.

mod body;
mod moment;

use body::Body;
use glam::DAffine3;
use rigbake_scene::{Hierarchy, Scene, Vertices};

/// The world transforms and morph weights of every node.
#[derive(Clone, Copy)]
pub(crate) struct State<'a> {
    pub(crate) worlds: &'a [DAffine3],
    pub(crate) weights: &'a [Vec<f64>],
}

/// What is measured in one scene.
pub(crate) struct Gauge<'a> {
    scene: &'a Scene,
    /// For each node, whether it is written to the output.
    pub(crate) exported: Vec<bool>,
    /// A node's orientation counts through points this far along its axes.
    pub(crate) probe_length: f64,
    bodies: Vec<Body>,
    /// For each node, how far a turn of one radian moves the farthest vertex that it carries itself, in its own space.
    local_radii: Vec<f64>,
    hierarchy: Hierarchy,
}

/// The greatest distance found so far, and who is to blame for those past the tolerance.
pub(crate) struct Reading {
    tolerance: f64,
    pub(crate) distance: f64,
    /// The node and frame of that distance.
    pub(crate) worst: Option<(usize, usize)>,
    /// The same for the meshes that have deformers, measured without them. It only guides the fit of their targets.
    pub(crate) undeformed_distance: f64,
    /// In the frame last measured: each node that carries a point past the tolerance, and that point's distance.
    pub(crate) culprits: Vec<(usize, f64)>,
    frame: usize,
    /// Working space.
    differences: Vec<(DAffine3, f64)>,
    morphed: [Vertices; 2],
}

impl Reading {
    pub(crate) fn new(tolerance: f64) -> Self {
        let (culprits, differences, morphed) = Default::default();
        Self {
            tolerance,
            distance: 0.0,
            worst: None,
            undeformed_distance: 0.0,
            culprits,
            frame: 0,
            differences,
            morphed,
        }
    }

    /// Forgets the last sample's culprits, and sets the distance that makes one in the next.
    pub(crate) fn start_sample(&mut self, tolerance: f64) {
        self.tolerance = tolerance;
        self.culprits.clear();
    }

    /// A distance up to this changes nothing, so whatever cannot exceed it need not be measured.
    fn floor(&self, is_deformed: bool) -> f64 {
        self.tolerance.min(if is_deformed { self.undeformed_distance } else { self.distance })
    }

    fn record(&mut self, distance: f64, node: usize, is_deformed: bool, carriers: impl Iterator<Item = usize>) {
        let distance = if distance.is_nan() { f64::INFINITY } else { distance };
        if is_deformed {
            self.undeformed_distance = self.undeformed_distance.max(distance);
        } else if distance > self.distance {
            (self.distance, self.worst) = (distance, Some((node, self.frame)));
        }
        if distance > self.tolerance {
            self.culprits.extend(carriers.map(|carrier| (carrier, distance)));
        }
    }
}

/// The most that a transform stretches any of its axes.
pub(crate) fn largest_scale(world: &DAffine3) -> f64 {
    world.x_axis.length_squared().max(world.y_axis.length_squared()).max(world.z_axis.length_squared()).sqrt()
}

impl<'a> Gauge<'a> {
    pub(crate) fn new(scene: &'a Scene, diagonal: f64, is_deformed: impl Fn(usize) -> bool) -> Self {
        let bodies: Vec<_> =
            (0..scene.nodes.len()).filter_map(|node| Body::new(scene, node, is_deformed(node))).collect();
        let mut local_radii = vec![0.0; scene.nodes.len()];
        bodies.iter().for_each(|body| body.widen_radii(&mut local_radii));
        Self {
            scene,
            exported: scene.export_indices().iter().map(Option::is_some).collect(),
            probe_length: diagonal / 10.0,
            bodies,
            local_radii,
            hierarchy: Hierarchy::new(&scene.nodes),
        }
    }

    /// Adds one frame to a reading.
    pub(crate) fn measure(&self, frame: usize, exact: State, played: State, reading: &mut Reading) {
        reading.frame = frame;
        for (node, (exact, played)) in exact.worlds.iter().zip(played.worlds).enumerate() {
            if self.exported[node] && exact != played {
                reading.record(self.node_distance(exact, played), node, false, [node].into_iter());
            }
        }
        for body in &self.bodies {
            body.measure(self.scene, exact, played, reading);
        }
    }

    fn node_distance(&self, exact: &DAffine3, played: &DAffine3) -> f64 {
        let shift = played.translation - exact.translation;
        let probes = (0..3).map(|axis| {
            let (exact, played) = (exact.matrix3.col(axis), played.matrix3.col(axis));
            // The probe is as far out in the world whatever the node's scale; a flat axis has none. An axis that
            // should have all but vanished is as wrong at twice its length as at a million times.
            let length = exact.length();
            if length > 1e-12 {
                shift + (played - exact) * (self.probe_length / length.max(played.length() / 2.0))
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
        let body = self.bodies.iter().find(|body| body.node == node);
        body.map_or_else(|| vec![0.0; self.scene.rest_weights(node).len()], |body| body.world_reach(self.scene))
    }
}
