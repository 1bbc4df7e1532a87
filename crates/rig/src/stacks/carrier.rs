//! The node above a skin's joints, whose motion moves a skinned mesh as a whole.

use glam::DAffine3;
use rigbake_math::invert;
use rigbake_scene::{Scene, Skinning};

use crate::Pose;

/// A node, and the inverse of its world transform at rest.
#[derive(Clone, Copy)]
pub(super) struct Carrier {
    pub(super) node: usize,
    from_rest: DAffine3,
}

impl Carrier {
    /// For the mesh of a node: the lowest node at or above every joint that has weight, and the lowest of those that
    /// has no weight itself.
    pub(super) fn of_skin(scene: &Scene, node: usize, skinning: &Skinning, vertices: usize) -> [Option<Self>; 2] {
        let Some(skin) = scene.nodes[node].skin.map(|skin| &scene.skins[skin]) else { return [None; 2] };
        let mut is_weighted = vec![false; scene.nodes.len()];
        for &(joint, _) in (0..vertices).flat_map(|vertex| skinning.influences(vertex)) {
            is_weighted[skin.joints[joint as usize]] = true;
        }
        let weighted: Vec<_> = (0..scene.nodes.len()).filter(|&node| is_weighted[node]).collect();
        let mut joints_below = vec![0; scene.nodes.len()];
        weighted.iter().flat_map(|&joint| scene.lineage(joint)).for_each(|above| joints_below[above] += 1);
        let above_all = || {
            weighted
                .iter()
                .take(1)
                .flat_map(|&joint| scene.lineage(joint))
                .filter(|&node| joints_below[node] == weighted.len())
        };
        [above_all().next(), above_all().find(|&node| !is_weighted[node])]
            .map(|node| Some(Self { node: node?, from_rest: invert(&scene.rest_world(node?))? }))
    }

    /// How it has moved since rest, in the world. `None` when it has not, or is scaled flat.
    pub(super) fn motion(&self, pose: &Pose) -> Option<DAffine3> {
        let motion = pose.world(self.node) * self.from_rest;
        // A node at rest gives the identity only up to rounding.
        (!motion.abs_diff_eq(DAffine3::IDENTITY, 1e-10) && invert(&motion).is_some()).then_some(motion)
    }
}
