//! The kinds of deformer, one to a file.

mod bend;
mod blend;
mod delta_mush;
mod extent;
mod grid;
mod jiggle;
mod lattice;
mod mask;
mod noise;
mod path;
mod plane;
mod polyline;
mod relaxation;
mod rings;
mod scripted;
mod shrinkwrap;
mod smooth;
mod squash;
mod stacked;
mod taper;
mod twist;
mod warp;
mod wave;

use std::sync::Arc;

use glam::{DAffine3, DVec3, Vec3};
use rigbake_scene::{Scene, Skinning, Surface};
pub use scripted::PointFunction;
pub(crate) use stacked::{Stacked, Workspace};

use crate::compile::Contacts;
use crate::inputs::Inputs;
use crate::params::{Args, Param, Type};
use crate::registry::Build;
use crate::simulation::Simulated;
use crate::{Fault, Kind, Lattice, Pose};

pub(crate) fn kinds() -> Vec<Kind> {
    vec![
        twist::kind(),
        taper::kind(),
        bend::kind(),
        path::kind(),
        squash::kind(),
        wave::kind(),
        rings::kind(),
        noise::kind(),
        grid::kind(),
        polyline::kind(),
        warp::kind(),
        blend::kind(),
        smooth::kind(),
        delta_mush::kind(),
        shrinkwrap::kind(),
        lattice::kind(),
        jiggle::kind(),
    ]
}

/// A rule that moves the points of a welded mesh. Its `space`, `stage`, `mask` and `weight` are applied for it,
/// and normals follow by themselves. A point that it leaves alone should keep its exact bits, so that targets
/// stay sparse.
pub(crate) trait Deformer: Send + Sync {
    /// Moves `points`, which are in the deformer's space.
    fn deform(&self, frame: &Frame, points: &mut [Vec3]) -> Result<(), Fault>;

    /// Adds what it reads from a pose beyond the signals and nodes among its arguments. While none of its inputs
    /// changes, its last result is used again.
    fn also_reads(&self, _inputs: &mut Inputs) {}

    /// A warning, if it is unlikely to do what was meant here.
    fn doubt(&self, _site: &Site) -> Option<Fault> {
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

    /// The part of it that depends on its own past, if any does.
    fn simulation(&self) -> Option<&dyn Simulated> {
        None
    }
}

/// Where a deformer was put.
pub(crate) struct Site<'a> {
    pub(crate) scene: &'a Scene,
    pub(crate) lattices: &'a [Lattice],
    pub(crate) node: usize,
    pub(crate) contacts: &'a Contacts<'a>,
    pub(crate) surface: &'a Surface,
    pub(crate) skinning: &'a Skinning,
    /// The surface's points at rest, in the deformer's space.
    pub(crate) points: &'a [Vec3],
    /// From the mesh's space to the deformer's, at rest.
    pub(crate) from_mesh: DAffine3,
    /// From the world to the deformer's space, at rest.
    pub(crate) from_world: DAffine3,
}

/// What a deformer is told in each frame.
pub(crate) struct Frame<'a> {
    /// Its arguments, and what it says it also reads, are final there.
    pub(crate) pose: &'a Pose,
    /// Unit and smooth, one for each point, in the deformer's space; empty unless it needs them.
    pub(crate) normals: &'a [Vec3],
    /// From the world to the deformer's space.
    pub(crate) from_world: DAffine3,
    /// Whether the points are exactly [`Site::points`], so that what was worked out for those holds.
    pub(crate) is_at_rest: bool,
    /// The recorded state of its simulation.
    pub(crate) state: &'a [DVec3],
}

/// The nearest joint of a mesh's skin at or above a node, with its inverse bind matrix.
fn joint_above(scene: &Scene, mesh_node: usize, node: usize) -> Option<(usize, DAffine3)> {
    let skin = &scene.skins[scene.nodes[mesh_node].skin?];
    let place = scene.lineage(node).find_map(|above| skin.joints.iter().position(|joint| *joint == above))?;
    Some((skin.joints[place], skin.inverse_bind(place)))
}

pub(crate) type Built = Result<Box<dyn Deformer>, Fault>;
pub(crate) type BuildDeformer = dyn Fn(&Args, &Site) -> Built + Send + Sync;

fn declare(name: &'static str, doc: &'static str, params: Vec<Param>, build: fn(&Args, &Site) -> Built) -> Kind {
    Kind { name: name.into(), doc: doc.into(), params: with_shared(params), build: Build::Deformer(Arc::new(build)) }
}

fn with_shared(mut params: Vec<Param>) -> Vec<Param> {
    let space = "The node in whose space it works, in place of the mesh's own. Before the skin, one of the mesh's joints \
                 stands where it was bound.";
    params.extend([
        Param::new("weight", Type::NUMBER_SIGNAL, "How much of the result to take.").or(1),
        mask::param(),
        Param::new("space", Type::Node, space).optional(),
        Param::new(
            "stage",
            Type::Choice(&["before_skin", "after_skin"]),
            "Whether it is given the mesh as modelled or as posed.",
        )
        .or("before_skin"),
    ]);
    params
}
