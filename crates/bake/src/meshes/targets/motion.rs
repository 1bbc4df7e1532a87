//! Captures a mesh's deformation in every clip as a few coordinates for each sample.

use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, MatRef, Par};
use glam::Vec3;
use rayon::prelude::*;
use rigbake_rig::{Fault, MeshStack, RigClip};

use super::basis::Basis;
use super::frame_cache::FrameCache;
use super::layout::{Layout, own_reach};
use super::probing::{Prober, SampledVectors};
use super::tall_matrix::{TallMatrix, longest, single};
use crate::context::{Context, in_order};
use crate::keys::KeyedClip;
use crate::meshes::deformer_pool::DeformerPool;
use crate::meshes::fitted_skin::FittedSkin;
use crate::sampling::{Samples, Source, Traced, trace};

/// The most numbers in the basis, which bounds its memory at 800 MiB.
const BASIS_LANES: usize = 200 << 20;

/// One mesh's deformation through all clips, held as coordinates in a basis.
pub(super) struct MeshMotion<'a> {
    context: &'a Context<'a>,
    stack: &'a MeshStack,
    skin: Option<&'a dyn FittedSkin>,
    pub(super) layout: Layout,
    pub(super) basis: TallMatrix,
    /// How many of its shapes span the frames. The rest are for what happens between them.
    frame_shapes: usize,
    /// A column for each sample of each clip in which the mesh is deformed at all.
    pub(super) columns: Mat<f64>,
    /// For each column.
    pub(super) sources: Vec<Source>,
    /// Whether the targets are to follow the frames alone, though there are samples between them.
    pub(super) fits_frames_alone: bool,
    /// For each clip, its first column, or `None` where the mesh stays at rest.
    pub(super) first_columns: Vec<Option<usize>>,
    /// For each clip.
    pub(super) samples: Vec<Samples>,
    kept: FrameCache,
    /// For each frame of each clip, its slot in that cache.
    slots: Vec<Vec<usize>>,
}

impl<'a> MeshMotion<'a> {
    /// Evaluates every frame once, and then probes between them. The basis is kept to what `most_targets` could use.
    pub(super) fn capture(
        context: &'a Context,
        stack: &'a MeshStack,
        skin: Option<&'a dyn FittedSkin>,
        (clips, keyed): (&[&RigClip], &[KeyedClip]),
        layout: Layout,
        most_targets: usize,
    ) -> Result<Self, Fault> {
        let moments = clips
            .iter()
            .enumerate()
            .flat_map(|(clip, rig_clip)| (0..rig_clip.frame_count()).map(move |frame| (clip, frame)));
        let mut moments: Vec<_> = moments.enumerate().collect();
        // Scattered, so that the first blocks show most of what the basis will need.
        moments.sort_by_key(|(index, _)| (*index as u32).wrapping_mul(0x9e37_79b9));

        let rows = layout.rows();
        let mut basis = Basis::new(rows, (2 * most_targets + 24).min(BASIS_LANES / rows).max(8));
        let mut frames: Vec<Vec<Vec<f64>>> = clips.iter().map(|clip| vec![Vec::new(); clip.frame_count()]).collect();
        let block_frames = layout.block_columns();
        let mut block = TallMatrix::zeros(rows, block_frames.min(moments.len()));
        let pool = DeformerPool::new(context);
        let mut slots: Vec<_> = clips.iter().map(|clip| vec![0; clip.frame_count()]).collect();
        moments.iter().enumerate().for_each(|(index, &(_, (clip, frame)))| slots[clip][frame] = index);
        let mut kept = FrameCache::new(stack.surface().point_of.len(), moments.len());
        let mut room = kept.slots();
        for moments in moments.chunks(block_frames) {
            block.values.truncate(rows * moments.len());
            let tasks: Vec<_> = moments.iter().map(|&(_, moment)| (moment, room.next())).collect();
            let own_weights =
                in_order(block.values.par_chunks_mut(rows).zip(tasks).map(|(column, ((clip, frame), room))| {
                    pool.deform(stack, clips[clip], clips[clip].frame_time(frame), |pose, deformation| {
                        layout.write(skin, pose, deformation, column);
                        if let Some((positions, normals)) = room {
                            positions.copy_from_slice(&deformation.world.positions);
                            normals.copy_from_slice(&deformation.world.normals);
                        }
                        pose.weights(stack.node()).to_vec()
                    })
                }))?;
            for ((&(_, (clip, frame)), own), found) in moments.iter().zip(own_weights).zip(basis.absorb(&mut block)) {
                frames[clip][frame] = [own, found].concat();
            }
        }
        drop((room, block));

        let (frame_shapes, mut sampled_vectors) = (basis.shapes.columns(), SampledVectors::new(&basis.shapes));
        let own_reach = &own_reach(context, stack.node());
        let (mut columns, mut all_sources, mut first_columns, mut all_samples) = (vec![], vec![], vec![], vec![]);
        for ((clip, keyed), frames) in clips.iter().zip(keyed).zip(frames) {
            let (basis, sampled_vectors) = (&mut basis, &mut sampled_vectors);
            let mut prober = Prober { stack, skin, pool: &pool, layout, clip, own_reach, basis, sampled_vectors };
            let Traced { samples, values, sources } = trace(context, clip, &keyed.samples, &mut prober, frames)?;
            let is_deformed = values.iter().flat_map(|value| &value[own_reach.len()..]).any(|lane| *lane != 0.0);
            first_columns.push(is_deformed.then_some(columns.len()));
            all_samples.push(samples);
            if is_deformed {
                columns.extend(values);
                all_sources.extend(sources);
            }
        }
        let columns = Mat::from_fn(basis.shapes.columns(), columns.len(), |row, column| {
            columns[column].get(own_reach.len() + row).copied().unwrap_or(0.0)
        });
        let (basis, sources, samples, fits_frames_alone) = (basis.shapes, all_sources, all_samples, false);
        Ok(Self {
            context,
            stack,
            skin,
            layout,
            basis,
            frame_shapes,
            columns,
            sources,
            fits_frames_alone,
            first_columns,
            samples,
            kept,
            slots,
        })
    }

    /// Leaves the targets to follow the frames alone. False when they did so already.
    pub(super) fn give_up_between_frames(&mut self) -> bool {
        if self.fits_frames_alone || self.sources.iter().all(|source| *source == Source::Frame) {
            return false;
        }
        self.basis.values.truncate(self.frame_shapes * self.layout.rows());
        self.columns = self.columns.subrows(0, self.frame_shapes).to_owned();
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
        self.kept.get(self.slots[clip][frame])
    }

    /// The coordinates of a moment that need not be a frame.
    pub(super) fn coordinates_at(&self, clip: &RigClip, time: f64) -> Result<Mat<f64>, Fault> {
        let mut column = TallMatrix::zeros(self.layout.rows(), 1);
        DeformerPool::new(self.context).deform(self.stack, clip, time, |pose, deformation| {
            self.layout.write(self.skin, pose, deformation, &mut column.values)
        })?;
        Ok(self.basis.dots(&column))
    }

    /// For each column of coordinates, the longest vector that it stands for; or `None` as soon as one is past `bound`.
    pub(super) fn peaks(&self, columns: MatRef<f64>, bound: f32) -> Option<Vec<f32>> {
        const STEP: usize = 32;
        let columns = single(columns);
        let none = || vec![0.0_f32; columns.ncols()];
        let bands = self.basis.bands().map(|first| {
            let band = self.basis.band(first);
            let (mut peaks, mut lanes) = (Vec::with_capacity(columns.ncols()), Mat::<f32>::zeros(band.nrows(), STEP));
            for start in (0..columns.ncols()).step_by(STEP) {
                let count = STEP.min(columns.ncols() - start);
                matmul(lanes.subcols_mut(0, count), Accum::Replace, band, columns.subcols(start, count), 1.0, Par::Seq);
                peaks.extend((0..count).map(|column| longest(lanes.col_as_slice(column))));
                peaks[start..].iter().all(|peak| *peak <= bound).then_some(())?;
            }
            Some(peaks)
        });
        bands.try_reduce(none, |a, b| Some(a.into_iter().zip(b).map(|(a, b)| a.max(b)).collect()))
    }
}
