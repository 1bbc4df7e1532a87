//! Plays a baked mesh as an engine would, and measures every vertex of every frame against the rig.

use glam::Vec3;
use rayon::prelude::*;
use rigbake_rig::{Fault, MeshStack, RigClip};
use rigbake_scene::{Clip, Hierarchy, Posture, Scene, Skinning, Vertices};

use super::motion::Motion;
use super::workers::Workers;
use crate::context::{Context, in_order};

/// Frames that are morphed together.
const BATCH: usize = 6;

/// How far one clip of one mesh is from the rig.
#[derive(Clone, Copy, Default)]
pub(crate) struct Measured {
    /// In the world.
    pub(crate) error: f64,
    /// Of that error.
    pub(crate) frame: usize,
    pub(crate) normal_degrees: f64,
    /// For a loop, how far the rig's own last frame is from its first.
    pub(crate) seam: f64,
}

/// `clips` are those that `motion` captured.
pub(super) fn measure(
    context: &Context,
    stack: &MeshStack,
    motion: &Motion,
    scene: &Scene,
    clips: &[(&RigClip, &Clip)],
) -> Result<Vec<Measured>, Fault> {
    let (node, hierarchy, workers) = (stack.node(), Hierarchy::new(&scene.nodes), Workers::new(context));
    let Some(mesh) = scene.nodes[node].mesh.map(|mesh| &scene.meshes[mesh]) else { return Ok(Vec::new()) };
    let (rest, skinning) = (Posture::at_rest(scene, &hierarchy), Skinning::new(scene, node));
    in_order(clips.par_iter().enumerate().map(|(index, &(rig_clip, clip))| {
        let exact = |frame, read: &mut dyn FnMut(&[Vec3], &[Vec3])| match motion.kept(index, frame) {
            Some((positions, normals)) => context.control.check().map(|()| read(positions, normals)),
            None => workers.deform(stack, rig_clip, rig_clip.frame_time(frame), |_, deformation| {
                read(&deformation.world.positions, &deformation.world.normals)
            }),
        };
        let frames: Vec<_> = (0..rig_clip.frame_count()).collect();
        let start = || (vec![rest.clone(); BATCH], vec![Vertices::default(); BATCH]);
        let batches = frames.par_chunks(BATCH).map_init(start, |(postures, played), frames| {
            for (posture, &frame) in postures.iter_mut().zip(frames) {
                posture.play(scene, &hierarchy, &clip.channels, rig_clip.frame_time(frame));
            }
            let weights: Vec<_> = postures.iter().map(|posture| &posture.weights[node][..]).collect();
            Vertices::morph_each(&mut played[..frames.len()], mesh, &weights);
            let gaps = frames.iter().zip(&*postures).zip(played).map(|((&frame, posture), played)| {
                skinning.apply(&skinning.matrices(scene, |node| posture.worlds[node]), played);
                let mut gaps = (0.0, 0.0);
                exact(frame, &mut |positions, normals| {
                    gaps = (farthest(positions, &played.positions), farthest(normals, &played.normals));
                })?;
                Ok(gaps)
            });
            gaps.collect::<Result<Vec<_>, Fault>>()
        });
        let mut measured = Measured::default();
        for (frame, (error, chord)) in in_order(batches)?.into_iter().flatten().enumerate() {
            if error > measured.error {
                (measured.error, measured.frame) = (error, frame);
            }
            measured.normal_degrees = measured.normal_degrees.max(2.0 * (chord / 2.0).min(1.0).asin().to_degrees());
        }
        if rig_clip.spec.looping {
            let mut first = Vec::new();
            exact(0, &mut |positions, _| first = positions.into())?;
            exact(frames.len() - 1, &mut |positions, _| measured.seam = farthest(&first, positions))?;
        }
        Ok(measured)
    }))
}

/// Infinite if any is NaN.
fn farthest(exact: &[Vec3], played: &[Vec3]) -> f64 {
    let squares = exact.iter().zip(played).map(|(exact, played)| exact.distance_squared(*played).abs().to_bits());
    let distance = f64::from(
        f32::from_bits(rigbake_math::wide(
            #[inline(always)]
            || squares.fold(0, u32::max),
        ))
        .sqrt(),
    );
    if distance.is_nan() { f64::INFINITY } else { distance }
}
