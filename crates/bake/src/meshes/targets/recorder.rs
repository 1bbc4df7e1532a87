//! Evaluates a deformed mesh at any moments, as coordinates in bases that grow to span what is found there.

use std::collections::HashMap;

use faer::Mat;
use glam::Vec3;
use rayon::prelude::*;
use rigbake_rig::{Activity, Fault, MeshStack, RigClip};

use super::basis::Basis;
use super::layout::{Layout, own_reach};
use super::region::{Extent, Region};
use super::sampled_vectors::SampledVectors;
use super::tall_matrix::TallMatrix;
use crate::context::{Context, in_order};
use crate::meshes::deformer_pool::DeformerPool;
use crate::meshes::fitted_skin::FittedSkin;
use crate::sampling::CostlyMotion;

/// The most numbers in all bases, which bounds their memory at 800 MiB.
const BASIS_LANES: usize = 200 << 20;
/// What a basis may leave out of any vector, where 1 is the tolerance: for a whole mesh, and for each of many regions.
const LEFT_OUT: [f32; 2] = [0.08, 0.16];
/// How many shapes a basis may have for each target. A region's normals may give way later, and must not crowd out its points.
const SHAPES_PER_TARGET: [usize; 2] = [2, 6];
/// How many vectors stand for a whole mesh between frames, and for a region.
const SAMPLED_VECTORS: [usize; 2] = [256, 16];

/// A value is the weights of the mesh's own targets, which share a channel with the fitted ones, then the coordinates of
/// all bases in the order in which they gained their shapes. Those missing from its end are zero.
pub(super) struct Recorder<'a> {
    stack: &'a MeshStack,
    skin: Option<&'a dyn FittedSkin>,
    pool: DeformerPool<'a>,
    layout: Layout,
    /// How far each of the mesh's own targets moves a vertex, in tolerances.
    own_reach: Vec<f64>,
    parts: Vec<Part>,
    lanes: usize,
    block: TallMatrix,
    /// The coordinates under inputs that have been seen, or `None` where nothing moved.
    known: HashMap<Activity, Option<Vec<f64>>>,
}

struct Part {
    extent: Extent,
    basis: Basis,
    frame_shapes: usize,
    sampled: SampledVectors,
    /// Where each of its shapes is among the coordinates.
    lanes: Vec<usize>,
}

/// A clip and a time, and perhaps room for the exact positions and normals there.
pub(super) type Task<'a> = (&'a RigClip, f64, Option<(&'a mut [Vec3], &'a mut [Vec3])>);

pub(super) struct Recorded {
    pub(super) value: Vec<f64>,
    /// Whether any offset is not exactly zero.
    pub(super) is_moved: bool,
    /// Whether its room was filled.
    pub(super) is_kept: bool,
}

impl<'a> Recorder<'a> {
    /// Each basis is kept to what `most_targets` could use.
    pub(super) fn new(
        context: &'a Context,
        (stack, skin): (&'a MeshStack, Option<&'a dyn FittedSkin>),
        layout: Layout,
        extents: Vec<Extent>,
        most_targets: usize,
    ) -> Self {
        let is_divided = extents.len() > 1;
        let most_shapes = SHAPES_PER_TARGET[usize::from(is_divided)] * most_targets + 24;
        let most_shapes = most_shapes.min(BASIS_LANES / layout.rows()).max(8);
        let parts = extents.into_iter().map(|extent| {
            let rows = extent.rows(&layout);
            // Over many regions, to follow every normal between frames would double the keys. Only positions are promised.
            let followed = if is_divided { extent.points(&layout) } else { rows / 3 };
            let sampled = SampledVectors::new(followed, SAMPLED_VECTORS[usize::from(is_divided)]);
            let basis = Basis::new(rows, most_shapes, LEFT_OUT[usize::from(is_divided)]);
            Part { extent, basis, frame_shapes: 0, sampled, lanes: Vec::new() }
        });
        let (pool, own_reach, block) =
            (DeformerPool::new(context), own_reach(context, stack.node()), TallMatrix::zeros(layout.rows(), 0));
        Self { stack, skin, pool, layout, own_reach, parts: parts.collect(), lanes: 0, block, known: HashMap::new() }
    }

    pub(super) fn record(&mut self, mut tasks: Vec<Task>) -> Result<Vec<Recorded>, Fault> {
        let blocks = tasks.chunks_mut(self.layout.block_columns()).map(|tasks| self.record_block(tasks));
        Ok(blocks.collect::<Result<Vec<_>, _>>()?.into_iter().flatten().collect())
    }

    fn record_block(&mut self, tasks: &mut [Task]) -> Result<Vec<Recorded>, Fault> {
        let Self { stack, skin, pool, layout, known, block, .. } = self;
        let (rows, count) = (layout.rows(), tasks.len());
        if block.values.capacity() < rows * count {
            *block = TallMatrix::zeros(rows, layout.block_columns());
        }
        block.values.resize(rows * count, 0.0);
        // Gives what was found, and the activity of a moment that has a new column.
        let found = block.values.par_chunks_mut(rows).zip(tasks).map(|(column, (clip, time, room))| {
            pool.evaluate(clip, *time, |pose, deformation| {
                let mut found =
                    Recorded { value: pose.weights(stack.node()).to_vec(), is_moved: false, is_kept: false };
                let activity = if skin.is_some() { Activity::Unknown } else { stack.activity(pose) };
                if let Some(coordinates) = known.get(&activity).or((activity == Activity::Idle).then_some(&None)) {
                    found.is_moved = coordinates.is_some();
                    found.value.extend(coordinates.iter().flatten());
                    return Ok((found, None));
                }
                stack.deform(pose, deformation)?;
                layout.write(*skin, pose, deformation, column);
                if let Some((positions, normals)) = room {
                    positions.copy_from_slice(&deformation.world.positions);
                    normals.copy_from_slice(&deformation.world.normals);
                }
                (found.is_moved, found.is_kept) = (column.iter().any(|lane| *lane != 0.0), room.is_some());
                Ok((found, Some(activity)))
            })
        });
        let mut found = in_order(found)?;
        let new: Vec<_> = (0..count).filter(|&task| found[task].1.is_some()).collect();
        for (to, from) in new.iter().enumerate().filter(|(to, from)| to != *from) {
            block.values.copy_within(from * rows..(from + 1) * rows, to * rows);
        }
        for (task, coordinates) in new.iter().zip(self.absorb(new.len())) {
            let (found, activity) = &mut found[*task];
            found.value.extend(&coordinates);
            if let Some(activity) = activity.take().filter(|activity| *activity != Activity::Unknown) {
                self.known.insert(activity, found.is_moved.then_some(coordinates));
            }
        }
        Ok(found.into_iter().map(|(found, _)| found).collect())
    }

    /// The coordinates of the first `count` columns of the block.
    fn absorb(&mut self, count: usize) -> Vec<Vec<f64>> {
        if count == 0 {
            return Vec::new();
        }
        self.block.values.truncate(count * self.layout.rows());
        let found: Vec<_> = match &mut self.parts[..] {
            [whole] if whole.extent.vectors.is_none() => vec![whole.basis.absorb(&mut self.block)],
            parts => {
                parts.par_iter_mut().map(|part| part.basis.absorb(part.extent.gather(&self.block).to_mut())).collect()
            }
        };
        for part in &mut self.parts {
            let gained = part.basis.shapes.columns() - part.lanes.len();
            part.lanes.extend(self.lanes..self.lanes + gained);
            self.lanes += gained;
        }
        let mut coordinates = vec![vec![0.0; self.lanes]; count];
        for (part, found) in self.parts.iter().zip(found) {
            for (all, own) in coordinates.iter_mut().zip(found) {
                part.lanes.iter().zip(own).for_each(|(&lane, coordinate)| all[lane] = coordinate);
            }
        }
        coordinates
    }

    /// Says that all frames have been recorded, and that what follows lies between them.
    pub(super) fn end_frames(&mut self) {
        self.parts.iter_mut().for_each(|part| part.frame_shapes = part.lanes.len());
    }

    /// A value's coordinates, without the mesh's own weights.
    pub(super) fn coordinates<'v>(&self, value: &'v [f64]) -> &'v [f64] {
        &value[self.own_reach.len()..]
    }

    /// `columns` are the coordinates of the samples to keep.
    pub(super) fn into_regions(self, columns: &[Vec<f32>]) -> Vec<Region> {
        let regions = self.parts.into_par_iter().map(|Part { extent, basis, frame_shapes, lanes, .. }| {
            let coordinate =
                |row: usize, column: usize| columns[column].get(lanes[row]).map_or(0.0, |lane| f64::from(*lane));
            Region {
                extent,
                basis: basis.shapes,
                frame_shapes,
                columns: Mat::from_fn(lanes.len(), columns.len(), coordinate),
            }
        });
        regions.collect()
    }
}

/// Records one clip between its frames.
pub(super) struct Prober<'a, 'r> {
    pub(super) recorder: &'a mut Recorder<'r>,
    pub(super) clip: &'a RigClip,
    /// Whether the mesh has moved at any moment so far.
    pub(super) is_moved: bool,
}

impl CostlyMotion for Prober<'_, '_> {
    fn cost(&self) -> usize {
        self.recorder.layout.rows()
    }

    fn evaluate(&mut self, times: &[f64]) -> Result<Vec<Vec<f64>>, Fault> {
        let found = self.recorder.record(times.iter().map(|&time| (self.clip, time, None)).collect())?;
        self.recorder.parts.iter_mut().for_each(|part| part.sampled.follow(&part.basis.shapes));
        self.is_moved |= found.iter().any(|found| found.is_moved);
        Ok(found.into_iter().map(|found| found.value).collect())
    }

    fn length(&self, difference: &[f64]) -> f64 {
        let (own, coordinates) = difference.split_at(self.recorder.own_reach.len());
        let own: f64 = own.iter().zip(&self.recorder.own_reach).map(|(weight, reach)| weight.abs() * reach).sum();
        let parts = self.recorder.parts.iter().filter(|_| !coordinates.is_empty());
        let lengths =
            parts.map(|part| part.sampled.length(part.lanes.iter().map_while(|&lane| coordinates.get(lane).copied())));
        own + f64::from(lengths.fold(0.0, f32::max))
    }
}
