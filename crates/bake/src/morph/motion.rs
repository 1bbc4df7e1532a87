use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, MatRef, Par};
use glam::Vec3;
use rayon::prelude::*;
use rigbake_rig::{Deformation, Fault, MeshStack, Pose, RigClip};

use super::basis::Basis;
use super::kept::KeptFrames;
use super::probing::{Prober, Witnesses};
use super::tall::{Tall, longest, single};
use super::workers::Workers;
use crate::context::{Context, in_order};
use crate::keys::KeyedClip;
use crate::sampling::{Samples, Source, Traced, trace};
use crate::skin::Fitted;

/// The most numbers in one block of frames, and in the basis.
const BLOCK_LANES: usize = 4 << 20;
const BASIS_LANES: usize = 200 << 20;

/// How a frame becomes one column: its points' offsets, then its normals' and tangents', each in units of what may
/// be left of it. So every vector of a column is good enough at a length of 1.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub(super) points: usize,
    /// Vertices with normals, and with tangents: all or none.
    pub(super) normals: usize,
    pub(super) tangents: usize,
    /// In the mesh's space.
    pub(super) length_unit: f32,
    pub(super) direction_unit: f32,
}

impl Layout {
    pub(super) fn rows(&self) -> usize {
        3 * (self.points + self.normals + self.tangents)
    }

    /// How many moments the basis takes in at a time.
    pub(super) fn block_columns(&self) -> usize {
        (BLOCK_LANES / self.rows()).clamp(16, 64)
    }

    pub(super) fn write(&self, skin: Option<&Fitted>, pose: &Pose, deformation: &mut Deformation, column: &mut [f32]) {
        if let Some(skin) = skin {
            skin.carry_back(pose, deformation);
        }
        let (points, directions) = bytemuck::cast_slice_mut::<_, Vec3>(column).split_at_mut(self.points);
        let (normals, tangents) = directions.split_at_mut(self.normals);
        let parts = [
            (points, &deformation.point_offsets, self.length_unit),
            (normals, &deformation.normal_offsets, self.direction_unit),
            (tangents, &deformation.tangent_offsets, self.direction_unit),
        ];
        for (part, offsets, unit) in parts {
            let (part, offsets, scale): (&mut [f32], &[f32], _) =
                (bytemuck::cast_slice_mut(part), bytemuck::cast_slice(offsets), unit.recip());
            part.iter_mut().zip(offsets).for_each(|(lane, offset)| *lane = offset * scale);
        }
    }
}

/// One mesh's deformation through all clips, held as coordinates in a basis.
pub(super) struct Motion<'a> {
    context: &'a Context<'a>,
    stack: &'a MeshStack,
    skin: Option<&'a Fitted<'a>>,
    pub(super) layout: Layout,
    pub(super) basis: Tall,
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
    kept: KeptFrames,
    /// For each frame of each clip, its place there.
    places: Vec<Vec<usize>>,
}

impl<'a> Motion<'a> {
    /// Evaluates every frame once, and then probes between them. The basis is kept to what `most_targets` could use.
    pub(super) fn capture(
        context: &'a Context,
        stack: &'a MeshStack,
        skin: Option<&'a Fitted<'a>>,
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
        let mut block = Tall::zeros(rows, block_frames.min(moments.len()));
        let workers = Workers::new(context);
        let mut places: Vec<_> = clips.iter().map(|clip| vec![0; clip.frame_count()]).collect();
        moments.iter().enumerate().for_each(|(place, &(_, (clip, frame)))| places[clip][frame] = place);
        let mut kept = KeptFrames::new(stack.surface().point_of.len(), moments.len());
        let mut room = kept.places();
        for moments in moments.chunks(block_frames) {
            block.values.truncate(rows * moments.len());
            let tasks: Vec<_> = moments.iter().map(|&(_, moment)| (moment, room.next())).collect();
            let own_weights =
                in_order(block.values.par_chunks_mut(rows).zip(tasks).map(|(column, ((clip, frame), room))| {
                    workers.deform(stack, clips[clip], clips[clip].frame_time(frame), |pose, deformation| {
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

        let (frame_shapes, mut witnesses) = (basis.shapes.columns(), Witnesses::new(&basis.shapes));
        let own_reach = &own_reach(context, stack.node());
        let (mut columns, mut all_sources, mut first_columns, mut all_samples) = (vec![], vec![], vec![], vec![]);
        for ((clip, keyed), frames) in clips.iter().zip(keyed).zip(frames) {
            let (basis, witnesses) = (&mut basis, &mut witnesses);
            let mut prober = Prober { stack, skin, workers: &workers, layout, clip, own_reach, basis, witnesses };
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
            places,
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
        self.kept.get(self.places[clip][frame])
    }

    /// The coordinates of a moment that need not be a frame.
    pub(super) fn coordinates_at(&self, clip: &RigClip, time: f64) -> Result<Mat<f64>, Fault> {
        let mut column = Tall::zeros(self.layout.rows(), 1);
        Workers::new(self.context).deform(self.stack, clip, time, |pose, deformation| {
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

/// How far each target that a mesh came with moves a vertex, in tolerances.
pub(super) fn own_reach(context: &Context, node: usize) -> Vec<f64> {
    context.gauge.target_reach(node).iter().map(|world| world / context.tolerance).collect()
}
