//! Builds the stacks of all meshes, in whatever order they need one another.

use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::ops::Range;
use std::sync::Arc;

use rigbake_scene::{MeshId, NodeId};

use crate::contact::{ColliderSource, Contacts, DeformedMesh, MeshCollider};
use crate::traits::Simulated;
use crate::{Blueprint, Fault, MeshStack, Pose};

/// Evaluation recurses through meshes that lie on one another.
const MOST_LAYERS: usize = 32;

/// The most vectors that one simulation may record in a step, which come to 6 GB for each second.
const MOST_RECORDED: usize = 1 << 20;

/// Builds each stack and each collider once, when it is first wanted, since a deformer can touch another mesh.
pub(crate) struct Meshes<'a> {
    pub(crate) blueprint: &'a Blueprint,
    pub(crate) rest: &'a Pose,
    /// The nodes that have a stack.
    deformed: BTreeSet<NodeId>,
    /// Each with the number of layers from it down.
    stacks: RefCell<BTreeMap<NodeId, (Arc<MeshStack>, usize)>>,
    /// The nodes whose stacks are being built, each with the layers found under it so far.
    unfinished: RefCell<Vec<(NodeId, usize)>>,
    /// By node, and whether its deformers count.
    colliders: RefCell<HashMap<(NodeId, bool), Arc<MeshCollider>>>,
    /// How many vectors the simulations so far record.
    simulated: Cell<usize>,
}

impl<'a> Meshes<'a> {
    pub(crate) fn new(blueprint: &'a Blueprint, rest: &'a Pose) -> Self {
        let nodes = blueprint.deformers.iter().map(|entry| entry.node);
        let nodes = nodes.chain(blueprint.dual_quaternion_skins.keys().copied());
        let deformed = nodes.filter(|&node| blueprint.scene.nodes[node].mesh.is_some()).map(NodeId::new).collect();
        let (stacks, unfinished, colliders, simulated) = Default::default();
        Self { blueprint, rest, deformed, stacks, unfinished, colliders, simulated }
    }

    /// By rising node.
    pub(crate) fn stacks(&self) -> Result<Vec<Arc<MeshStack>>, Fault> {
        self.deformed.iter().filter_map(|&node| self.stack(node).transpose()).collect()
    }

    fn stack(&self, node: NodeId) -> Result<Option<Arc<MeshStack>>, Fault> {
        let scene = &self.blueprint.scene;
        let Some(mesh) = scene.nodes[node].mesh.filter(|_| self.deformed.contains(&node)) else { return Ok(None) };
        let refuse = |problem: &str| {
            let message = format!("the deformers of {:?} {problem}", scene.node_label(node.index()));
            Err(Fault::new(message, "Give `deformed = false`, to touch that mesh as it is without them."))
        };
        if self.unfinished.borrow().iter().any(|(unfinished, _)| *unfinished == node) {
            return refuse("depend on this one");
        }
        let too_deep = format!("are among more than {MOST_LAYERS} meshes that lie on one another");
        if self.unfinished.borrow().len() >= MOST_LAYERS {
            return refuse(&too_deep);
        }
        if !self.stacks.borrow().contains_key(&node) {
            self.unfinished.borrow_mut().push((node, 0));
            let stack = MeshStack::build(self, node, MeshId::new(mesh));
            let under = self.unfinished.borrow_mut().pop().map_or(0, |(_, under)| under);
            self.stacks.borrow_mut().insert(node, (Arc::new(stack?), under + 1));
        }
        let (stack, layers) = self.stacks.borrow()[&node].clone();
        match self.unfinished.borrow_mut().last_mut() {
            Some(_) if layers >= MOST_LAYERS => return refuse(&too_deep),
            Some((_, under)) => *under = layers.max(*under),
            None => {}
        }
        Ok(Some(stack))
    }

    pub(crate) fn contacts(&'a self) -> Contacts<'a> {
        Contacts::new(self)
    }

    /// Gives a simulation its range among the states of a pose.
    pub(crate) fn allocate_state(&self, simulation: Option<&dyn Simulated>) -> Result<Range<usize>, Fault> {
        let (start, size) = (self.simulated.get(), simulation.map(|simulation| simulation.state_size().0));
        if size.is_some_and(|size| !(1..=MOST_RECORDED).contains(&size)) {
            let message = format!("it records {} vectors in each step", size.unwrap_or_default());
            return Err(Fault::limit(message, format!("A simulation records from 1 to {MOST_RECORDED}.")));
        }
        self.simulated.set(start + size.unwrap_or_default());
        Ok(start..self.simulated.get())
    }

    pub(crate) fn simulated(&self) -> usize {
        self.simulated.get()
    }
}

impl ColliderSource for Meshes<'_> {
    fn collider(&self, node: NodeId, with_deformers: bool) -> Result<Arc<MeshCollider>, Fault> {
        let stack = if with_deformers { self.stack(node)? } else { None };
        let key = (node, stack.is_some());
        let known = self.colliders.borrow().get(&key).cloned();
        let deformers = stack.map(|stack| stack as Arc<dyn DeformedMesh>);
        let collider =
            known.map_or_else(|| MeshCollider::new(&self.blueprint.scene, node, deformers).map(Arc::new), Ok)?;
        self.colliders.borrow_mut().insert(key, collider.clone());
        Ok(collider)
    }
}
