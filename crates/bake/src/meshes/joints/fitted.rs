//! A fitted skin at any moment, and what it leaves for morph targets.

use glam::{Affine3A, Vec3};
use rigbake_math::{Trs, invert};
use rigbake_rig::{Deformation, Fault, Pose, RigClip};
use rigbake_scene::Vertices;

use super::decompose::{Decomposition, decompose};
use super::input::{SkinInput, is_deformed};
use super::transforms::ALL_SWEEPS;
use super::weights::Weights;
use crate::context::Context;
use crate::meshes::fitted_skin::FittedSkin;

/// The joints and weights that were found for a mesh.
pub(in crate::meshes) struct FittedJoints<'a> {
    pub(super) input: SkinInput<'a>,
    pub(super) found: Decomposition,
}

/// The joints at one moment.
pub(super) struct Solved {
    /// In their carriers' spaces.
    pub(super) motions: Vec<Trs>,
    /// From the mesh's space to the fit's.
    matrices: Vec<Affine3A>,
    base: Vertices,
}

impl<'a> FittedJoints<'a> {
    /// Fits up to `most` new joints. `None` when the mesh is never deformed.
    pub(in crate::meshes) fn fit(
        context: &Context,
        input: SkinInput<'a>,
        clips: &[&RigClip],
        most: usize,
    ) -> Result<Option<Self>, Fault> {
        Ok(decompose(context, &input, clips, most)?.map(|found| Self { input, found }))
    }

    pub(super) fn weights(&self, vertex: usize) -> &Weights {
        &self.found.weights[self.input.surface.point_of[vertex] as usize]
    }

    pub(super) fn solve(&self, pose: &Pose, deformation: &Deformation) -> Solved {
        let (solver, base) = (&self.found.solver, self.input.base(pose));
        let frame = self.input.frame(pose, &base, deformation, &self.found.vertices);
        let motions = if is_deformed(deformation) {
            solver.solve(&frame, None, ALL_SWEEPS)
        } else {
            vec![Trs::IDENTITY; solver.skeleton.len()]
        };
        Solved { matrices: solver.skeleton.matrices(&frame, &motions), motions, base }
    }

    /// The mean and the greatest of the vertices' squared distances from the rig, in the world.
    pub(super) fn squared_errors(&self, pose: &Pose, deformation: &Deformation, solved: &Solved) -> [f64; 2] {
        let (fit_to_world, mut sum, mut worst) = (self.input.fit_to_world(pose).as_affine3a(), 0.0, 0.0_f64);
        for (vertex, position) in solved.base.positions.iter().enumerate() {
            let skinned = self.weights(vertex).matrix(&solved.matrices).transform_point3(*position);
            let error = fit_to_world.transform_vector3(skinned - self.input.goal(&solved.base, deformation, vertex));
            let square = f64::from(error.length_squared());
            (sum, worst) = (sum + square, worst.max(square));
        }
        [sum / solved.base.positions.len() as f64, worst]
    }
}

impl FittedSkin for FittedJoints<'_> {
    fn carry_back(&self, pose: &Pose, deformation: &mut Deformation) {
        let (input, Solved { matrices, base, .. }) = (&self.input, self.solve(pose, deformation));
        let surface = input.stack.surface();
        let world_to_fit = invert(&input.fit_to_world(pose)).map(|back| back.as_affine3a());
        let tangents = input.mesh.primitives.iter().flat_map(|primitive| {
            let tangents = primitive.attributes.get("TANGENT").filter(|tangents| tangents.width >= 3);
            (0..primitive.positions().len()).map(move |index| tangents.map(|it| Vec3::from_slice(it.row(index))))
        });
        let mut points = vec![Vec3::ZERO; surface.points.len()];
        for (vertex, tangent) in tangents.enumerate() {
            let (matrix, point) = (self.weights(vertex).matrix(&matrices), surface.point_of[vertex] as usize);
            // No offset can move a vertex whose joints flatten it.
            let back = Some(matrix.matrix3.inverse()).filter(|back| back.is_finite());
            let Some(back) = back else { continue };
            if surface.vertex_of[point] as usize == vertex {
                let skinned = matrix.transform_point3(base.positions[vertex]);
                points[point] = back * (input.goal(&base, deformation, vertex) - skinned);
            }
            let offset = |wanted: Vec3, base: Vec3| (back * wanted).normalize_or_zero() * base.length() - base;
            let normal = world_to_fit
                .map_or(base.normals[vertex] + deformation.normal_offsets[vertex], |world_to_fit| {
                    world_to_fit.transform_vector3(deformation.world.normals[vertex])
                });
            deformation.normal_offsets[vertex] = offset(normal, base.normals[vertex]);
            if let Some(rest) = tangent {
                let mut wanted = rest + deformation.tangent_offsets[vertex];
                if input.skin.is_some() {
                    let own = &input.weights[input.surface.point_of[vertex] as usize];
                    wanted = own.matrix(&matrices).transform_vector3(wanted);
                }
                deformation.tangent_offsets[vertex] = offset(wanted, rest);
            }
        }
        deformation.point_offsets = points;
    }
}
