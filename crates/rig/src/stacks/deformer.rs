//! One built deformer, applied in its space, at its weight and through its mask.

use std::ops::Range;

use glam::{Affine3A, DAffine3, Vec3};
use rigbake_math::invert;
use rigbake_scene::{Skinning, Surface};

use super::Meshes;
use crate::signals::Inputs;
use crate::traits::deformer::{Deformer, Frame, Site, joint_above};
use crate::traits::mask::{Mask, MaskedMesh};
use crate::traits::{Build, ClipFilter, Simulated};
use crate::{Blueprint, Fault, Origin, Pose, Signal, Slot, StackEntry};

/// A deformer on a mesh's stack.
pub(crate) struct StackedDeformer {
    deformer: Box<dyn Deformer>,
    /// Its kind and mesh, for messages.
    pub(crate) label: String,
    pub(crate) origin: Option<Origin>,
    pub(crate) inputs: Inputs,
    pub(crate) is_after_skin: bool,
    pub(crate) clips: ClipFilter,
    weight: Signal,
    mask: Option<Mask>,
    space: Option<usize>,
    /// Before the skin, the joint that carries its space, with that joint's inverse bind matrix. The mesh is taken to
    /// be wherever this joint would carry it, or a space that moves with the body would sweep through the unposed mesh.
    anchor: Option<(usize, DAffine3)>,
    pub(crate) warnings: Vec<Fault>,
    /// For the points of [`Site`], if it needs them.
    rest_normals: Vec<Vec3>,
    /// Its simulation's range among the states of a pose.
    pub(crate) state: Range<usize>,
}

/// Arrays to use again in each frame.
#[derive(Default)]
pub(crate) struct Workspace {
    moved: Vec<Vec3>,
    normals: Vec<Vec3>,
}

impl StackedDeformer {
    /// `rest_placement` takes the mesh's space to the world at rest.
    pub(crate) fn build(
        entry: &StackEntry,
        meshes: &Meshes,
        surface: &Surface,
        skinning: &Skinning,
        rest_placement: DAffine3,
    ) -> Result<Self, Fault> {
        let Blueprint { scene, lattices, .. } = meshes.blueprint;
        let (kind, args) = (&entry.configured.kind, &entry.configured.args);
        let label = format!("{:?} on {:?}", kind.name, scene.node_label(entry.node));
        let Build::Deformer(build) = &kind.build else {
            return Err(Fault::new(format!("{label} is not a deformer"), "Name a kind of deformer.").at(&entry.origin));
        };
        let space: Option<usize> = args.get("space");
        let is_after_skin = args.get::<String>("stage") == "after_skin";
        let holder = space.or_else(|| (build.parent)(args, lattices));
        let anchor = holder.filter(|_| !is_after_skin).and_then(|holder| joint_above(scene, entry.node, holder));
        let rest_placement = anchor.map_or(rest_placement, |(joint, bind)| scene.rest_world(joint) * bind);
        let from_world = invert(&space.map_or(rest_placement, |space| scene.rest_world(space))).unwrap_or_default();
        let from_mesh = if space.is_some() { from_world * rest_placement } else { DAffine3::IDENTITY };
        let points: Vec<_> =
            surface.points.iter().map(|point| from_mesh.transform_point3(point.as_dvec3()).as_vec3()).collect();
        let (node, contacts) = (entry.node, &meshes.contacts());
        let (rest, registry) = (meshes.rest, entry.configured.registry.as_ref());
        let site = Site {
            scene,
            lattices,
            rest,
            registry,
            node,
            contacts,
            surface,
            skinning,
            points: &points,
            from_mesh,
            from_world,
        };

        let built = (build.build)(args, &site).and_then(|deformer| {
            Ok((deformer, Mask::new(args, &MaskedMesh { scene, node, surface, skinning, points: &points })?))
        });
        let (deformer, mask) = built.map_err(|fault| fault.within(&label).at(&entry.origin))?;
        let (mut inputs, mut rest_normals) = (contacts.inputs(args), Vec::new());
        inputs.is_simulated |= deformer.simulation().is_some();
        inputs.slots.extend(anchor.map(|(joint, _)| Slot::WorldPosition(joint)));
        inputs.is_by_clip |= entry.configured.clips.is_set();
        deformer.also_reads(&mut inputs);
        if deformer.simulation().is_some() {
            inputs.slots.insert(Slot::WorldPosition(node));
        }
        if deformer.needs_normals() {
            surface.normals_at(&points, &mut rest_normals);
        }
        let unmasked = mask.as_ref().filter(|mask| mask.is_empty() && !points.is_empty()).map(|_| {
            Fault::new(
                "its `mask` takes in no vertex",
                "A region is in the mesh's own space and unit; see mesh.bounds.",
            )
        });
        let (origin, warnings) = (entry.origin.clone(), unmasked.into_iter().chain(deformer.lint(&site)));
        Ok(Self {
            warnings: warnings.map(|warning| warning.within(&label).at(&origin)).collect(),
            state: meshes.allocate_state(deformer.simulation()).map_err(|fault| fault.within(&label).at(&origin))?,
            deformer,
            label,
            origin,
            inputs,
            is_after_skin,
            clips: entry.configured.clips.clone(),
            weight: args.get("weight"),
            mask,
            space,
            anchor,
            rest_normals,
        })
    }

    /// A weight that cannot be worked out is left for [`apply`](Self::apply) to report.
    pub(crate) fn is_idle(&self, pose: &Pose) -> bool {
        !self.clips.includes(pose) || self.weight.number(pose).is_ok_and(|weight| weight == 0.0)
    }

    pub(crate) fn only_nudges(&self) -> bool {
        self.deformer.only_nudges()
    }

    pub(crate) fn simulation(&self) -> Option<&dyn Simulated> {
        self.deformer.simulation()
    }

    /// Steps its simulation, if it has one, by calling `advance` with the start of its state.
    pub(crate) fn advance(
        &self,
        pose: &mut Pose,
        advance: impl FnOnce(&mut Pose, usize) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        self.simulation()
            .filter(|_| self.clips.includes(pose))
            .map_or(Ok(()), |_| advance(pose, self.state.start))
            .map_err(|fault| fault.within(&self.label).at(&self.origin))
    }

    /// Moves the surface's points, which are in the mesh's space, and says whether it may have moved any.
    /// `placement` takes that space to the world.
    pub(crate) fn apply(
        &self,
        pose: &Pose,
        placement: DAffine3,
        (surface, is_at_rest): (&Surface, bool),
        points: &mut [Vec3],
        workspace: &mut Workspace,
    ) -> Result<bool, Fault> {
        let is_at_rest = is_at_rest && self.space.is_none();
        let Workspace { moved, normals } = workspace;
        self.blend_in(
            pose,
            placement,
            points,
            moved,
            self.mask.as_ref().map_or(&[], |mask| &mask.fixed),
            |from_world, moved| {
                if self.deformer.needs_normals() && !is_at_rest {
                    surface.normals_at(moved, normals);
                }
                let normals = if is_at_rest || !self.deformer.needs_normals() { &self.rest_normals } else { &*normals };
                self.deformer.deform(
                    &Frame { pose, normals, from_world, is_at_rest, state: &pose.simulated[self.state.clone()] },
                    moved,
                )
            },
        )
    }

    /// Moves points that are not the surface's own, if this deformer can. Each takes the least mask and the mean
    /// normal of the two surface points that it stands `between`.
    pub(crate) fn probe(
        &self,
        pose: &Pose,
        placement: DAffine3,
        between: &[[u32; 2]],
        points: &mut [Vec3],
    ) -> Result<(), Fault> {
        if !self.deformer.is_field() {
            return Ok(());
        }
        let pairs = || between.iter().map(|pair| pair.map(|point| point as usize));
        let mask_weights = self.mask.iter().flat_map(|mask| pairs().map(|[a, b]| mask.fixed[a].min(mask.fixed[b])));
        let mask_weights: Vec<_> = mask_weights.collect();
        let normals =
            pairs().filter_map(|[a, b]| Some((self.rest_normals.get(a)? + self.rest_normals[b]).normalize_or_zero()));
        let normals = &normals.collect::<Vec<_>>();
        let deform = |from_world, moved: &mut [Vec3]| {
            self.deformer.deform(
                &Frame { pose, normals, from_world, is_at_rest: false, state: &pose.simulated[self.state.clone()] },
                moved,
            )
        };
        self.blend_in(pose, placement, points, &mut Vec::new(), &mask_weights, deform).map(drop)
    }

    fn blend_in(
        &self,
        pose: &Pose,
        placement: DAffine3,
        points: &mut [Vec3],
        moved: &mut Vec<Vec3>,
        fixed_weights: &[f32],
        deform: impl FnOnce(DAffine3, &mut [Vec3]) -> Result<(), Fault>,
    ) -> Result<bool, Fault> {
        let placement = self.anchor.map_or(placement, |(joint, bind)| pose.world(joint) * bind);
        let blend = || {
            let weight = if self.clips.includes(pose) { self.weight.number(pose)? as f32 } else { 0.0 };
            let from_world = invert(&self.space.map_or(placement, |space| pose.world(space)));
            let spaces = match self.space {
                None => Some((Affine3A::IDENTITY, Affine3A::IDENTITY)),
                Some(_) => from_world
                    .map(|from_world| from_world * placement)
                    .and_then(|there| Some((there.as_affine3a(), invert(&there)?.as_affine3a()))),
            };
            // In a space that is scaled flat there is nothing to deform.
            let Some((there, back)) = spaces.filter(|_| weight != 0.0) else { return Ok(false) };
            if self.space.is_none() && self.mask.is_none() && weight == 1.0 {
                deform(from_world.unwrap_or_default(), points)?;
            } else {
                moved.clear();
                moved.extend(points.iter().map(|point| there.transform_point3(*point)));
                deform(from_world.unwrap_or_default(), moved)?;
                // Only the change goes back, so that an untouched point keeps its exact position.
                for (index, (point, moved)) in points.iter_mut().zip(&*moved).enumerate() {
                    let start = there.transform_point3(*point);
                    let weight_here =
                        weight * self.mask.as_ref().map_or(1.0, |mask| mask.weight(fixed_weights[index], start));
                    if weight_here != 0.0 {
                        *point += back.transform_vector3(moved - start) * weight_here;
                    }
                }
            }
            let lanes: &[f32] = bytemuck::cast_slice(points);
            if lanes.iter().fold(true, |all_sound, lane| all_sound & (lane.abs() < 1e15)) {
                return Ok(true);
            }
            let help = "Look for a division by zero, the square root of a negative number, or a huge parameter.";
            Err(Fault::new("a vertex came out as NaN or infinite", help))
        };
        blend().map_err(|fault: Fault| fault.within(&self.label).at(&self.origin))
    }
}
