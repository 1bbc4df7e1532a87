//! Cyclic coordinate descent.

use glam::DVec3;

use super::Chain;
use crate::invert;

/// Each joint in turn, from the tip back, carries the tip toward the goal.
pub(super) fn pass(chain: &mut Chain, goal: DVec3, length: f64) {
    let (frames, mut tip) = (chain.frames(), chain.tip);
    // Left to do all that it can, the last joint curls up alone, and the rest of the chain straightens and buckles.
    let fraction = 1.0 / chain.joints.len() as f64;
    for (joint, parent) in chain.joints.iter_mut().zip(&frames).rev() {
        if let Some(to_parent) = invert(parent) {
            let from = joint.local.to_affine().transform_point3(tip);
            // A joint that the tip passes close to would whirl round, so it does less still.
            let lever = parent.transform_vector3(from - joint.local.translation).length();
            let clearance = (lever / (fraction * length)).min(1.0).powi(2);
            joint.move_toward(from, from.lerp(to_parent.transform_point3(goal), fraction * clearance), length);
        }
        tip = joint.local.to_affine().transform_point3(tip);
    }
}
