//! Solves constraints that depend on one another by Gauss-Seidel relaxation: each in turn, until nothing moves.

use glam::DAffine3;

use crate::compile::SolveGroup;
use crate::{Fault, Miss, Pose, Rig};

impl Rig {
    pub(crate) fn relax(&self, group: &SolveGroup, pose: &mut Pose) -> Result<(), Fault> {
        let earlier_misses = pose.misses.len();
        let moved = |constraint: usize| self.constraints[constraint].moves().iter().copied();
        let nodes: Vec<_> = group.steps.iter().filter_map(|step| step.constraint()).flat_map(moved).collect();
        // Turns count as the distance that they move a point this far out.
        let arm_length = nodes
            .iter()
            .map(|&node| pose.world_position(node).distance(pose.parent_world(node).translation))
            .fold(0.0, f64::max);
        let arm_length = if arm_length > 0.0 { arm_length } else { 1.0 };
        let worlds = |pose: &Pose, nodes: &mut dyn Iterator<Item = usize>| {
            nodes.map(|node| pose.world(node)).collect::<Vec<_>>()
        };

        let mut corrections = Vec::new();
        for _ in 0..group.iterations {
            pose.misses.truncate(earlier_misses);
            corrections.clear();
            let start = worlds(pose, &mut nodes.iter().copied());
            for step in &group.steps {
                let before = step.constraint().map(|constraint| (constraint, worlds(pose, &mut moved(constraint))));
                self.run(step, pose)?;
                corrections.extend(before.map(|(constraint, before)| {
                    (constraint, farthest(&before, &worlds(pose, &mut moved(constraint)), arm_length))
                }));
            }
            if farthest(&start, &worlds(pose, &mut nodes.iter().copied()), arm_length) <= 1e-10 * arm_length {
                break;
            }
        }
        // Once they agree none of them moves anything. One that still does is undoing another's work.
        let conflicts = corrections.into_iter().filter(|(_, distance)| *distance > 1e-7 * arm_length);
        pose.misses.extend(conflicts.map(|(constraint, distance)| Miss { constraint, distance, is_conflict: true }));
        Ok(())
    }
}

fn farthest(before: &[DAffine3], after: &[DAffine3], arm_length: f64) -> f64 {
    let distances = before.iter().zip(after).map(|(before, after)| {
        let turns = (0..3).map(|axis| {
            before.matrix3.col(axis).normalize_or_zero().distance(after.matrix3.col(axis).normalize_or_zero())
        });
        before.translation.distance(after.translation).max(arm_length * turns.fold(0.0, f64::max))
    });
    distances.fold(0.0, f64::max)
}
