//! Turns one deformed pose of a mesh into a column of numbers for the fit.

use glam::Vec3;
use rigbake_rig::{Deformation, Pose};
use rigbake_scene::Surface;

use crate::context::Context;
use crate::meshes::fitted_skin::FittedSkin;

/// The most numbers in one block of columns, so that a block stays near the size of the processor's cache.
const BLOCK_LANES: usize = 4 << 20;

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

    /// The point that each vector of a column belongs to.
    pub(super) fn point_of_each_vector(&self, surface: &Surface) -> impl Iterator<Item = usize> {
        let vertices = |count: usize| surface.point_of[..count].iter().map(|&point| point as usize);
        (0..self.points).chain(vertices(self.normals)).chain(vertices(self.tangents))
    }

    /// How many moments the basis takes in at a time.
    pub(super) fn block_columns(&self) -> usize {
        (BLOCK_LANES / self.rows()).clamp(16, 64)
    }

    pub(super) fn write(
        &self,
        skin: Option<&dyn FittedSkin>,
        pose: &Pose,
        deformation: &mut Deformation,
        column: &mut [f32],
    ) {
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

/// How far each target that a mesh came with moves a vertex, in tolerances.
pub(super) fn own_reach(context: &Context, node: usize) -> Vec<f64> {
    context.metric.target_reach(node).iter().map(|world| world / context.tolerance).collect()
}
