//! Runs a mesh's whole stack, and gives the offsets that an engine must add before its own skinning.

use glam::{DAffine3, Vec3};
use rigbake_math::invert;
use rigbake_scene::{MeshId, NodeId, Skinning, Surface, Vertices};

use super::Meshes;
use super::after_skin::Skinned;
use super::carrier::Carrier;
use super::deformer::{StackedDeformer, Workspace};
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
    pub(super) skinning: Skinning,
    /// Those before the skin come first.
    pub(crate) deformers: Vec<StackedDeformer>,
    pub(super) is_dual_quaternion: bool,
    /// Where each joint was bound, in the mesh's space; empty for a linear skin.
    pub(super) joint_centers: Vec<Vec3>,
    /// For a skinned mesh, from its space to the world at rest. Engines ignore such a mesh's own node.
    pub(super) bind_placement: Option<DAffine3>,
    /// The node above a skin's joints. The mesh's space goes with it, so that deformers follow a character that travels.
    root: Option<Carrier>,
    /// The top of the joints. Dual quaternions cannot hold a scale or a mirror, so they blend motion against this.
    pub(super) top_joint: Option<Carrier>,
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
    pub(super) skinned: Skinned,
}

/// What can be told of a stack's offsets in a pose without working them out.
#[derive(PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Activity {
    /// They are zero.
    Idle,
    /// They are the same wherever these bits of its inputs are.
    Keyed(Vec<u64>),
    /// Nothing.
    Unknown,
}

/// A longer key would cost more to keep for every frame than it is likely to save.
const LONGEST_KEY: usize = 512;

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

    /// Whether it works on the mesh as it is posed, and so differs with every joint.
    #[doc(hidden)]
    pub fn follows_skin(&self) -> bool {
        self.is_dual_quaternion || self.split < self.deformers.len()
    }

    /// What [`deform`](Self::deform) would give in a complete pose, as far as that is known for nothing.
    #[doc(hidden)]
    pub fn activity(&self, pose: &Pose) -> Activity {
        let are_idle = |deformers: &[StackedDeformer]| deformers.iter().all(|stacked| stacked.is_idle(pose));
        let (first, after) = self.deformers.split_at(self.split);
        if self.is_dual_quaternion || !are_idle(after) {
            Activity::Unknown
        } else if are_idle(first) {
            Activity::Idle
        } else if self.first_inputs.is_timed
            || self.first_inputs.is_simulated
            || self.first_inputs.slots.len() > LONGEST_KEY / 4
        {
            Activity::Unknown
        } else {
            Activity::Keyed(self.first_inputs.cache_key(pose).0)
        }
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
        if let Some(unbind) =
            unbind.filter(|_| self.is_dual_quaternion || after.iter().any(|stacked| !stacked.is_idle(pose)))
        {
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
    pub(super) fn run_stage(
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

    pub(super) fn take_offsets(&self, base: &Vertices, result: &mut Deformation) {
        let firsts = self.surface.vertex_of.iter().map(|&vertex| vertex as usize);
        result.point_offsets.clear();
        result.point_offsets.extend(firsts.map(|vertex| result.world.positions[vertex] - base.positions[vertex]));
        result.normal_offsets.clear();
        result.normal_offsets.extend(result.world.normals.iter().zip(&base.normals).map(|(now, base)| now - base));
        result.tangent_offsets.iter_mut().zip(&self.rest_tangents).for_each(|(tangent, rest)| *tangent -= rest);
    }
}
