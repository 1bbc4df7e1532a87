//! What both kinds of IK observe of their limb.

use glam::DVec3;
use rigbake_math::ik::{LimbSample, ON_TARGET};

use crate::Pose;

/// Nearer to the root than this fraction of the tip's distance, a target has no direction worth following.
const ON_THE_ROOT: f64 = 0.05;

/// `bend` is in the root's axes, and the limb's tip and its target are in the world.
pub(super) fn sample_limb(pose: &Pose, root: usize, bend: DVec3, [tip, target]: [DVec3; 2]) -> Option<LimbSample> {
    let (to_parent, local) = (pose.world_to_parent(root)?, pose.local(root));
    let [to_tip, to_target] =
        [tip, target].map(|point| local.rotation.inverse() * (to_parent.transform_point3(point) - local.translation));
    let is_clear = to_target.length() > ON_THE_ROOT * to_tip.length();
    Some(LimbSample {
        bend,
        is_on_target: to_tip.distance(to_target) <= ON_TARGET * to_tip.length(),
        line: to_tip.try_normalize()?,
        to_target: if is_clear { to_target.normalize() } else { DVec3::ZERO },
    })
}
