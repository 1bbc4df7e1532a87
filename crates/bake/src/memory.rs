//! Estimates a bake's memory before any work, so that one which is too large is refused at once.

use rigbake_rig::{Fault, FaultKind, Rig, RigClip};

/// The bake stays within 4 GiB. This leaves room for the scene, the output, and the samples between frames.
const MOST_BYTES: usize = 3 << 30;
/// For each frame, a node has its exact world transform and its played local one.
const NODE_BYTES: usize = 176;
/// For each frame, an animated property has its value, its lever, its error budgets and, at worst, a key.
const TRACK_BYTES: usize = 104;
/// What the samples between frames may take for one clip.
const BETWEEN_FRAMES_BYTES: usize = 512 << 20;

/// What one clip takes while its keys are fitted.
fn working_bytes(rig: &Rig, clip: &RigClip) -> usize {
    let tracks = clip.animated().count() + 3 * rig.constrained_nodes().count();
    clip.frame_count().saturating_mul(NODE_BYTES * rig.scene().nodes.len() + TRACK_BYTES * tracks)
}

/// The recorded dynamics of every clip stay until the bake ends.
fn recorded_bytes(rig: &Rig, clips: &[&RigClip]) -> usize {
    clips.iter().map(|clip| rig.recording_bytes(clip)).fold(0, usize::saturating_add)
}

pub(crate) fn check(rig: &Rig, clips: &[&RigClip]) -> Result<(), Fault> {
    let Some(largest) = clips.iter().max_by_key(|clip| working_bytes(rig, clip)) else { return Ok(()) };
    let recorded = recorded_bytes(rig, clips);
    let bytes = working_bytes(rig, largest).saturating_add(recorded);
    if bytes <= MOST_BYTES {
        return Ok(());
    }
    let message = format!(
        "clip {:?} has {} frames of {} nodes, which is too many to hold: the bake would take {:.1} GiB of memory, and the \
         limit is {} GiB",
        largest.label,
        largest.frame_count(),
        rig.scene().nodes.len(),
        bytes as f64 / f64::from(1 << 30),
        MOST_BYTES >> 30
    );
    let fits = (100 * MOST_BYTES / bytes).max(1);
    let help = match recorded {
        0 => format!("Cut its length, its `fps` or the number of nodes to {fits}% or less."),
        _ => format!("Cut the length of the clips, or the number of particles and springs, to {fits}% or less."),
    };
    Err(Fault::new(message, help).of_kind(FaultKind::Limit).at(&largest.spec.origin))
}

/// How many clips may be fitted at the same time.
pub(crate) fn clips_at_once(rig: &Rig, clips: &[&RigClip]) -> usize {
    let largest = clips.iter().map(|clip| working_bytes(rig, clip)).max().unwrap_or(0);
    // Samples between frames add at most 64 to each frame.
    let each = largest + (64 * largest).min(BETWEEN_FRAMES_BYTES);
    let room = MOST_BYTES.saturating_sub(recorded_bytes(rig, clips)) / each.max(1);
    if room >= rayon::current_num_threads() { clips.len().max(1) } else { room.max(1) }
}
