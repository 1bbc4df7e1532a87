//! What a script describes, before anything is built or ordered.

mod edits;
mod lattices;
mod link;
mod mixing;

use std::collections::BTreeMap;

use rigbake_math::ik::Freedom;
use rigbake_scene::{Hierarchy, NodeId, Scene};

use crate::pose::Rest;
use crate::{Configured, Lattice, Origin, Property, Role, Signal, Slot, Variable, VariableId};
pub use edits::{ClipEdits, Event, Retime};
pub use link::Link;
pub(crate) use mixing::MOST_NESTING;
pub use mixing::{Layer, RootMode, RootMotion};

const DEFAULT_FPS: f64 = 30.0;

/// What a script describes: a scene, and the rig over it.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Blueprint {
    /// Its clips are the imported ones, as they were read.
    pub scene: Scene,
    /// Values that belong to no node.
    pub variables: Vec<Variable>,
    /// The variables that are avars, by name.
    avars: BTreeMap<String, VariableId>,
    /// In the order of the script.
    pub lattices: Vec<Lattice>,
    /// The loaded model's clips first, at their own indices.
    pub clips: Vec<ClipSpec>,
    /// What is driven in every clip.
    pub drives: Vec<Assignment>,
    /// In the order of the script.
    pub constraints: Vec<StackEntry>,
    /// How the nodes that are links may move.
    pub(crate) freedoms: BTreeMap<NodeId, Freedom>,
    /// Sets of constraints that may depend on one another.
    pub together: Vec<Together>,
    /// In the order of the script, on nodes that have meshes.
    pub deformers: Vec<StackEntry>,
    /// The nodes whose skins blend dual quaternions, with the lines that said so.
    pub dual_quaternion_skins: BTreeMap<usize, Option<Origin>>,
    /// How each node's deformed mesh is to be baked, where the script said.
    pub outputs: BTreeMap<usize, MeshOutput>,
}

/// Nodes whose constraints are solved in turn until they agree.
#[derive(Clone)]
pub struct Together {
    /// All of their constraints take part.
    pub nodes: Vec<usize>,
    /// The most rounds in a frame.
    pub iterations: usize,
    /// Where it was asked for.
    pub origin: Option<Origin>,
}

/// How a deformed mesh is to be baked.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct MeshOutput {
    /// The most morph targets to add, if that is fewer than the engine allows.
    pub max_targets: Option<usize>,
    /// The most joints to fit to the motion. With none, morph targets carry all of it.
    pub joints: usize,
    /// What to do when there are no `joints` to fit, or when those are only one of the choices.
    #[doc(hidden)]
    pub method: MeshMethod,
    /// Where it was asked for.
    pub origin: Option<Origin>,
}

/// The method that `bake_as` names.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum MeshMethod {
    /// Morph targets over the whole mesh, after any joints.
    #[default]
    Plain,
    /// Morph targets that are each local to a part of it.
    Regions,
    /// Whichever costs least.
    Auto,
}

/// A clip as a script describes it.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct ClipSpec {
    /// An imported clip may have none.
    pub name: Option<String>,
    /// Its index in the scene, if it was imported.
    pub imported: Option<usize>,
    /// An earlier clip to start from.
    pub base: Option<usize>,
    /// Seconds; by default, up to its last key or the end of its base.
    pub duration: Option<f64>,
    /// By default that of its base, or what an imported clip's keys suggest, or 30.
    pub fps: Option<f64>,
    /// Whether its end should run into its start.
    pub looping: bool,
    /// The imported clip whose place it takes in the output.
    pub replaces: Option<usize>,
    /// A removed clip is not baked, but can still be a base.
    pub removed: bool,
    /// From the lowest up. [`Blueprint::add_layer`] keeps them free of circles.
    pub(crate) layers: Vec<Layer>,
    /// What becomes of its travel.
    pub root_motion: Option<RootMotion>,
    /// Cuts, mirroring and the like.
    #[doc(hidden)]
    pub edits: ClipEdits,
    /// Later ones replace earlier ones.
    pub assignments: Vec<Assignment>,
    /// Where it was added.
    pub origin: Option<Origin>,
}

/// A property that follows a signal.
#[derive(Clone)]
pub struct Assignment {
    /// Is writable.
    pub property: Property,
    /// Of the property's type.
    pub signal: Signal,
    /// Where it was asked for.
    pub origin: Option<Origin>,
}

/// An entry on a node's stack.
#[derive(Clone)]
pub struct StackEntry {
    /// Whose stack.
    pub node: usize,
    /// What it does.
    pub configured: Configured,
    /// Where it was added.
    pub origin: Option<Origin>,
}

impl Blueprint {
    /// A scene with no rig yet.
    pub fn new(scene: Scene) -> Self {
        let imported = scene.clips.iter().enumerate();
        let clips = imported.map(|(index, clip)| ClipSpec {
            name: clip.name.clone(),
            imported: Some(index),
            looping: clip.is_closed(),
            ..ClipSpec::default()
        });
        Self { clips: clips.collect(), scene, ..Self::default() }
    }

    /// What its poses start from.
    pub(crate) fn rest(&self) -> Rest {
        let Scene { nodes, meshes, skins, cameras, lights, materials, images, .. } = &self.scene;
        let scene = Scene {
            nodes: nodes.clone(),
            meshes: meshes.clone(),
            skins: skins.clone(),
            clips: Vec::new(),
            cameras: cameras.clone(),
            lights: lights.clone(),
            materials: materials.clone(),
            images: images.clone(),
        };
        Rest {
            hierarchy: Hierarchy::new(nodes),
            scene,
            variables: self.variables.clone(),
            freedoms: self.freedoms.clone(),
        }
    }

    /// Adds a variable, and gives the property that stands for it.
    pub fn add_variable(&mut self, variable: Variable) -> Property {
        if variable.role == Role::Avar {
            self.avars.insert(variable.name.clone(), VariableId::new(self.variables.len()));
        }
        self.variables.push(variable);
        self.variable_property(self.variables.len() - 1)
    }

    /// The variable of the avar with this name.
    pub fn avar_variable(&self, name: &str) -> Option<usize> {
        self.avars.get(name).map(|avar| avar.index())
    }

    /// The property that stands for a variable.
    pub fn variable_property(&self, variable: usize) -> Property {
        Property::whole(Slot::Variable(variable), self.variables[variable].rest.value_type())
    }

    /// The variable for a glTF property, if there is one yet.
    pub fn pointer_variable(&self, pointer: &str) -> Option<usize> {
        self.variables.iter().position(|variable| matches!(variable.role, Role::Pointer(_)) && variable.name == pointer)
    }

    /// A clip's name, or its index after `#` when it has none.
    pub fn clip_label(&self, clip: usize) -> String {
        self.clips[clip].name.clone().filter(|name| !name.is_empty()).unwrap_or_else(|| format!("#{clip}"))
    }

    /// A clip's own frames in a second.
    pub fn clip_fps(&self, clip: usize) -> f64 {
        let mut bases = std::iter::successors(Some(&self.clips[clip]), |spec| Some(&self.clips[spec.base?]));
        let own = |spec: &ClipSpec| spec.fps.or_else(|| Some(self.scene.clips[spec.imported?].inferred_fps()));
        bases.find_map(own).unwrap_or(DEFAULT_FPS)
    }

    /// What a message calls a slot.
    pub fn slot_label(&self, slot: Slot) -> String {
        let of = |part: &str, node| format!("the {part} of {:?}", self.scene.node_label(node));
        match slot {
            Slot::Variable(index) if self.variables[index].role == Role::Avar => {
                format!("the avar {:?}", self.variables[index].name)
            }
            Slot::Variable(index) => self.variables[index].name.clone(),
            Slot::Position(node) => of("position", node),
            Slot::Rotation(node) | Slot::Euler(node) => of("rotation", node),
            Slot::Scale(node) => of("scale", node),
            Slot::Morph(node, target) => of(&format!("weight of morph target {target}"), node),
            Slot::WorldPosition(node) | Slot::WorldRotation(node) => of("world transform", node),
            Slot::AnimatedPosition(node) | Slot::AnimatedRotation(node) => of("animated transform", node),
        }
    }
}
