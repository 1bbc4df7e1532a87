//! What a kind of deformer implements, and what it is told when it is built and in each frame.

use glam::{DAffine3, DVec3, Vec3};
use rigbake_scene::{Scene, Skinning, Surface};

use super::Simulated;
use crate::contact::{Colliders, Contacts};
use crate::signals::{Args, Inputs};
use crate::{Fault, Lattice, Pose, Registry};

/// A rule that moves the points of a welded mesh. Its `space`, `stage`, `mask` and `weight` are applied for it,
/// and normals follow by themselves. Its last result is used again while its arguments stand still, so it takes the time
/// and other nodes as parameters, and does not read them from the pose. A point that it leaves alone should keep its exact bits, so that targets
/// stay sparse.
pub trait Deformer: Send + Sync {
    /// Moves `points`, which are in the deformer's space.
    fn deform(&self, frame: &Frame, points: &mut [Vec3]) -> Result<(), Fault>;

    /// Adds what it reads from a pose beyond the signals and nodes among its arguments. While none of its inputs
    /// changes, its last result is used again.
    #[doc(hidden)]
    fn also_reads(&self, _inputs: &mut Inputs) {}

    /// A warning, if it is unlikely to do what was meant here.
    fn lint(&self, _site: &Site) -> Option<Fault> {
        None
    }

    /// Whether it reads [`Frame::normals`].
    fn needs_normals(&self) -> bool {
        false
    }

    /// Whether it can move any points at all, and not only the mesh's own in their order.
    /// The bake tries such a deformer between vertices, to tell whether the mesh is too coarse for it.
    fn is_field(&self) -> bool {
        true
    }

    /// Whether it only nudges a surface, so that any triangle which it turns far has been folded over, or unfolded.
    #[doc(hidden)]
    fn only_nudges(&self) -> bool {
        false
    }

    /// The part of it that depends on its own past, if any does.
    fn simulation(&self) -> Option<&dyn Simulated> {
        None
    }
}

/// Where a deformer was put.
#[non_exhaustive]
pub struct Site<'a> {
    /// At rest.
    pub scene: &'a Scene,
    pub(crate) lattices: &'a [Lattice],
    /// With nothing animated or constrained.
    pub rest: &'a Pose,
    /// The kinds that its arguments may name.
    pub(crate) registry: Option<&'a Registry>,
    /// The node whose mesh it is.
    pub node: usize,
    pub(crate) contacts: &'a Contacts<'a>,
    /// The mesh, with the vertices that always move together welded into points.
    pub surface: &'a Surface,
    /// The joints and weights of its vertices.
    pub skinning: &'a Skinning,
    /// The surface's points at rest, in the deformer's space.
    pub points: &'a [Vec3],
    /// From the mesh's space to the deformer's, at rest.
    pub from_mesh: DAffine3,
    /// From the world to the deformer's space, at rest.
    pub from_world: DAffine3,
}

impl Site<'_> {
    /// The solids in an argument that was declared as [`Type::Colliders`](crate::params::Type::Colliders).
    pub fn colliders(&self, args: &Args, name: &str) -> Result<Colliders, Fault> {
        Colliders::new(args, name, self.contacts)
    }
}

/// What a deformer is told in each frame.
#[non_exhaustive]
pub struct Frame<'a> {
    /// Its arguments, and what it says it also reads, are final there.
    pub pose: &'a Pose,
    /// Unit and smooth, one for each point, in the deformer's space; empty unless it needs them.
    pub normals: &'a [Vec3],
    /// From the world to the deformer's space.
    pub from_world: DAffine3,
    /// Whether the points are exactly [`Site::points`], so that what was worked out for those holds.
    pub is_at_rest: bool,
    /// The recorded state of its simulation.
    pub state: &'a [DVec3],
}

/// The nearest joint of a mesh's skin at or above a node, with its inverse bind matrix.
pub(crate) fn joint_above(scene: &Scene, mesh_node: usize, node: usize) -> Option<(usize, DAffine3)> {
    let skin = &scene.skins[scene.nodes[mesh_node].skin?];
    let index = scene.lineage(node).find_map(|above| skin.joints.iter().position(|joint| *joint == above))?;
    Some((skin.joints[index], skin.inverse_bind(index)))
}

pub(crate) type Built = Result<Box<dyn Deformer>, Fault>;

/// How to make a kind of deformer.
#[derive(Clone)]
pub(crate) struct BuildDeformer {
    pub(crate) build: std::sync::Arc<Builder>,
    /// The node that carries its space, when its own arguments say so and no `space` is given.
    pub(crate) parent: fn(&Args, &[Lattice]) -> Option<usize>,
}

type Builder = dyn Fn(&Args, &Site) -> Built + Send + Sync;

impl BuildDeformer {
    pub(crate) fn new(build: impl Fn(&Args, &Site) -> Built + Send + Sync + 'static) -> Self {
        Self { build: std::sync::Arc::new(build), parent: |_, _| None }
    }
}
