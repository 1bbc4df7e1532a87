//! Measures a baked clip at any one moment, by evaluating the rig there.

use rigbake_rig::{Fault, Rig, RigClip};
use rigbake_scene::{Posture, Target};

use super::{ErrorMetric, ErrorStats, WorldState};

impl ErrorMetric<'_> {
    /// How far the rig's own nodes and their meshes are from `played`, which may have further nodes and morph targets.
    /// Deformed meshes count without their deformers.
    pub(crate) fn distance_at(&self, rig: &Rig, clip: &RigClip, time: f64, played: &Posture) -> Result<f64, Fault> {
        let (mut pose, nodes) = (rig.pose(), 0..rig.scene().nodes.len());
        rig.evaluate(clip, time, &mut pose)?;
        let worlds: Vec<_> = nodes.clone().map(|node| pose.world(node)).collect();
        let weights: Vec<_> = nodes.map(|node| pose.weights(node).to_vec()).collect();
        // A deformed mesh's weights may have been refitted together with its new targets, so they are left out.
        let own_weights = |(node, exact): (usize, &Vec<f64>)| {
            let is_comparable = rig.stack(node).is_none() && played.weights[node].len() == exact.len();
            if is_comparable { played.weights[node].clone() } else { exact.clone() }
        };
        let played_weights: Vec<_> = weights.iter().enumerate().map(own_weights).collect();
        let played = WorldState { worlds: &played.worlds[..worlds.len()], weights: &played_weights };
        Ok(self.distance(WorldState { worlds: &worlds, weights: &weights }, played))
    }

    /// The greatest distance between two states, at any node or vertex.
    pub(crate) fn distance(&self, exact: WorldState, played: WorldState) -> f64 {
        let mut stats = ErrorStats::new(f64::INFINITY);
        self.measure(0, exact, played, &mut stats);
        stats.distance.max(stats.undeformed_distance)
    }

    /// How far one unit of a target's own measure moves the farthest point that it carries, given the
    /// [`radii`](Self::radii) of the same `worlds`.
    pub(crate) fn lever(&self, target: &Target, worlds: &[glam::DAffine3], radii: &[f64]) -> f64 {
        match *target {
            Target::Translation(node) => {
                self.scene.nodes[node].parent.map_or(1.0, |parent| super::largest_scale(&worlds[parent]))
            }
            Target::Rotation(node) | Target::Scale(node) => radii[node],
            _ => 1.0,
        }
    }
}
