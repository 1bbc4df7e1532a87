//! What all poses of one rig have in common.

use std::collections::BTreeMap;

use rigbake_math::ik::Freedom;
use rigbake_scene::{Hierarchy, NodeId, Scene};

use crate::Variable;

/// A rig with nothing animated.
pub(crate) struct Rest {
    /// Without its clips.
    pub(crate) scene: Scene,
    pub(crate) hierarchy: Hierarchy,
    pub(crate) variables: Vec<Variable>,
    /// How the nodes that are links may move.
    pub(crate) freedoms: BTreeMap<NodeId, Freedom>,
}
