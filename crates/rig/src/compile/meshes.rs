use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::ops::Range;
use std::sync::Arc;

use crate::contact::Collider;
use crate::inputs::Inputs;
use crate::params::Args;
use crate::simulation::Simulated;
use crate::{Blueprint, Fault, MeshStack, Slot};

/// Evaluation recurses through meshes that lie on one another.
const MOST_LAYERS: usize = 32;

/// Builds each stack and each collider once, when it is first wanted, since a deformer can touch another mesh.
pub(crate) struct Meshes<'a> {
    pub(crate) blueprint: &'a Blueprint,
    /// The nodes that have a stack.
    deformed: BTreeSet<usize>,
    /// Each with the number of layers from it down.
    stacks: RefCell<BTreeMap<usize, (Arc<MeshStack>, usize)>>,
    /// The nodes whose stacks are being built, each with the layers found under it so far.
    unfinished: RefCell<Vec<(usize, usize)>>,
    /// By node, and whether its deformers count.
    colliders: RefCell<HashMap<(usize, bool), Arc<Collider>>>,
    /// How many vectors the simulations so far record.
    simulated: Cell<usize>,
}

/// Gives one constraint or deformer the meshes that it touches, and remembers them.
pub(crate) struct Contacts<'a> {
    meshes: &'a Meshes<'a>,
    touched: RefCell<Vec<Arc<Collider>>>,
}

impl<'a> Meshes<'a> {
    pub(crate) fn new(blueprint: &'a Blueprint) -> Self {
        let nodes = blueprint.deformers.iter().map(|entry| entry.node);
        let nodes = nodes.chain(blueprint.dual_quaternion_skins.keys().copied());
        let deformed = nodes.filter(|&node| blueprint.scene.nodes[node].mesh.is_some()).collect();
        let (stacks, unfinished, colliders, simulated) = Default::default();
        Self { blueprint, deformed, stacks, unfinished, colliders, simulated }
    }

    /// By rising node.
    pub(crate) fn stacks(&self) -> Result<Vec<Arc<MeshStack>>, Fault> {
        self.deformed.iter().filter_map(|&node| self.stack(node).transpose()).collect()
    }

    fn stack(&self, node: usize) -> Result<Option<Arc<MeshStack>>, Fault> {
        let scene = &self.blueprint.scene;
        let Some(mesh) = scene.nodes[node].mesh.filter(|_| self.deformed.contains(&node)) else { return Ok(None) };
        let refuse = |problem: &str| {
            let message = format!("the deformers of {:?} {problem}", scene.node_label(node));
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
            let stack = MeshStack::build(self, node, mesh);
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
        Contacts { meshes: self, touched: RefCell::default() }
    }

    /// Gives a simulation its place among the states of a pose.
    pub(crate) fn allot(&self, simulation: Option<&dyn Simulated>) -> Range<usize> {
        let start = self.simulated.get();
        self.simulated.set(start + simulation.map_or(0, |simulation| simulation.state_size().0));
        start..self.simulated.get()
    }

    pub(crate) fn simulated(&self) -> usize {
        self.simulated.get()
    }
}

impl Contacts<'_> {
    /// A node's mesh, with its deformers unless `args` has [`Collider::deformed_param`] as false.
    pub(crate) fn collider(&self, node: usize, args: &Args) -> Result<Arc<Collider>, Fault> {
        let Meshes { blueprint, colliders, .. } = self.meshes;
        let stack = if args.try_get("deformed").unwrap_or(true) { self.meshes.stack(node)? } else { None };
        let key = (node, stack.is_some());
        let known = colliders.borrow().get(&key).cloned();
        let collider = known.map_or_else(|| Collider::new(&blueprint.scene, node, stack).map(Arc::new), Ok)?;
        colliders.borrow_mut().insert(key, collider.clone());
        self.touched.borrow_mut().push(collider.clone());
        Ok(collider)
    }

    /// What the deformers of the meshes that were asked for read.
    pub(crate) fn deformer_reads(&self) -> Vec<Slot> {
        self.touched.borrow().iter().flat_map(|collider| collider.deformer_reads()).collect()
    }

    /// What the owner of these arguments reads, directly and through the meshes that it asked for.
    pub(crate) fn inputs(&self, args: &Args) -> Inputs {
        let mut inputs = Inputs::of(args);
        self.touched.borrow().iter().for_each(|collider| inputs.add(&collider.inputs));
        inputs
    }
}
