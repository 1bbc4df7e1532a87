//! Captures a mesh's deformation in every clip as a few coordinates for each sample.

use faer::Mat;
use glam::Vec3;
use rigbake_rig::{Fault, MeshStack, RigClip};

use super::frame_cache::FrameCache;
use super::layout::Layout;
use super::recorder::{Prober, Recorder};
use super::region::{Extent, Region};
use super::tall_matrix::TallMatrix;
use crate::context::Context;
use crate::keys::KeyedClip;
use crate::meshes::deformer_pool::DeformerPool;
use crate::meshes::fitted_skin::FittedSkin;
use crate::sampling::{Samples, Source, Traced, trace};

/// One mesh's deformation through all clips, held as coordinates in the basis of each region.
pub(super) struct MeshMotion<'a> {
    pool: DeformerPool<'a>,
    stack: &'a MeshStack,
    skin: Option<&'a dyn FittedSkin>,
    pub(super) layout: Layout,
    pub(super) regions: Vec<Region>,
    /// For each column of a region.
    pub(super) sources: Vec<Source>,
    /// Whether the targets are to follow the frames alone, though there are samples between them.
    pub(super) fits_frames_alone: bool,
    /// For each clip, its first column, or `None` where the mesh stays at rest.
    pub(super) first_columns: Vec<Option<usize>>,
    /// For each clip in which the stack does nothing at all, the mesh's error, which the bake of the nodes has measured.
    pub(super) idle_errors: Vec<Option<f64>>,
    /// For each clip.
    pub(super) samples: Vec<Samples>,
    kept: FrameCache,
    /// For each frame of each clip, its slot in that cache.
    slots: Vec<Vec<Option<usize>>>,
}

/// Each frame of some clips, as their indices. They are scattered, so that the first show most of what there is to see.
pub(super) fn scattered_frames(clips: &[&RigClip]) -> Vec<(usize, usize)> {
    let all =
        clips.iter().enumerate().flat_map(|(index, clip)| (0..clip.frame_count()).map(move |frame| (index, frame)));
    let mut all: Vec<_> = all.zip(0_u32..).collect();
    all.sort_by_key(|(_, index)| index.wrapping_mul(0x9e37_79b9));
    all.into_iter().map(|(frame, _)| frame).collect()
}

impl<'a> MeshMotion<'a> {
    /// Evaluates every frame once, and then probes between them. Each basis is kept to what `most_targets` could use.
    pub(super) fn capture(
        context: &'a Context,
        (stack, skin): (&'a MeshStack, Option<&'a dyn FittedSkin>),
        (clips, keyed): (&[&RigClip], &[KeyedClip]),
        (layout, extents): (Layout, Vec<Extent>),
        most_targets: usize,
    ) -> Result<Self, Fault> {
        let is_divided = extents.len() > 1;
        let (moments, mut recorder) =
            (scattered_frames(clips), Recorder::new(context, (stack, skin), layout, extents, most_targets));
        let mut kept = FrameCache::new(stack.surface().point_of.len(), moments.len(), is_divided);
        let mut room = kept.slots();
        let found = recorder.record(
            moments.iter().map(|&(clip, frame)| (clips[clip], clips[clip].frame_time(frame), room.next())).collect(),
        )?;
        drop(room);
        recorder.end_frames();
        let mut frames: Vec<_> = clips.iter().map(|clip| (vec![Vec::new(); clip.frame_count()], false)).collect();
        let mut slots: Vec<_> = clips.iter().map(|clip| vec![None; clip.frame_count()]).collect();
        for (slot, ((clip, frame), found)) in moments.into_iter().zip(found).enumerate() {
            (slots[clip][frame], frames[clip].0[frame]) = (found.is_kept.then_some(slot), found.value);
            frames[clip].1 |= found.is_moved;
        }

        let (mut columns, mut all_sources, mut first_columns, mut all_samples) = (vec![], vec![], vec![], vec![]);
        let mut idle_errors = Vec::new();
        for ((clip, keyed), (frames, is_moved)) in clips.iter().zip(keyed).zip(frames) {
            let mut prober = Prober { recorder: &mut recorder, clip, is_moved };
            let Traced { samples, values, sources } = trace(context, clip, &keyed.samples, &mut prober, frames)?;
            idle_errors.push((!prober.is_moved && skin.is_none()).then_some(keyed.error_under_deformers));
            let is_deformed = values.iter().flat_map(|value| recorder.coordinates(value)).any(|lane| *lane != 0.0);
            first_columns.push(is_deformed.then_some(columns.len()));
            all_samples.push(samples);
            if is_deformed {
                columns.extend(
                    values
                        .iter()
                        .map(|value| recorder.coordinates(value).iter().map(|lane| *lane as f32).collect::<Vec<_>>()),
                );
                all_sources.extend(sources);
            }
        }
        Ok(Self {
            pool: DeformerPool::new(context),
            stack,
            skin,
            layout,
            regions: recorder.into_regions(&columns),
            sources: all_sources,
            fits_frames_alone: false,
            first_columns,
            idle_errors,
            samples: all_samples,
            kept,
            slots,
        })
    }

    /// Leaves the targets to follow the frames alone. False when they did so already.
    pub(super) fn give_up_between_frames(&mut self) -> bool {
        if self.fits_frames_alone || self.sources.iter().all(|source| *source == Source::Frame) {
            return false;
        }
        for region in &mut self.regions {
            region.basis.values.truncate(region.frame_shapes * region.basis.rows());
            region.columns = region.columns.subrows(0, region.frame_shapes).to_owned();
        }
        self.fits_frames_alone = true;
        true
    }

    /// The columns of a clip's frames; none where the mesh stays at rest.
    pub(super) fn frame_columns(&self, clip: usize) -> impl Iterator<Item = usize> {
        let columns = self.first_columns[clip].map_or(0..0, |first| first..first + self.samples[clip].times.len());
        columns.filter(|&column| self.sources[column] == Source::Frame)
    }

    /// The exact world-space positions and normals in a frame, if they were kept. `clip` counts those captured.
    pub(super) fn kept(&self, clip: usize, frame: usize) -> Option<(&[Vec3], &[Vec3])> {
        self.kept.get(self.slots[clip][frame]?)
    }

    /// For each region, the coordinates of a moment that need not be a frame.
    pub(super) fn coordinates_at(&self, clip: &RigClip, time: f64) -> Result<Vec<Mat<f64>>, Fault> {
        let mut column = TallMatrix::zeros(self.layout.rows(), 1);
        self.pool.deform(self.stack, clip, time, |pose, deformation| {
            self.layout.write(self.skin, pose, deformation, &mut column.values)
        })?;
        Ok(self.regions.iter().map(|region| region.basis.dots(&region.extent.gather(&column))).collect())
    }
}
