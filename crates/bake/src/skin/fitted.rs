//! A fitted skin at any moment, and what it leaves for morph targets.

use glam::{Affine3A, Vec3};
use rigbake_math::{Trs, invert};
use rigbake_rig::{Deformation, Pose};
use rigbake_scene::Vertices;

use super::decompose::Decomposition;
use super::joints::ALL_SWEEPS;
use super::subject::{Subject, is_deformed};
use super::weights::Weights;

pub(crate) struct Fitted<'a> {
    pub(super) subject: Subject<'a>,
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

impl Fitted<'_> {
    pub(super) fn weights(&self, vertex: usize) -> &Weights {
        &self.found.weights[self.subject.surface.point_of[vertex] as usize]
    }

    pub(super) fn solve(&self, pose: &Pose, deformation: &Deformation) -> Solved {
        let (solver, base) = (&self.found.solver, self.subject.base(pose));
        let frame = self.subject.frame(pose, &base, deformation, &self.found.vertices);
        let motions = if is_deformed(deformation) {
            solver.solve(&frame, None, ALL_SWEEPS)
        } else {
            vec![Trs::IDENTITY; solver.skeleton.len()]
        };
        Solved { matrices: solver.skeleton.matrices(&frame, &motions), motions, base }
    }

    /// The mean and the greatest of the vertices' squared distances from the rig, in the world.
    pub(super) fn squared_errors(&self, pose: &Pose, deformation: &Deformation, solved: &Solved) -> [f64; 2] {
        let (placement, mut sum, mut worst) = (self.subject.placement(pose).as_affine3a(), 0.0, 0.0_f64);
        for (vertex, position) in solved.base.positions.iter().enumerate() {
            let skinned = self.weights(vertex).matrix(&solved.matrices).transform_point3(*position);
            let miss = placement.transform_vector3(skinned - self.subject.goal(&solved.base, deformation, vertex));
            let square = f64::from(miss.length_squared());
            (sum, worst) = (sum + square, worst.max(square));
        }
        [sum / solved.base.positions.len() as f64, worst]
    }

    /// Replaces the offsets with those that an engine must add before this skin.
    pub(crate) fn carry_back(&self, pose: &Pose, deformation: &mut Deformation) {
        let (subject, Solved { matrices, base, .. }) = (&self.subject, self.solve(pose, deformation));
        let surface = subject.stack.surface();
        let unplace = invert(&subject.placement(pose)).map(|back| back.as_affine3a());
        let tangents = subject.mesh.primitives.iter().flat_map(|primitive| {
            let tangents = primitive.attributes.get("TANGENT").filter(|tangents| tangents.width >= 3);
            (0..primitive.positions().len()).map(move |place| tangents.map(|it| Vec3::from_slice(it.row(place))))
        });
        let mut points = vec![Vec3::ZERO; surface.points.len()];
        for (vertex, tangent) in tangents.enumerate() {
            let (matrix, point) = (self.weights(vertex).matrix(&matrices), surface.point_of[vertex] as usize);
            // No offset can move a vertex whose joints flatten it.
            let back = Some(matrix.matrix3.inverse()).filter(|back| back.is_finite());
            let Some(back) = back else { continue };
            if surface.vertex_of[point] as usize == vertex {
                let skinned = matrix.transform_point3(base.positions[vertex]);
                points[point] = back * (subject.goal(&base, deformation, vertex) - skinned);
            }
            let offset = |wanted: Vec3, base: Vec3| (back * wanted).normalize_or_zero() * base.length() - base;
            let normal = unplace.map_or(base.normals[vertex] + deformation.normal_offsets[vertex], |unplace| {
                unplace.transform_vector3(deformation.world.normals[vertex])
            });
            deformation.normal_offsets[vertex] = offset(normal, base.normals[vertex]);
            if let Some(rest) = tangent {
                let mut wanted = rest + deformation.tangent_offsets[vertex];
                if subject.skin.is_some() {
                    let own = &subject.weights[subject.surface.point_of[vertex] as usize];
                    wanted = own.matrix(&matrices).transform_vector3(wanted);
                }
                deformation.tangent_offsets[vertex] = offset(wanted, rest);
            }
        }
        deformation.point_offsets = points;
    }
}
