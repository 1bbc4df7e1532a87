//! Plays a baked mesh as an engine would, and measures every vertex against the rig.

use glam::Vec3;
use rayon::prelude::*;
use rigbake_rig::{Fault, MeshStack, RigClip};
use rigbake_scene::{Hierarchy, Posture, Scene, Skinning, Vertices};

use super::candidate::Candidate;
use super::motion::MeshMotion;
use crate::context::{Context, in_order};
use crate::meshes::deformer_pool::DeformerPool;

/// Moments that are morphed together.
const BATCH: usize = 6;
/// Between frames, a clip is measured at up to this many of the moments at which its samples are least sure, and as
/// many spread through it. Each costs a whole deformation; at the samples, the fit knows its error without one.
const MOMENTS_BETWEEN: usize = 8;

/// How far one clip of one mesh is from the rig.
#[derive(Clone, Copy, Default)]
pub(crate) struct Measured {
    /// In the world, at frames.
    pub(crate) error: f64,
    /// Of that error.
    pub(crate) frame: usize,
    /// At frames.
    pub(crate) normal_degrees: f64,
    /// At the moments between frames.
    pub(crate) between_error: f64,
    /// Whether the fit set out to follow the clip between frames.
    is_followed: bool,
}

impl Measured {
    /// The worst at the moments that the fit set out to follow.
    pub(super) fn followed_error(&self) -> f64 {
        if self.is_followed { self.error.max(self.between_error) } else { self.error }
    }
}

/// A time to measure at.
#[derive(Clone, Copy)]
pub(super) struct Moment {
    pub(super) time: f64,
    /// `None` between frames.
    pub(super) frame: Option<usize>,
}

pub(super) struct Verifier<'a> {
    context: &'a Context<'a>,
    pub(super) stack: &'a MeshStack,
    motion: &'a MeshMotion<'a>,
    pub(super) rig_clips: &'a [&'a RigClip],
    pool: DeformerPool<'a>,
    /// For each clip, its frames in order, then some moments between them.
    pub(super) moments: Vec<Vec<Moment>>,
}

impl<'a> Verifier<'a> {
    /// `rig_clips` are those that `motion` captured.
    pub(super) fn new(
        context: &'a Context,
        stack: &'a MeshStack,
        motion: &'a MeshMotion,
        rig_clips: &'a [&'a RigClip],
    ) -> Self {
        let moments = rig_clips.iter().zip(&motion.samples).map(|(clip, samples)| {
            let frames =
                (0..clip.frame_count()).map(|frame| Moment { time: clip.frame_time(frame), frame: Some(frame) });
            let (least_sure, others) = samples.strays.split_at(samples.strays.len().min(MOMENTS_BETWEEN));
            let spread = others.iter().step_by(others.len().div_ceil(MOMENTS_BETWEEN).max(1));
            frames.chain(least_sure.iter().chain(spread).map(|&time| Moment { time, frame: None })).collect()
        });
        let moments = moments.collect();
        Self { context, stack, motion, rig_clips, pool: DeformerPool::new(context), moments }
    }

    /// Gives `read` the rig's positions and normals in the world.
    fn exact<T>(&self, clip: usize, moment: Moment, read: impl FnOnce(&[Vec3], &[Vec3]) -> T) -> Result<T, Fault> {
        match moment.frame.and_then(|frame| self.motion.kept(clip, frame)) {
            Some((positions, normals)) => self.context.control.check().map(|()| read(positions, normals)),
            None => self.pool.deform(self.stack, self.rig_clips[clip], moment.time, |_, deformation| {
                read(&deformation.world.positions, &deformation.world.normals)
            }),
        }
    }

    /// Each clip of `baked` at its own list of `moments`, with the meshes of `scene`.
    pub(super) fn measure(
        &self,
        scene: &Scene,
        baked: &Candidate,
        moments: &[Vec<Moment>],
    ) -> Result<Vec<Measured>, Fault> {
        let hierarchy = Hierarchy::new(&scene.nodes);
        let rest = Posture::at_rest(scene, &hierarchy);
        let drawn = baked
            .carriers
            .iter()
            .filter_map(|it| Some((it, &scene.meshes[scene.nodes[it.node].mesh?], Skinning::new(scene, it.node))));
        let drawn: Vec<_> = drawn.collect();
        in_order(baked.clips.par_iter().zip(moments).enumerate().map(|(index, (clip, moments))| {
            if let Some(error) = self.motion.idle_errors[index] {
                return Ok(Measured { error, ..Measured::default() });
            }
            let start = || (vec![rest.clone(); BATCH], vec![vec![Vertices::default(); BATCH]; drawn.len()]);
            let batches = moments.par_chunks(BATCH).map_init(start, |(postures, played), moments| {
                for (posture, moment) in postures.iter_mut().zip(moments) {
                    posture.play(scene, &hierarchy, &clip.channels, moment.time);
                }
                for ((carrier, mesh, _), played) in drawn.iter().zip(&mut *played) {
                    let weights: Vec<_> = postures.iter().map(|posture| &posture.weights[carrier.node][..]).collect();
                    Vertices::morph_each(&mut played[..moments.len()], mesh, &weights);
                }
                let gaps = moments.iter().zip(&*postures).enumerate().map(|(slot, (&moment, posture))| {
                    // All pieces have one skin, or else are carried as their node is.
                    let matrices =
                        drawn.first().map(|(.., skinning)| skinning.matrices(scene, |node| posture.worlds[node]));
                    self.exact(index, moment, |positions, normals| {
                        let gaps = drawn.iter().zip(&mut *played).map(|((carrier, _, skinning), played)| {
                            skinning.apply(matrices.as_deref().unwrap_or_default(), &mut played[slot]);
                            let gap = |exact: &[Vec3], played: &[Vec3]| match &carrier.vertices {
                                Some(own) => farthest(
                                    &own.iter().map(|&vertex| exact[vertex as usize]).collect::<Vec<_>>(),
                                    played,
                                ),
                                None => farthest(exact, played),
                            };
                            (gap(positions, &played[slot].positions), gap(normals, &played[slot].normals))
                        });
                        gaps.fold((0.0_f64, 0.0_f64), |worst, gap| (worst.0.max(gap.0), worst.1.max(gap.1)))
                    })
                });
                gaps.collect::<Result<Vec<_>, Fault>>()
            });
            let is_followed = self.motion.samples[index].is_resolved && !self.motion.fits_frames_alone;
            let mut measured = Measured { is_followed, ..Measured::default() };
            for (moment, (error, chord)) in moments.iter().zip(in_order(batches)?.into_iter().flatten()) {
                let Some(frame) = moment.frame else {
                    measured.between_error = measured.between_error.max(error);
                    continue;
                };
                if error > measured.error {
                    (measured.error, measured.frame) = (error, frame);
                }
                measured.normal_degrees = measured.normal_degrees.max(chord_degrees(chord));
            }
            Ok(measured)
        }))
    }

    /// How far the rig's own last frame of a clip is from its first.
    pub(super) fn seam(&self, clip: usize) -> Result<f64, Fault> {
        let [first, last] = [0, self.rig_clips[clip].frame_count() - 1].map(|frame| self.moments[clip][frame]);
        let first = self.exact(clip, first, |positions, _| positions.to_vec())?;
        self.exact(clip, last, |positions, _| farthest(&first, positions))
    }
}

/// The angle between two unit vectors that are this far apart.
pub(super) fn chord_degrees(chord: f64) -> f64 {
    2.0 * (chord / 2.0).min(1.0).asin().to_degrees()
}

/// Infinite if any is NaN.
pub(super) fn farthest(exact: &[Vec3], played: &[Vec3]) -> f64 {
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
