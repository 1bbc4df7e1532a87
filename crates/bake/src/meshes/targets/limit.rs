//! How many morph targets a mesh may gain.

use rigbake_rig::MeshStack;

use crate::context::Context;

/// For engines with no limit of their own.
const MOST_TARGETS: usize = 512;

/// How many targets a mesh may gain, and what says so.
pub(in crate::meshes) struct Limit {
    pub(in crate::meshes) targets: usize,
    /// Such as "the 8 morph targets that `max_targets` allows".
    pub(super) words: String,
    pub(super) way_out: String,
}

impl Limit {
    pub(in crate::meshes) fn of(context: &Context, stack: &MeshStack) -> Self {
        Self::beside(context, stack, context.rig.scene().rest_weights(stack.node()).len())
    }

    /// The limit as if the mesh had no targets of its own, when that is higher.
    pub(in crate::meshes) fn ignoring_own(&self, context: &Context, stack: &MeshStack) -> Option<Self> {
        Some(Self::beside(context, stack, 0)).filter(|limit| limit.targets > self.targets)
    }

    fn beside(context: &Context, stack: &MeshStack, existing: usize) -> Self {
        let in_engine = if context.limits_targets { context.engine.profile().morph_targets } else { usize::MAX };
        let allowed = in_engine.saturating_sub(existing).min(MOST_TARGETS);
        let output = context.rig.blueprint().outputs.get(&stack.node()).filter(|_| context.limits_targets);
        match output.and_then(|output| output.max_targets) {
            Some(targets) if targets < allowed => Self {
                targets,
                words: format!("the {targets} morph targets that `max_targets` allows"),
                way_out: "raise `max_targets`".into(),
            },
            _ => Self {
                targets: allowed,
                words: format!(
                    "the {allowed} morph targets that the {:?} engine profile leaves it",
                    context.engine.name()
                ),
                way_out: format!("choose an {} that takes more targets", context.setting("engine")),
            },
        }
    }
}
