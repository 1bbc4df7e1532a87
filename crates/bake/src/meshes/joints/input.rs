//! What a skin is fitted to.
//!
//! Every fitted joint is the child of a carrier: a joint that the mesh already has, or else the mesh's own node.
//! The fit's space is the world in the first case, and the mesh's own space in the second.

use glam::{DAffine3, Vec3};
use rayon::prelude::*;
use rigbake_rig::{Deformation, Fault, MeshStack, Pose, RigClip};
use rigbake_scene::{Mesh, Skin, Surface, Vertices};

use super::weights::{INFLUENCES, Weights};
use crate::context::{Context, in_order};
use crate::measure::largest_scale;
use crate::meshes::deformer_pool::DeformerPool;

pub(in crate::meshes) struct SkinInput<'a> {
    pub(super) stack: &'a MeshStack,
    pub(super) mesh: &'a Mesh,
    /// The one that the mesh came with.
    pub(super) skin: Option<&'a Skin>,
    /// Vertices at one position, welded into points. Unlike the stack's, it also welds those that a morph target pulls
    /// apart, since they must get the same weights.
    pub(super) surface: Surface,
    /// Each carrier's node, and the way from the mesh's space to that node's.
    pub(super) carriers: Vec<(usize, DAffine3)>,
    /// For each point, its weights on the carriers.
    pub(super) weights: Vec<Weights>,
}

/// Some points of the mesh at one moment.
pub(super) struct ExamplePose {
    /// From each carrier's space to the fit's.
    pub(super) carriers: Vec<DAffine3>,
    /// In the mesh's space, when its own morph targets have moved them from rest.
    pub(super) morphed: Option<Vec<Vec3>>,
    /// Where the rig has them, in the fit's space.
    pub(super) goals: Vec<Vec3>,
    /// From a length in the fit's space to one in the world, at most.
    pub(super) scale: f64,
}

impl ExamplePose {
    pub(super) fn of_points(&self, points: &[usize]) -> Self {
        let pick = |all: &Vec<Vec3>| points.iter().map(|&point| all[point]).collect();
        Self {
            carriers: self.carriers.clone(),
            morphed: self.morphed.as_ref().map(pick),
            goals: pick(&self.goals),
            scale: self.scale,
        }
    }
}

impl<'a> SkinInput<'a> {
    /// `None` for a skin whose weights do not fit in one set.
    pub(in crate::meshes) fn new(context: &'a Context, stack: &'a MeshStack) -> Option<Self> {
        let (scene, skinning) = (context.rig.scene(), stack.skinning());
        let node = &scene.nodes[stack.node()];
        let (mesh, skin) = (&scene.meshes[node.mesh?], node.skin.map(|skin| &scene.skins[skin]));
        let surface = Surface::weld_where(mesh, |a, b| {
            let [a, b] = [a, b].map(|vertex| skinning.influences(vertex));
            a.len() == b.len() && a.iter().all(|a| b.iter().any(|b| a.0 == b.0 && (a.1 - b.1).abs() < 1e-5))
        });
        let weights = surface.vertex_of.iter().map(|&vertex| {
            let pairs = if skin.is_some() { skinning.influences(vertex as usize) } else { &[(0, 1.0)] };
            (1..=INFLUENCES).contains(&pairs.len()).then(|| Weights::of(pairs.iter().copied()))
        });
        let weights = weights.collect::<Option<_>>()?;
        let carriers = skin.map_or(vec![(stack.node(), DAffine3::IDENTITY)], |skin| {
            skin.joints.iter().enumerate().map(|(joint, &node)| (node, skin.inverse_bind(joint))).collect()
        });
        Some(Self { stack, mesh, skin, surface, carriers, weights })
    }

    pub(in crate::meshes) fn has_skin(&self) -> bool {
        self.skin.is_some()
    }

    /// How many joints the mesh came with.
    pub(in crate::meshes) fn own_joints(&self) -> usize {
        self.skin.map_or(0, |skin| skin.joints.len())
    }

    /// From the fit's space to the world.
    pub(super) fn fit_to_world(&self, pose: &Pose) -> DAffine3 {
        if self.skin.is_some() { DAffine3::IDENTITY } else { pose.world(self.stack.node()) }
    }

    /// The vertices under the mesh's own morph targets.
    pub(super) fn base(&self, pose: &Pose) -> Vertices {
        let mut base = Vertices::default();
        base.morph(self.mesh, pose.weights(self.stack.node()));
        base
    }

    /// Where the rig has a vertex, in the fit's space.
    pub(super) fn goal(&self, base: &Vertices, deformation: &Deformation, vertex: usize) -> Vec3 {
        if self.skin.is_some() {
            return deformation.world.positions[vertex];
        }
        base.positions[vertex] + deformation.point_offsets[self.stack.surface().point_of[vertex] as usize]
    }

    pub(super) fn frame(
        &self,
        pose: &Pose,
        base: &Vertices,
        deformation: &Deformation,
        vertices: &[u32],
    ) -> ExamplePose {
        let is_morphed = pose.weights(self.stack.node()).iter().any(|weight| *weight != 0.0);
        let carrier = |&(node, _): &(usize, _)| if self.skin.is_some() { pose.world(node) } else { DAffine3::IDENTITY };
        ExamplePose {
            carriers: self.carriers.iter().map(carrier).collect(),
            morphed: is_morphed.then(|| vertices.iter().map(|&vertex| base.positions[vertex as usize]).collect()),
            goals: vertices.iter().map(|&vertex| self.goal(base, deformation, vertex as usize)).collect(),
            scale: largest_scale(&self.fit_to_world(pose)),
        }
    }

    /// All points in up to `count` frames, spread through the clips, in which the mesh is deformed.
    pub(super) fn examples(
        &self,
        context: &Context,
        clips: &[&RigClip],
        count: usize,
    ) -> Result<Vec<ExamplePose>, Fault> {
        let moments = clips.iter().flat_map(|clip| (0..clip.frame_count()).map(move |at| (clip, clip.frame_time(at))));
        let (moments, pool) = (moments.collect::<Vec<_>>(), DeformerPool::new(context));
        let mut frames = Vec::new();
        for batch in scattered(moments.len()).chunks(8) {
            let found = in_order(batch.par_iter().map(|&moment| {
                pool.deform(self.stack, moments[moment].0, moments[moment].1, |pose, deformation| {
                    is_deformed(deformation)
                        .then(|| self.frame(pose, &self.base(pose), deformation, &self.surface.vertex_of))
                })
            }))?;
            frames.extend(found.into_iter().flatten());
            if frames.len() >= count {
                break;
            }
        }
        Ok(frames)
    }
}

pub(super) fn is_deformed(deformation: &Deformation) -> bool {
    deformation.point_offsets.iter().any(|offset| *offset != Vec3::ZERO)
}

/// The numbers below `count`, in an order of which any beginning is spread evenly.
pub(super) fn scattered(count: usize) -> Vec<usize> {
    let mut order: Vec<_> = (0..count).collect();
    order.sort_by_key(|&index| (index as u32).wrapping_mul(0x9e37_79b9));
    order
}
