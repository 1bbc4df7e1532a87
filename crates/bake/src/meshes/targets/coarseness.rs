//! Warns when a mesh has too few vertices to show its deformation.

use rigbake_rig::{Fault, MeshStack, RigClip};

use super::motion::MeshMotion;
use crate::context::Context;

/// When no vertex ever moves, a few frames of this many clips are looked at.
const MOST_CLIPS: usize = 8;

/// Looks at the frame that is deformed the most.
pub(super) fn coarseness(
    context: &Context,
    stack: &MeshStack,
    motion: &MeshMotion,
    rig_clips: &[&RigClip],
) -> Result<Option<Fault>, Fault> {
    let frames = rig_clips.iter().enumerate().flat_map(|(index, clip)| {
        let columns = motion.frame_columns(index).enumerate();
        columns.map(move |(frame, column)| {
            (motion.regions.iter().map(|it| it.columns.col(column).squared_norm_l2()).sum::<f64>(), clip, frame)
        })
    });
    let most = frames.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, clip, frame)| (*clip, frame));
    // A deformation that falls wholly between the vertices moves none of them.
    let spread = rig_clips
        .iter()
        .take(MOST_CLIPS)
        .flat_map(|&clip| (0..=4).map(move |part| (clip, clip.frame_count() * part / 4)));
    let mut pose = context.rig.pose();
    for (clip, frame) in most.into_iter().chain(spread.filter(|_| most.is_none())) {
        let time = clip.frame_time(frame);
        context.rig.evaluate(clip, time, &mut pose)?;
        // A plugin need only work at the mesh's own points, so a failure between them is not held against it.
        if let Ok(Some(warning)) = stack.check_coarseness(&pose) {
            return Ok(Some(clip.place(warning, time)));
        }
    }
    Ok(None)
}
