//! The part of a stack that comes after the skin, carried back to offsets that an engine adds before its own skinning.

use glam::{Affine3A, Mat3A, Vec3, Vec3A};
use rigbake_math::invert;
use rigbake_scene::Vertices;

use super::deformer::StackedDeformer;
use super::{Deformation, MeshStack, dual_quaternion};
use crate::{Fault, Pose};

/// Single precision inverts a matrix well while it keeps this fraction of the volume that its longest axis would give.
const WELL_CONDITIONED: f32 = 0.05;

/// Arrays to use again in each frame.
#[derive(Default)]
pub(super) struct Skinned {
    /// For each point: an engine's matrix, the inverse of its linear part, and its dual quaternions' matrix if it has any.
    linear: Vec<Affine3A>,
    backs: Vec<Option<Mat3A>>,
    dual: Vec<Affine3A>,
    /// The vertices and tangents on the other side of the skin from those of the [`Deformation`].
    vertices: Vertices,
    tangents: Vec<Vec3>,
}

/// `None` for a matrix that is flat.
fn inverse(matrix: &Affine3A) -> Option<Mat3A> {
    let Mat3A { x_axis: x, y_axis: y, z_axis: z } = matrix.matrix3;
    let longest = x.length_squared().max(y.length_squared()).max(z.length_squared());
    let volume = matrix.matrix3.determinant().abs();
    if volume.is_normal() && volume > WELL_CONDITIONED * longest * longest.sqrt() {
        return Some(matrix.matrix3.inverse());
    }
    invert(&matrix.as_daffine3()).map(|back| back.as_affine3a().matrix3)
}

impl MeshStack {
    /// Skins the mesh, runs the later deformers, and carries the difference from an engine's skinning back through
    /// each vertex's matrix. The work is done in the mesh's own space, which `unbind` leads to from the world.
    pub(super) fn finish_after_skin(
        &self,
        deformers: &[StackedDeformer],
        pose: &Pose,
        to_world: &[Affine3A],
        unbind: Affine3A,
        base: &Vertices,
        result: &mut Deformation,
    ) -> Result<(), Fault> {
        let matrices: Vec<_> = to_world.iter().map(|matrix| unbind * *matrix).collect();
        let bind = self.placement(pose).as_affine3a();
        // Joints are blended as they would stand in the world under a skeleton at rest, since a turn is not rigid in the
        // space of an unevenly scaled mesh.
        let at_rest = self.bind_placement.unwrap_or_default();
        let carried = self.top_joint.and_then(|top| top.motion(pose)).unwrap_or_default();
        let [to_rest, from_rest, carried, uncarried] =
            [at_rest, at_rest.inverse(), carried, carried.inverse()].map(|matrix| matrix.as_affine3a());
        let centers = self.joint_centers.iter();
        let joints: Vec<_> = to_world
            .iter()
            .zip(centers)
            .map(|(matrix, center)| {
                dual_quaternion::Joint::new(&(uncarried * *matrix * from_rest), to_rest.transform_point3(*center))
            })
            .collect();
        let to_mesh = unbind * carried;
        let (mut skinned, point_of) = (std::mem::take(&mut result.skinned), &self.surface.point_of);
        let Skinned { linear, backs, dual, vertices, tangents } = &mut skinned;
        let firsts = || self.surface.vertex_of.iter().map(|&vertex| vertex as usize);
        linear.clear();
        linear.extend(firsts().map(|vertex| self.skinning.matrix(vertex, &matrices)));
        backs.clear();
        backs.extend(linear.iter().map(inverse));
        dual.clear();
        dual.extend(firsts().zip(&*linear).filter(|_| self.is_dual_quaternion).map(|(vertex, linear)| {
            match self.skinning.influences(vertex) {
                influences @ [_, _, ..] => to_mesh * dual_quaternion::blend(influences, &joints) * to_rest,
                _ => *linear,
            }
        }));
        let exact = if self.is_dual_quaternion { &*dual } else { &*linear };
        vertices.positions.clone_from(&result.world.positions);
        vertices.normals.clone_from(&result.world.normals);
        tangents.clone_from(&result.tangent_offsets);
        result.world.skin(0..point_of.len(), |vertex| exact[point_of[vertex] as usize]);
        for (tangent, &point) in result.tangent_offsets.iter_mut().zip(point_of) {
            *tangent = exact[point as usize].transform_vector3(*tangent).normalize_or_zero();
        }
        self.run_stage(deformers, pose, false, result)?;

        std::mem::swap(&mut result.world, vertices);
        std::mem::swap(&mut result.tangent_offsets, tangents);
        // No offset can move a vertex whose joints flatten it.
        let matrices =
            || point_of.iter().map(|&point| Some((&linear[point as usize], backs[point as usize].as_ref()?)));
        for ((position, posed), matrices) in result.world.positions.iter_mut().zip(&vertices.positions).zip(matrices())
        {
            let Some((engine, back)) = matrices else { continue };
            *position += Vec3::from(*back * (Vec3A::from(*posed) - engine.transform_point3a((*position).into())));
        }
        for (directions, posed) in
            [(&mut result.world.normals, &vertices.normals), (&mut result.tangent_offsets, &*tangents)]
        {
            for ((direction, posed), matrices) in directions.iter_mut().zip(posed).zip(matrices()) {
                let (Some((_, back)), own, posed) = (matrices, Vec3A::from(*direction), Vec3A::from(*posed)) else {
                    continue;
                };
                let carried = *back * posed;
                let carried = carried * (own.length_squared() / carried.length_squared()).sqrt();
                // A change within rounding is none, so that parts that move rigidly stay out of the targets.
                if carried.is_finite() && !carried.abs_diff_eq(own, 1e-5) {
                    *direction = carried.into();
                }
            }
        }
        self.take_offsets(base, result);
        std::mem::swap(&mut result.world, vertices);
        result.world.skin(0..point_of.len(), |_| bind);
        result.skinned = skinned;
        Ok(())
    }
}
