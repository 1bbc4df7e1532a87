//! Says why morph targets could not follow a mesh within the tolerance.

use rigbake_rig::{Fault, MeshStack, RigClip};
use rigbake_scene::NodeId;

use super::candidate::Candidate;
use super::limit::Limit;
use super::motion::MeshMotion;
use crate::context::Context;
use crate::failure::{Cause, Shortfall};
use crate::measure::largest_scale;
use rigbake_math::round_for_display;

/// A blended skin matrix has collapsed when it keeps less than this fraction of the volume that its largest axis would
/// give. Equal weights on two joints reach it at 168° apart.
const COLLAPSED_VOLUME: f64 = 0.01;

/// `reached` is the best candidate, fitted with no regard for normals.
pub(super) fn shortfall(
    context: &Context,
    stack: &MeshStack,
    limit: &Limit,
    reached: &Candidate,
    motion: &MeshMotion,
    rig_clips: &[&RigClip],
) -> Result<Shortfall, Fault> {
    let error = reached.worst(|clip| clip.error);
    let message = format!(
        "the deformers on {:?} cannot be baked within {} with {}: the error is {} ({}%)",
        reached.scene.node_label(stack.node()),
        round_for_display(context.tolerance),
        limit.words,
        round_for_display(error),
        round_for_display(context.percent(error))
    );
    let mut fault = Fault::new(message, "").at(stack.origin());
    // The columns are in units of about the tolerance.
    let peaks = motion.regions.iter().flat_map(|it| it.peaks(it.columns.as_ref(), f32::INFINITY).unwrap_or_default());
    let effect = f64::from(peaks.fold(0.0, f32::max)) * context.tolerance;
    let mut cause = Cause::TooFewTargets { node: NodeId::new(stack.node()), effect };
    if let Some((clip, measured)) = rig_clips.iter().zip(&reached.measured).find(|(_, it)| it.error == error) {
        let time = clip.frame_time(measured.frame);
        fault = clip.place(fault, time);
        if is_skin_collapsed(context, stack, clip, time)? {
            cause = Cause::CollapsedSkin;
        }
    }
    Ok(Shortfall { fault, error, cause })
}

fn is_skin_collapsed(context: &Context, stack: &MeshStack, clip: &RigClip, time: f64) -> Result<bool, Fault> {
    let (mut pose, skinning) = (context.rig.pose(), stack.skinning());
    context.rig.evaluate(clip, time, &mut pose)?;
    let matrices = skinning.matrices(context.rig.scene(), |node| pose.world(node));
    let mut blended = (0..stack.surface().point_of.len()).filter(|&vertex| skinning.influences(vertex).len() > 1);
    Ok(blended.any(|vertex| {
        let matrix = skinning.matrix(vertex, &matrices).as_daffine3();
        matrix.matrix3.determinant().abs() < COLLAPSED_VOLUME * largest_scale(&matrix).powi(3)
    }))
}
