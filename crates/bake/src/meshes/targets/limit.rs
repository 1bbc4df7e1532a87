//! How many morph targets a mesh may gain, and the error when that is too few.

use rigbake_rig::{Fault, FaultKind, MeshStack, RigClip};

use super::candidate::Candidate;
use crate::context::Context;
use rigbake_math::round_for_display;

/// For engines with no limit of their own.
const MOST_TARGETS: usize = 512;

/// How many targets a mesh may gain, and what says so.
pub(super) struct Limit {
    pub(super) targets: usize,
    /// Such as "the 8 morph targets that `max_targets` allows".
    pub(super) words: String,
    pub(super) way_out: String,
}

impl Limit {
    pub(super) fn of(context: &Context, stack: &MeshStack) -> Self {
        let existing = context.rig.scene().rest_weights(stack.node()).len();
        let allowed = context.engine.profile().morph_targets.saturating_sub(existing).min(MOST_TARGETS);
        match context.rig.blueprint().outputs.get(&stack.node()).and_then(|output| output.max_targets) {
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

    pub(super) fn exceeded(
        &self,
        context: &Context,
        stack: &MeshStack,
        reached: &Candidate,
        rig_clips: &[&RigClip],
    ) -> Fault {
        let error = reached.worst(|clip| clip.error);
        let percent = 100.0 * error / context.diagonal;
        let message = format!(
            "the deformers on {:?} cannot be baked within {} with {}: the error is {} ({}%)",
            reached.scene.node_label(stack.node()),
            round_for_display(context.tolerance),
            self.words,
            round_for_display(error),
            round_for_display(percent)
        );
        let help = format!(
            "Raise {} to {}%, or {}. Fewer clips, or simpler motion, need fewer targets.",
            context.setting("tolerance"),
            round_for_display(percent * 1.2),
            self.way_out
        );
        let fault = Fault::new(message, help).of_kind(FaultKind::Tolerance).at(stack.origin());
        let worst = rig_clips.iter().zip(&reached.measured).find(|(_, measured)| measured.error == error);
        worst.map_or(fault.clone(), |(clip, measured)| clip.place(fault, clip.frame_time(measured.frame)))
    }
}
