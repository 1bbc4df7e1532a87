//! The length that the default tolerance is a percentage of.

use rayon::prelude::*;
use rigbake_rig::{Fault, Rig, RigClip};
use rigbake_scene::Bounds;

use crate::context::in_order;

/// A scene counts as at least this fraction of the box that its nodes move through. Particles that all start at one point,
/// or a bullet that flies a kilometre, would otherwise be held to less than single precision can store, while a
/// character may still run a hundred metres.
const FRACTION_OF_MOTION: f64 = 0.02;
/// Each clip is looked at in this many of its frames.
const LOOKS: usize = 5;

/// The diagonal of the scene's box at rest, or more when its motion dwarfs that.
pub(crate) fn scene_size(rig: &Rig, clips: &[&RigClip], rest_diagonal: f64) -> Result<f64, Fault> {
    let exported = rig.scene().export_indices();
    let nodes: Vec<_> = (0..exported.len()).filter(|&node| exported[node].is_some()).collect();
    let diagonals = in_order(clips.par_iter().map(|clip| {
        let (mut pose, mut positions) = (rig.pose(), Vec::new());
        for look in 0..LOOKS {
            rig.evaluate(clip, clip.frame_time((clip.frame_count() - 1) * look / (LOOKS - 1)), &mut pose)?;
            positions.extend(nodes.iter().map(|&node| pose.world_position(node)));
        }
        Ok(Bounds::of(positions).map_or(0.0, |bounds| bounds.min.distance(bounds.max)))
    }))?;
    let finite = diagonals.into_iter().filter(|diagonal| diagonal.is_finite());
    Ok(finite.fold(rest_diagonal, |size, diagonal| size.max(FRACTION_OF_MOTION * diagonal)))
}
