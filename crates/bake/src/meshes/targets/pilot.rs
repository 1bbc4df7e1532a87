//! Foretells from a few frames how many targets a whole mesh needs, so that a hopeless fit need not be tried.

use rigbake_rig::{Fault, MeshStack, RigClip};

use super::layout::Layout;
use super::motion::scattered_frames;
use super::recorder::Recorder;
use super::region::Extent;
use super::search::Fit;
use crate::context::Context;
use crate::keys::KeyedClip;
use crate::sampling::Source;

/// How many frames are tried for each target that is in question.
const FRAMES_PER_TARGET: usize = 4;

/// Whether the positions alone, in some frames alone, already need more than `most` targets. With so few frames that the
/// fit itself is about as quick, it does not look.
pub(in crate::meshes) fn needs_more_than(
    context: &Context,
    stack: &MeshStack,
    (clips, keyed): (&[&RigClip], &[KeyedClip]),
    most: usize,
) -> Result<bool, Fault> {
    let (frames, count) = (scattered_frames(clips), FRAMES_PER_TARGET * most.max(1));
    if frames.len() < 2 * count {
        return Ok(false);
    }
    let layout = Layout { normals: 0, tangents: 0, ..super::layout(context, stack, false, clips, keyed, 180.0)? };
    let mut recorder = Recorder::new(context, (stack, None), layout, vec![Extent::whole()], 2 * count);
    let found = recorder.record(
        frames[..count].iter().map(|&(clip, frame)| (clips[clip], clips[clip].frame_time(frame), None)).collect(),
    )?;
    let columns =
        found.iter().map(|found| recorder.coordinates(&found.value).iter().map(|lane| *lane as f32).collect());
    let columns: Vec<_> = columns.collect();
    let fit = Fit::search(&recorder.into_regions(&columns)[0], (&vec![Source::Frame; count], true), [0, most + 1], 1.0);
    Ok(fit.targets() > most)
}
