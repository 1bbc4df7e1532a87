//! Runs a mesh's whole stack, and gives the offsets that an engine must add before its own skinning.

use glam::{Affine3A, DAffine3, Vec3};
use rigbake_math::invert;
use rigbake_scene::{MeshId, NodeId, Skinning, Surface, Vertices};

use super::Meshes;
use super::carrier::Carrier;
use super::deformer::{StackedDeformer, Workspace};
use super::dual_quaternion;
use super::rest::{bind_placement, tangents, weld};
use super::shading::{Frame, Shading};
use crate::cache::Cache;
use crate::contact::DeformedMesh;
use crate::signals::{CacheKey, Inputs};
use crate::{Fault, Origin, Pose, Slot};

/// A node's mesh with its deformers, ready to evaluate.
pub struct MeshStack {
    node: usize,
    mesh: MeshId,
    origin: Option<Origin>,
    pub(super) surface: Surface,
    skinning: Skinning,
    /// Those before the skin come first.
    pub(crate) deformers: Vec<StackedDeformer>,
    is_dual_quaternion: bool,
    /// Where each joint was bound, in the mesh's space; empty for a linear skin.
    joint_centers: Vec<Vec3>,
    /// For a skinned mesh, from its space to the world at rest. Engines ignore such a mesh's own node.
    bind_placement: Option<DAffine3>,
    /// The node above a skin's joints. The mesh's space goes with it, so that deformers follow a character that travels.
    root: Option<Carrier>,
    /// The top of the joints. Dual quaternions cannot hold a scale or a mirror, so they blend motion against this.
    top_joint: Option<Carrier>,
    rest: Vertices,
    /// Empty when no primitive has any.
    rest_tangents: Vec<Vec3>,
    shading: Shading,
    rest_frames: Vec<Frame>,
    /// How many deformers come before the skin. With no skin, the two stages meet.
    split: usize,
    /// What the first stage depends on, and its vertices and tangents while that stands still.
    first_inputs: Inputs,
    first_results: Cache<CacheKey, (Vertices, Vec<Vec3>)>,
}

/// What a stack did to its mesh in one frame. Keep one for each thread, and evaluate into it again and again.
#[derive(Default)]
pub struct Deformation {
    /// What an engine must add to each point of the surface, in the mesh's space and before its own skinning.
    pub point_offsets: Vec<Vec3>,
    /// The same for each vertex's normal; zero where it has none.
    pub normal_offsets: Vec<Vec3>,
    /// The same for each vertex's tangent; empty when the mesh has none.
    pub tangent_offsets: Vec<Vec3>,
    /// The exact result, in the world.
    pub world: Vertices,
    morphed: Vertices,
    points: Vec<Vec3>,
    frames: [Vec<Frame>; 2],
    workspace: Workspace,
    last_key: Option<CacheKey>,
}

impl DeformedMesh for MeshStack {
    fn inputs(&self) -> Inputs {
        let mut inputs = Inputs::default();
        self.deformers.iter().for_each(|stacked| inputs.add(&stacked.inputs));
        inputs
    }

    fn vertices(&self, pose: &Pose) -> Result<Vertices, Fault> {
        let mut deformation = Deformation::default();
        self.deform(pose, &mut deformation).map(|()| deformation.world)
    }
}

impl MeshStack {
    /// The stack of a node that has a mesh.
    pub(crate) fn build(meshes: &Meshes, node: NodeId, mesh_id: MeshId) -> Result<Self, Fault> {
        let (blueprint, node) = (meshes.blueprint, node.index());
        let (scene, mesh) = (&blueprint.scene, &blueprint.scene.meshes[mesh_id]);
        let skinning = Skinning::new(scene, node);
        let surface = weld(mesh, &skinning);
        let bind_placement = bind_placement(scene, node);
        let rest_placement = bind_placement.unwrap_or_else(|| scene.rest_world(node));
        let entries = blueprint.deformers.iter().filter(|entry| entry.node == node);
        let deformers = entries.map(|entry| StackedDeformer::build(entry, meshes, &surface, &skinning, rest_placement));
        let mut deformers = deformers.collect::<Result<Vec<_>, _>>()?;
        deformers.sort_by_key(|stacked| stacked.is_after_skin);

        let split = deformers.partition_point(|stacked| !stacked.is_after_skin || bind_placement.is_none());
        let mut first_inputs = Inputs::default();
        first_inputs.slots.extend((0..mesh.weights.len()).map(|target| Slot::Morph(node, target)));
        first_inputs.slots.extend(bind_placement.is_none().then_some(Slot::WorldPosition(node)));
        deformers[..split].iter().for_each(|stacked| first_inputs.add(&stacked.inputs));

        let [top_joint, root] = Carrier::of_skin(scene, node, &skinning, mesh.vertex_count());
        let reads_world = |slot: &Slot| matches!(slot, Slot::WorldPosition(_));
        if first_inputs.is_in_world || first_inputs.slots.iter().any(reads_world) {
            first_inputs.slots.extend(root.map(|root| Slot::WorldPosition(root.node)));
        }

        let mut rest = Vertices::default();
        rest.morph(mesh, &[]);
        let rest_tangents = tangents(mesh);
        let shading = Shading::new(mesh, &surface, &rest.normals, &rest_tangents);
        let mut rest_frames = Vec::new();
        shading.frames(&surface.points, &mut rest_frames);
        let dual_quaternion = blueprint.dual_quaternion_skins.get(&node).filter(|_| bind_placement.is_some());
        let origin = deformers.iter().map(|stacked| &stacked.origin).chain(dual_quaternion).next().cloned().flatten();
        let is_dual_quaternion = dual_quaternion.is_some();
        let skin = scene.nodes[node].skin.filter(|_| is_dual_quaternion).map(|skin| &scene.skins[skin]);
        let inverse_binds = skin.iter().flat_map(|skin| (0..skin.joints.len()).map(|joint| skin.inverse_bind(joint)));
        let joint_centers = inverse_binds.map(|it| invert(&it).unwrap_or_default().translation.as_vec3()).collect();
        Ok(Self {
            node,
            mesh: mesh_id,
            origin,
            surface,
            skinning,
            deformers,
            is_dual_quaternion,
            joint_centers,
            bind_placement,
            root,
            top_joint,
            rest,
            rest_tangents,
            shading,
            rest_frames,
            split,
            first_inputs,
            first_results: Cache::default(),
        })
    }

    /// Whose mesh it is.
    pub fn node(&self) -> usize {
        self.node
    }

    /// The line of its first entry.
    pub fn origin(&self) -> &Option<Origin> {
        &self.origin
    }

    /// The points that it moves. Vertices are one point only if their morph targets and weights agree too.
    pub fn surface(&self) -> &Surface {
        &self.surface
    }

    /// How an engine skins the mesh.
    pub fn skinning(&self) -> &Skinning {
        &self.skinning
    }

    pub(crate) fn reads(&self) -> impl Iterator<Item = Slot> {
        self.deformers.iter().flat_map(|stacked| stacked.inputs.slots.iter().copied())
    }

    /// From the mesh's own space to the world.
    pub(crate) fn placement(&self, pose: &Pose) -> DAffine3 {
        let Some(at_rest) = self.bind_placement else { return pose.world(self.node) };
        self.root.and_then(|root| root.motion(pose)).map_or(at_rest, |motion| motion * at_rest)
    }

    /// Evaluates the stack in a complete pose.
    pub fn deform(&self, pose: &Pose, result: &mut Deformation) -> Result<(), Fault> {
        let weights = pose.weights(self.node);
        let is_morphed = weights.iter().any(|weight| *weight != 0.0);
        let mut morphed = std::mem::take(&mut result.morphed);
        if is_morphed {
            morphed.morph(&pose.scene().meshes[self.mesh], weights);
        }
        let base = if is_morphed { &morphed } else { &self.rest };
        // Until the end, `world` is in the mesh's space and `tangent_offsets` holds whole tangents.
        self.run_first_stage(pose, base, !is_morphed, result)?;

        let after = &self.deformers[self.split..];
        let matrices = self.skinning.matrices(pose.scene(), |node| pose.world(node));
        let unbind = self.bind_placement.and_then(|_| invert(&self.placement(pose)));
        if let Some(unbind) = unbind.filter(|_| self.is_dual_quaternion || !after.is_empty()) {
            self.finish_after_skin(after, pose, &matrices, unbind.as_affine3a(), base, result)?;
        } else {
            self.take_offsets(base, result);
            self.skinning.apply(&matrices, &mut result.world);
        }
        result.morphed = morphed;
        Ok(())
    }

    fn run_first_stage(
        &self,
        pose: &Pose,
        base: &Vertices,
        is_at_rest: bool,
        result: &mut Deformation,
    ) -> Result<(), Fault> {
        let set = |result: &mut Deformation, vertices: &Vertices, tangents: &Vec<Vec3>| {
            result.world.positions.clone_from(&vertices.positions);
            result.world.normals.clone_from(&vertices.normals);
            result.tangent_offsets.clone_from(tangents);
        };
        let run = |result: &mut Deformation| {
            set(result, base, &self.rest_tangents);
            self.run_stage(&self.deformers[..self.split], pose, is_at_rest, result)
        };
        // Copying a result into the cache pays only once the same inputs have come twice running.
        let key = self.first_inputs.cache_key(pose);
        if result.last_key.as_ref() != Some(&key) {
            result.last_key = Some(key);
            return run(result);
        }
        let make = |_: &CacheKey| run(result).map(|()| (result.world.clone(), result.tangent_offsets.clone()));
        let still = self.first_results.get_or_make(key, make)?;
        set(result, &still.0, &still.1);
        Ok(())
    }

    /// Moves the vertices in `result.world`, with their normals and tangents.
    fn run_stage(
        &self,
        deformers: &[StackedDeformer],
        pose: &Pose,
        is_at_rest: bool,
        result: &mut Deformation,
    ) -> Result<(), Fault> {
        let Deformation { world: vertices, points, point_offsets: start, frames: [before, after], .. } = result;
        start.clear();
        start.extend(self.surface.vertex_of.iter().map(|&vertex| vertices.positions[vertex as usize]));
        points.clone_from(start);
        let mut has_moved = false;
        for stacked in deformers {
            has_moved |= stacked.apply(
                pose,
                self.placement(pose),
                (&self.surface, is_at_rest && !has_moved),
                points,
                &mut result.workspace,
            )?;
        }
        if !has_moved {
            return Ok(());
        }
        for (position, &point) in vertices.positions.iter_mut().zip(&self.surface.point_of) {
            *position += points[point as usize] - start[point as usize];
        }
        if !is_at_rest {
            self.shading.frames(start, before);
        }
        self.shading.frames(points, after);
        let is_nudge = deformers.iter().all(StackedDeformer::only_nudges);
        for directions in [&mut vertices.normals, &mut result.tangent_offsets] {
            self.shading.carry(if is_at_rest { &self.rest_frames } else { before }, after, is_nudge, directions);
        }
        Ok(())
    }

    fn take_offsets(&self, base: &Vertices, result: &mut Deformation) {
        let firsts = self.surface.vertex_of.iter().map(|&vertex| vertex as usize);
        result.point_offsets.clear();
        result.point_offsets.extend(firsts.map(|vertex| result.world.positions[vertex] - base.positions[vertex]));
        result.normal_offsets.clear();
        result.normal_offsets.extend(result.world.normals.iter().zip(&base.normals).map(|(now, base)| now - base));
        result.tangent_offsets.iter_mut().zip(&self.rest_tangents).for_each(|(tangent, rest)| *tangent -= rest);
    }

    /// Skins the mesh, runs the later deformers, and carries the difference from an engine's skinning back through
    /// each vertex's matrix. The work is done in the mesh's own space, which `unbind` leads to from the world.
    fn finish_after_skin(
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
        let exact = |vertex| match self.skinning.influences(vertex) {
            influences @ [_, _, ..] if self.is_dual_quaternion => {
                to_mesh * dual_quaternion::blend(influences, &joints) * to_rest
            }
            _ => self.skinning.matrix(vertex, &matrices),
        };
        let (unskinned, unskinned_tangents) = (result.world.clone(), result.tangent_offsets.clone());
        result.world.skin(0..unskinned.positions.len(), exact);
        for (vertex, tangent) in result.tangent_offsets.iter_mut().enumerate() {
            *tangent = exact(vertex).transform_vector3(*tangent).normalize_or_zero();
        }
        self.run_stage(deformers, pose, false, result)?;

        let mut posed = std::mem::replace(&mut result.world, unskinned);
        let posed_tangents = std::mem::replace(&mut result.tangent_offsets, unskinned_tangents);
        let mut tangents = result.tangent_offsets.iter_mut().zip(posed_tangents);
        for vertex in 0..posed.positions.len() {
            let tangent = tangents.next();
            let engine = self.skinning.matrix(vertex, &matrices);
            // No offset can move a vertex whose joints flatten it.
            let Some(back) = invert(&engine.as_daffine3()).map(|back| back.as_affine3a()) else { continue };
            let position = &mut result.world.positions[vertex];
            *position += back.transform_vector3(posed.positions[vertex] - engine.transform_point3(*position));
            let carry_back = |direction: &mut Vec3, posed: Vec3| {
                if !engine.transform_vector3(*direction).normalize_or_zero().abs_diff_eq(posed, 1e-5) {
                    *direction = back.transform_vector3(posed).normalize_or_zero() * direction.length();
                }
            };
            carry_back(&mut result.world.normals[vertex], posed.normals[vertex]);
            if let Some((tangent, posed)) = tangent {
                carry_back(tangent, posed);
            }
        }
        self.take_offsets(base, result);
        posed.skin(0..posed.positions.len(), |_| bind);
        result.world = posed;
        Ok(())
    }
}
