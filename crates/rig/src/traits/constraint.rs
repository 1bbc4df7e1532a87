//! What a kind of constraint implements, and what it is told when it is built.

use glam::DVec3;
use rigbake_math::ik::{Guide, LimbSample};
use rigbake_scene::{Hierarchy, Scene};

use super::Simulated;
use crate::contact::{Colliders, Contacts};
use crate::signals::{Args, Param, Type};
use crate::{Fault, Pose};

/// A rule that changes local transforms. Its weight is applied for it, and every signal and node among its
/// arguments is evaluated before it.
pub trait Constraint: Send + Sync {
    /// The nodes that it may change: at least one, anywhere in the hierarchy. To change another is an error.
    fn moves(&self) -> &[usize];

    /// Changes the pose, and gives the world distance by which it fell short of its goal.
    fn solve(&self, pose: &mut Pose) -> Result<f64, Fault>;

    /// The part of it that bends a limb, if it is IK. That is then solved in its place.
    #[doc(hidden)]
    fn limb(&self) -> Option<&dyn Limb> {
        None
    }

    /// Whether it is meant to set its node's axes in the world, which it cannot do where a parent shears them.
    fn sets_world_axes(&self) -> bool {
        false
    }

    /// Whether it may read the time itself, and not only through its arguments.
    fn reads_time(&self) -> bool {
        false
    }

    /// A warning, if it is unlikely to do what was meant here.
    fn lint(&self, _site: &Site) -> Option<Fault> {
        None
    }
}

/// IK that looks over each clip first, so that it folds one way all through it. Axes are those of its first joint.
#[doc(hidden)]
pub trait Limb {
    /// Its mean bend at rest and in the model's clips.
    fn usual_bend(&self) -> DVec3;

    /// The limb before it is solved, or `None` where it has no shape.
    fn sample(&self, pose: &Pose) -> Result<Option<LimbSample>, Fault>;

    /// As [`Constraint::solve`].
    fn solve_guided(&self, pose: &mut Pose, guide: &Guide) -> Result<f64, Fault>;
}

/// A constraint that depends on its own past. It is solved from its state, which is recorded ahead of time.
pub trait Dynamic: Simulated {
    /// As for a [`Constraint`].
    fn moves(&self) -> &[usize];

    /// Changes the pose, given the recorded part of its state.
    fn solve(&self, pose: &mut Pose, state: &[DVec3]) -> Result<(), Fault>;

    /// A warning, if it is unlikely to do what was meant here.
    fn lint(&self, _site: &Site) -> Option<Fault> {
        None
    }
}

/// What a kind builds: `Ok(Solver::pure(…))` or `Ok(Solver::dynamic(…))`.
#[non_exhaustive]
pub enum Solver {
    /// It depends on the pose alone.
    Pure(Box<dyn Constraint>),
    /// It depends on its own past.
    Dynamic(Box<dyn Dynamic>),
}

impl Solver {
    /// Boxes a constraint.
    pub fn pure(constraint: impl Constraint + 'static) -> Self {
        Self::Pure(Box::new(constraint))
    }

    /// Boxes a constraint that is stepped through time.
    pub fn dynamic(constraint: impl Dynamic + 'static) -> Self {
        Self::Dynamic(Box::new(constraint))
    }
}

/// Where a constraint was put.
#[non_exhaustive]
pub struct Site<'a> {
    /// At rest, with its imported clips.
    pub scene: &'a Scene,
    /// The scene's node tree.
    pub hierarchy: &'a Hierarchy,
    /// With nothing animated or constrained.
    pub rest: &'a Pose,
    /// The node that it is on.
    pub node: usize,
    pub(crate) contacts: &'a Contacts<'a>,
}

impl Site<'_> {
    /// The optional parameter `axis`, for the way that the node faces.
    pub fn forward_param(role: &str) -> Param {
        let doc = format!("The node's own axis that {role}: by default +z, or -z on a camera or a light.");
        Param::new("axis", Type::Axis, doc).optional()
    }

    /// The way that the node faces, given arguments that have the [`forward_param`](Self::forward_param).
    pub fn forward(&self, args: &Args) -> DVec3 {
        let node = &self.scene.nodes[self.node];
        args.try_get("axis").unwrap_or(if node.camera.or(node.light).is_some() { DVec3::NEG_Z } else { DVec3::Z })
    }

    /// The solids in an argument that was declared as [`Type::Colliders`].
    pub fn colliders(&self, args: &Args, name: &str) -> Result<Colliders, Fault> {
        Colliders::new(args, name, self.contacts)
    }

    /// The nodes from `root` down to this one.
    pub fn chain_from(&self, root: usize) -> Result<Vec<usize>, Fault> {
        if !self.hierarchy.contains(root, self.node) {
            let [root, tip] = [root, self.node].map(|node| self.scene.node_label(node));
            let help =
                "Put the constraint on the tip, and give a joint above it as `root`. `rigbake inspect` shows the tree.";
            return Err(Fault::new(format!("the `root` {root:?} is not an ancestor of {tip:?}"), help));
        }
        let mut chain: Vec<_> = self.scene.lineage(self.node).take_while(|&node| node != root).chain([root]).collect();
        chain.reverse();
        Ok(chain)
    }
}

pub(crate) type Built = Result<Solver, Fault>;
pub(crate) type BuildConstraint = dyn Fn(&Args, &Site) -> Built + Send + Sync;
