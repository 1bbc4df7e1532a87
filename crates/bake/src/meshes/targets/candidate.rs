//! One choice of morph targets, put into a copy of the scene and measured there.

use rigbake_rig::{Fault, MeshStack, RigClip};
use rigbake_scene::{Clip, Scene};

use super::motion::MeshMotion;
use super::search::Fit;
use super::verify::{Measured, Verifier};
use super::{install, quantize, weights};
use crate::context::Context;
use crate::keys::KeyedClip;

/// A scene and its clips with one more mesh baked, and what was measured of that mesh in each clip.
#[derive(Clone)]
pub(super) struct Candidate {
    pub(super) scene: Scene,
    pub(super) clips: Vec<Clip>,
    pub(super) targets: usize,
    pub(super) measured: Vec<Measured>,
}

impl Candidate {
    pub(super) fn worst(&self, of: fn(&Measured) -> f64) -> f64 {
        self.measured.iter().map(of).fold(0.0, f64::max)
    }

    pub(super) fn holds_at_frames(&self, context: &Context, normal_degrees: f64) -> bool {
        self.worst(|clip| clip.error) <= context.tolerance && self.worst(|clip| clip.normal_degrees) <= normal_degrees
    }
}

pub(super) fn build(
    context: &Context,
    stack: &MeshStack,
    (motion, fit, verifier): (&MeshMotion, &Fit, &Verifier),
    rig_clips: &[&RigClip],
    scene: &Scene,
    clips: &[KeyedClip],
) -> Result<Candidate, Fault> {
    let mut scene = scene.clone();
    let mut clips: Vec<_> = clips.iter().map(|keyed| keyed.clip.clone()).collect();
    let reach =
        install::add_targets(&mut scene, stack, &motion.layout, &motion.basis.mixed(fit.factorization.shapes.as_ref()));
    if !reach.is_empty() {
        weights::add_channels(context, stack.node(), (motion, fit, &reach), rig_clips, &mut clips)?;
        install::show_if_constant(&mut scene, stack.node(), reach.len(), &clips);
    }
    if context.quantize {
        let scene = quantize::rounded(&scene, stack.node(), reach.len(), &motion.layout);
        let measured = verifier.measure(&scene, &clips, &verifier.moments)?;
        // When no further target could make up for the rounding, floats may still pass.
        if !fit.is_last || measured.iter().all(|clip| clip.error <= context.tolerance) {
            return Ok(Candidate { scene, clips, targets: reach.len(), measured });
        }
    }
    let measured = verifier.measure(&scene, &clips, &verifier.moments)?;
    Ok(Candidate { scene, clips, targets: reach.len(), measured })
}
