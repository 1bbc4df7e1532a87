//! What the fit of morph targets needs to know of new joints that already carry the mesh most of the way.

use rigbake_rig::{Deformation, Pose};

/// The fraction of the tolerance for the keys of such joints: half for translation, and half for rotation.
pub(super) const KEY_BUDGET: f64 = 0.2;

pub(super) trait FittedSkin: Sync {
    /// Replaces a deformation's offsets with those that an engine must add before this skin, to get the same result.
    fn carry_back(&self, pose: &Pose, deformation: &mut Deformation);
}
