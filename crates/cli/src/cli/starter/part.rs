//! Chooses the part of a model that its first script turns, by how much of the mesh each node carries.

use std::ops::AddAssign;

use glam::{DVec2, Vec3Swizzles};
use rigbake_scene::{Hierarchy, Posture, Scene, Skinning, Vertices};

/// The fraction of the vertices that a part must carry to be noticed.
const LEAST_WEIGHT: f64 = 0.01;
/// How far from its upright axis those must be for a turn to show, as a fraction of the model's diagonal.
const LEAST_RADIUS: f64 = 0.015;
/// A node that carries more than this fraction of the vertices is the body, not a part of it.
const MOST_WEIGHT: f64 = 0.5;

/// Sums over the vertices that a node carries, seen from above. Unlike distances, they add up from child to parent.
#[derive(Clone, Copy, Default)]
struct Load {
    weight: f64,
    positions: DVec2,
    squares: f64,
    /// Turning GPU instances costs a warning, since the bake may not measure its error at them.
    has_instances: bool,
}

impl AddAssign for Load {
    fn add_assign(&mut self, other: Self) {
        self.weight += other.weight;
        self.positions += other.positions;
        self.squares += other.squares;
        self.has_instances |= other.has_instances;
    }
}

impl Load {
    /// The root mean square of the vertices' distances from an upright axis.
    fn radius(&self, axis: DVec2) -> f64 {
        let mean = (self.squares - 2.0 * self.positions.dot(axis)) / self.weight + axis.length_squared();
        mean.max(0.0).sqrt()
    }
}

/// The head or else the neck, if turning it shows. Otherwise the part whose turn shows most, in the upper half
/// if there is one. Joints come before other nodes.
pub(super) fn part_to_turn(scene: &Scene, joints: &[usize]) -> Option<usize> {
    let hierarchy = Hierarchy::new(&scene.nodes);
    let posture = Posture::at_rest(scene, &hierarchy);
    let (loads, vertex_count) = loads(scene, &hierarchy, &posture);
    let diagonal = scene.rest_diagonal();
    let waist = scene.rest_bounds().map_or(0.0, |bounds| bounds.center().y);
    let preference = |&node: &usize| {
        let weight = loads[node].weight / vertex_count.max(1) as f64;
        let radius = loads[node].radius(posture.worlds[node].translation.xz()) / diagonal;
        let shows = weight >= LEAST_WEIGHT && radius >= LEAST_RADIUS;
        let name = scene.node_label(node).to_lowercase();
        let by_name = ["head", "neck"].map(|word| name.contains(word) && (shows || vertex_count == 0));
        let is_joint = joints.binary_search(&node).is_ok();
        let is_part = shows && weight <= MOST_WEIGHT && !by_name.contains(&true);
        // A leg carries much, but nothing looks around with one.
        let is_upper = is_part && is_joint && posture.worlds[node].translation.y > waist;
        let is_object = !is_joint && scene.nodes[node].mesh.is_some();
        // Numbers that are not negative sort as their bits do.
        let motion = if weight > 0.0 { (weight * radius).to_bits() } else { 0 };
        (
            weight > 0.0,
            is_joint,
            shows,
            !loads[node].has_instances,
            by_name,
            is_object,
            is_upper,
            is_part,
            motion,
            std::cmp::Reverse(node),
        )
    };
    (0..scene.nodes.len()).max_by_key(preference)
}

/// What each node carries, with all below it, and the number of vertices in all.
fn loads(scene: &Scene, hierarchy: &Hierarchy, posture: &Posture) -> (Vec<Load>, usize) {
    let (mut loads, mut vertex_count) = (vec![Load::default(); scene.nodes.len()], 0);
    let mut vertices = Vertices::default();
    for node in 0..scene.nodes.len() {
        posture.vertices(scene, node, &mut vertices);
        vertex_count += vertices.positions.len();
        let has_instances = scene.nodes[node].has_instances;
        let skinning = Skinning::new(scene, node);
        let joints = scene.nodes[node].skin.map_or(&[][..], |skin| &scene.skins[skin].joints);
        for (vertex, position) in vertices.positions.iter().enumerate() {
            let (position, influences) = (position.as_dvec3().xz(), skinning.influences(vertex));
            let weighted =
                influences.iter().filter_map(|&(joint, weight)| Some((*joints.get(joint as usize)?, weight)));
            for (carrier, weight) in weighted.chain(influences.is_empty().then_some((node, 1.0))) {
                let weight = f64::from(weight);
                loads[carrier] += Load {
                    weight,
                    positions: position * weight,
                    squares: position.length_squared() * weight,
                    has_instances,
                };
            }
        }
    }
    for &node in hierarchy.order().iter().rev() {
        for &child in hierarchy.children(node) {
            let below = loads[child];
            loads[node] += below;
        }
    }
    (loads, vertex_count)
}
