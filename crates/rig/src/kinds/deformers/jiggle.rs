//! Jiggle. A spring is linear, and so is skinning. So springs on the four columns of each joint's matrix give the very motion
//! of a spring on every vertex, at the cost of a few for each joint.

use glam::{Affine3A, DMat3, DVec3, Vec3};
use rigbake_scene::Skinning;

use super::{Built, Deformer, Frame, Site, declare};
use crate::kinds::dynamics::{Forces, Spring};
use crate::params::{Args, Presence};
use crate::traits::{Simulated, Start, TimeStep};
use crate::{Fault, Kind, Pose};

pub(super) fn kind() -> Kind {
    let doc = "Makes flesh lag and wobble: each vertex is a mass on a spring to where its node or joints carry it. \
               Use `mask` to say which part is soft.";
    let mut kind = declare("jiggle", doc, [Spring::params(true), Forces::params(0.0)].concat(), build);
    // Colliders only press on it, and it follows the skin.
    kind.params.retain(|param| !matches!(&*param.name, "bounce" | "friction"));
    kind.params
        .iter_mut()
        .filter(|param| param.name == "stage")
        .for_each(|stage| stage.presence = Presence::Default("after_skin".into()));
    kind
}

struct Jiggle {
    skinning: Skinning,
    /// How many matrices carry the mesh.
    carriers: usize,
    /// Each point's first vertex, and its rest position in the mesh's space.
    points: Vec<(usize, Vec3)>,
    /// In the mesh's space: where fields are felt.
    center: DVec3,
    spring: Spring,
    forces: Forces,
}

fn build(args: &Args, site: &Site) -> Built {
    if site.scene.nodes[site.node].skin.is_some() && args.get::<String>("stage") != "after_skin" {
        return Err(Fault::new("it answers the motion of the skin, so it cannot come before it", "Leave out `stage`."));
    }
    let mut args = args.clone();
    args.fields.extend(["bounce", "friction"].map(|name| (name.to_owned(), 0.into())));
    let vertices = site.surface.vertex_of.iter().map(|&vertex| vertex as usize);
    Ok(Box::new(Jiggle {
        carriers: site.skinning.matrices(site.scene, |_| glam::DAffine3::IDENTITY).len(),
        skinning: site.skinning.clone(),
        points: vertices.zip(site.surface.points.iter().copied()).collect(),
        center: rigbake_scene::Bounds::of(site.surface.points.iter().map(|point| point.as_dvec3()))
            .map_or(DVec3::ZERO, |bounds| bounds.center()),
        spring: Spring::new(&args),
        forces: Forces::new(&args, site.contacts)?,
    }))
}

impl Simulated for Jiggle {
    fn state_size(&self) -> (usize, usize) {
        (4 * Spring::LANES * self.carriers, 4 * Spring::LANES * self.carriers)
    }

    fn start(&self) -> Start {
        self.spring.start
    }

    fn advance(&self, pose: &mut Pose, time_step: TimeStep, state: &mut [DVec3]) -> Result<(), Fault> {
        let (spring_step, posed_forces) = (self.spring.spring_step(pose, time_step)?, self.forces.at(pose)?);
        let matrices = self.skinning.matrices(pose.scene(), |node| pose.world(node));
        let columns = matrices.iter().map(Affine3A::as_daffine3).flat_map(|matrix| {
            let acceleration = posed_forces.acceleration(matrix.transform_point3(self.center));
            [
                (matrix.x_axis, DVec3::ZERO),
                (matrix.y_axis, DVec3::ZERO),
                (matrix.z_axis, DVec3::ZERO),
                (matrix.translation, acceleration),
            ]
        });
        for ((mass, memory), (goal, acceleration)) in Spring::masses(state).zip(columns) {
            spring_step.advance(mass, memory, goal, acceleration);
        }
        Ok(())
    }
}

impl Deformer for Jiggle {
    fn deform(&self, frame: &Frame, points: &mut [Vec3]) -> Result<(), Fault> {
        let lags = frame.state.chunks(4 * Spring::LANES).map(|lanes| {
            let [x, y, z, translation] = [0, 1, 2, 3].map(|column| lanes[column * Spring::LANES]);
            glam::DAffine3::from_mat3_translation(DMat3::from_cols(x, y, z), translation).as_affine3a()
        });
        let (lags, posed_forces) = (lags.collect::<Vec<_>>(), self.forces.at(frame.pose)?);
        let Some(to_world) = rigbake_math::invert(&frame.from_world) else { return Ok(()) };
        for (point, &(vertex, rest)) in points.iter_mut().zip(&self.points) {
            let carried = to_world.transform_point3(point.as_dvec3());
            let mut position = carried + self.skinning.matrix(vertex, &lags).transform_point3(rest).as_dvec3();
            posed_forces.collide(&mut position, &mut { DVec3::ZERO });
            *point += frame.from_world.transform_vector3(position - carried).as_vec3();
        }
        Ok(())
    }

    fn only_nudges(&self) -> bool {
        true
    }

    fn is_field(&self) -> bool {
        false
    }

    fn simulation(&self) -> Option<&dyn Simulated> {
        Some(self)
    }
}
