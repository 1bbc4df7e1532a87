//! One choice of morph targets, put into a copy of the scene and measured there.

use rigbake_rig::Fault;
use rigbake_scene::{Clip, Scene};

use super::motion::MeshMotion;
use super::search::Fit;
use super::verify::{Measured, Verifier};
use super::{install, quantize, weights};
use crate::MeshPiece;
use crate::context::Context;
use crate::keys::KeyedClip;

/// A node that draws the mesh or a piece of it.
#[derive(Clone)]
pub(super) struct Carrier {
    pub(super) node: usize,
    /// The vertex of the whole mesh that each of its own is. `None` when it has them all.
    pub(super) vertices: Option<Vec<u32>>,
    /// Its index in the partition, if the mesh was cut.
    pub(super) piece: Option<usize>,
    /// Those that its targets move.
    pub(super) regions: Vec<usize>,
    /// How many it has gained.
    pub(super) targets: usize,
}

/// A scene and its clips with one more mesh baked, and what was measured of that mesh in each clip.
#[derive(Clone)]
pub(super) struct Candidate {
    pub(super) scene: Scene,
    pub(super) clips: Vec<Clip>,
    pub(super) carriers: Vec<Carrier>,
    pub(super) measured: Vec<Measured>,
}

impl Candidate {
    pub(super) fn worst(&self, of: fn(&Measured) -> f64) -> f64 {
        self.measured.iter().map(of).fold(0.0, f64::max)
    }

    pub(super) fn holds_at_frames(&self, context: &Context, normal_degrees: f64) -> bool {
        self.worst(|clip| clip.error) <= context.tolerance && self.worst(|clip| clip.normal_degrees) <= normal_degrees
    }

    /// The most that one node has gained.
    pub(super) fn most_targets(&self) -> usize {
        self.carriers.iter().map(|carrier| carrier.targets).max().unwrap_or(0)
    }

    /// None if the mesh is whole.
    pub(super) fn pieces(&self) -> Vec<MeshPiece> {
        self.carriers
            .iter()
            .filter_map(|it| Some(MeshPiece { node: it.node, vertices: it.vertices.clone()? }))
            .collect()
    }
}

/// Puts the targets of a mesh that is not divided on its node.
pub(super) fn install_whole(
    context: &Context,
    (motion, fits, verifier): (&MeshMotion, &[Fit], &Verifier),
    scene: &mut Scene,
    clips: &mut [Clip],
) -> Result<Vec<Carrier>, Fault> {
    let shapes: Vec<_> = motion
        .regions
        .iter()
        .zip(fits)
        .map(|(region, fit)| region.basis.mixed(fit.factorization.shapes.as_ref()))
        .collect();
    let each =
        fits.iter().enumerate().flat_map(|(region, fit)| (0..fit.targets()).map(move |shape| vec![(region, shape)]));
    let (targets, node): (Vec<_>, _) = (each.collect(), verifier.stack.node());
    let carrier =
        Carrier { node, vertices: None, piece: None, regions: (0..fits.len()).collect(), targets: targets.len() };
    if !targets.is_empty() {
        install::add_targets(scene, verifier.stack, (motion, &shapes), &carrier, &targets);
        let reaches: Vec<Vec<_>> =
            shapes.iter().map(|shapes| shapes.peaks().into_iter().map(f64::from).collect()).collect();
        weights::add_channels(context, node, (motion, fits, &reaches), verifier.rig_clips, clips)?;
    }
    Ok(vec![carrier])
}

/// `add` puts targets and weights into copies of the scene and the clips. `is_last` says that there can be no more targets.
pub(super) fn build(
    context: &Context,
    (motion, verifier): (&MeshMotion, &Verifier),
    (scene, clips): (&Scene, &[KeyedClip]),
    is_last: bool,
    add: impl FnOnce(&mut Scene, &mut [Clip]) -> Result<Vec<Carrier>, Fault>,
) -> Result<Candidate, Fault> {
    let (mut scene, mut clips): (_, Vec<_>) = (scene.clone(), clips.iter().map(|keyed| keyed.clip.clone()).collect());
    let carriers = add(&mut scene, &mut clips)?;
    // The pieces of a mesh must agree at rest too, so only a whole one may rest deformed.
    if let [Carrier { node, targets: count @ 1.., .. }] = carriers[..] {
        install::show_if_constant(&mut scene, node, count, &clips);
    }
    let mut plain = Candidate { scene, clips, carriers, measured: Vec::new() };
    if context.quantize {
        let scene = quantize::rounded(&plain, &motion.layout);
        let measured = verifier.measure(&scene, &plain, &verifier.moments)?;
        // When no further target could make up for the rounding, floats may still pass.
        if !is_last || measured.iter().all(|clip| clip.error <= context.tolerance) {
            return Ok(Candidate { scene, measured, ..plain });
        }
    }
    plain.measured = verifier.measure(&plain.scene, &plain, &verifier.moments)?;
    Ok(plain)
}
