//! The joints of a scene by their roles in a body.

use rigbake_gltf::Document;
use rigbake_motion::{Humanoid, Leg, Role, Side};

use super::Stage;

/// What a VRM file says of its own joints.
pub(crate) fn declared_roles(document: &Document) -> Vec<(Role, Option<usize>)> {
    document.humanoid_roles().into_iter().filter_map(|(name, node)| Some((Role::named(&name)?, Some(node)))).collect()
}

impl Stage {
    pub(crate) fn humanoid(&self) -> Option<Humanoid> {
        Humanoid::find_partial(&self.blueprint.scene, &self.roles)
    }

    /// The left and the right, if it is a humanoid with knees and feet.
    pub(crate) fn legs(&self) -> Vec<Leg> {
        self.humanoid().iter().flat_map(|body| Side::BOTH.map(|side| body.leg(side))).flatten().collect()
    }
}
