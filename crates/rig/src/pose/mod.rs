//! The state of a rig at one moment, with world transforms worked out when they are first read.

mod animated;
mod editing;
mod rest;

use std::cell::{Cell, RefCell};
use std::sync::Arc;

use glam::{DAffine3, DMat3, DQuat, DVec3, DVec4};
use rigbake_math::ik::Guide;
use rigbake_math::{Trs, invert};
use rigbake_scene::{Posture, Scene};

use crate::{ClipId, Property, Slot, Value, VariableId};
pub(crate) use rest::Rest;

/// A constraint that fell short of its goal in one frame.
#[derive(Clone, Copy, Debug)]
pub struct Miss {
    /// See [`Rig::describe_miss`](crate::Rig::describe_miss).
    pub constraint: usize,
    /// In world space.
    pub distance: f64,
    /// Whether it is at odds with the constraints that it is solved together with, and not out of reach.
    pub is_conflict: bool,
}

/// The state of a rig at one moment. Keep one for each thread, and evaluate into it again and again.
#[derive(Clone)]
pub struct Pose {
    rest: Arc<Rest>,
    time: f64,
    /// `None` at rest.
    pub(crate) clip: Option<ClipId>,
    variables: Vec<DVec4>,
    /// Variables that keep these values, whatever the clip says.
    overrides: Vec<(VariableId, DVec4)>,
    /// The same for the parts of nodes' transforms.
    held: Vec<(Slot, DVec4)>,
    /// Local transforms before constraints, which is what a property reads.
    keyed: Vec<Trs>,
    angles: Vec<DVec3>,
    locals: Vec<Trs>,
    /// Applied to a point before its node's local transform. Boxed, since they are rare.
    shears: Vec<Option<Box<DMat3>>>,
    weights: Vec<Vec<f64>>,
    /// Worked out when asked for. Wherever one is `None`, so are all below it.
    worlds: Vec<Cell<Option<DAffine3>>>,
    pending: RefCell<Vec<usize>>,
    /// From the space of the root nodes to the world.
    origin: DAffine3,
    /// The nodes whose transforms have been set since this was last cleared.
    pub(crate) edited: Vec<usize>,
    pub(crate) misses: Vec<Miss>,
    /// The recorded states of all simulations.
    pub(crate) simulated: Vec<DVec3>,
    /// For each constraint, in the clip being evaluated; empty when there is no IK.
    pub(crate) guides: Arc<[Guide]>,
}

impl Pose {
    pub(crate) fn new(rest: Arc<Rest>, simulated: usize) -> Self {
        let Posture { locals, weights, .. } = Posture::at_rest(&rest.scene, &rest.hierarchy);
        Self {
            time: 0.0,
            clip: None,
            overrides: Vec::new(),
            held: Vec::new(),
            variables: rest.variables.iter().map(|variable| variable.rest.lanes()).collect(),
            keyed: locals.clone(),
            angles: vec![DVec3::ZERO; locals.len()],
            worlds: vec![Cell::new(None); locals.len()],
            shears: vec![None; locals.len()],
            simulated: vec![DVec3::ZERO; simulated],
            locals,
            weights,
            pending: RefCell::default(),
            origin: DAffine3::IDENTITY,
            edited: Vec::new(),
            misses: Vec::new(),
            guides: Arc::default(),
            rest,
        }
    }

    /// Puts everything back to rest.
    pub(crate) fn reset(&mut self, time: f64) {
        self.time = time;
        self.misses.clear();
        self.edited.clear();
        for (lanes, variable) in self.variables.iter_mut().zip(&self.rest.variables) {
            *lanes = variable.rest.lanes();
        }
        self.overrides.iter().for_each(|&(variable, lanes)| self.variables[variable.index()] = lanes);
        for (index, node) in self.rest.scene.nodes.iter().enumerate() {
            (self.keyed[index], self.locals[index]) = (node.rest, node.rest);
            self.worlds[index].set(None);
            self.shears[index] = None;
            for (weight, rest) in self.weights[index].iter_mut().zip(self.rest.scene.rest_weights(index)) {
                *weight = f64::from(*rest);
            }
        }
        let held = std::mem::take(&mut self.held);
        held.iter().for_each(|&(slot, lanes)| self.set(slot, lanes));
        self.held = held;
    }

    /// Holds a variable at a value in every later evaluation. Dynamics still answers the clip as it was written.
    pub fn hold(&mut self, variable: usize, value: Value) {
        self.overrides.push((VariableId::new(variable), value.lanes()));
        self.variables[variable] = value.lanes();
    }

    /// As [`hold`](Self::hold), for any slot that can be keyed.
    #[doc(hidden)]
    pub fn hold_slot(&mut self, slot: Slot, value: Value) {
        match (slot, value) {
            (Slot::Variable(variable), _) => return self.hold(variable, value),
            (Slot::Rotation(node), Value::Rotation(rotation)) => {
                let angles = DVec3::from(rotation.to_euler(glam::EulerRot::XYZEx)).map(f64::to_degrees);
                self.hold_slot(Slot::Euler(node), Value::Vector(angles));
            }
            _ => {}
        }
        self.held.retain(|(held, _)| *held != slot);
        self.set(slot, value.lanes());
        self.held.push((slot, value.lanes()));
    }

    /// Seconds into the clip.
    pub fn time(&self) -> f64 {
        self.time
    }

    pub(crate) fn rest(&self) -> &Rest {
        &self.rest
    }

    pub(crate) fn scene(&self) -> &Scene {
        &self.rest.scene
    }

    /// The constraints that fell short.
    pub fn misses(&self) -> &[Miss] {
        &self.misses
    }

    /// The value of a property.
    pub fn property(&self, property: &Property) -> Value {
        let lanes = self.lanes(property.slot) * property.unit;
        property.component.map_or_else(|| property.slot_type.from_lanes(lanes), |lane| Value::Number(lanes[lane]))
    }

    /// A slot's numbers, padded with zeros.
    pub(crate) fn lanes(&self, slot: Slot) -> DVec4 {
        match slot {
            Slot::Variable(variable) => self.variables[variable],
            Slot::Position(node) => self.keyed[node].translation.extend(0.0),
            Slot::Rotation(node) => self.keyed[node].rotation.into(),
            Slot::Euler(node) => self.angles[node].extend(0.0),
            Slot::Scale(node) => self.keyed[node].scale.extend(0.0),
            Slot::Morph(node, target) => DVec4::X * self.weights[node].get(target).copied().unwrap_or_default(),
            Slot::WorldPosition(node) => self.world_position(node).extend(0.0),
            Slot::WorldRotation(node) => self.world_trs(node).rotation.into(),
            Slot::AnimatedPosition(node) => self.animated_world(node).translation.extend(0.0),
            Slot::AnimatedRotation(node) => self.animated_rotation(node).into(),
        }
    }

    /// Gives a slot its keyed value. A slot that is read only is left alone.
    pub(crate) fn set(&mut self, slot: Slot, lanes: DVec4) {
        match slot {
            _ if self.held.iter().any(|(held, _)| *held == slot) => {}
            Slot::Position(node) => self.set_keyed(node, Trs { translation: lanes.truncate(), ..self.keyed[node] }),
            Slot::Rotation(node) => self.set_keyed(node, Trs { rotation: DQuat::from_vec4(lanes), ..self.keyed[node] }),
            Slot::Scale(node) => self.set_keyed(node, Trs { scale: lanes.truncate(), ..self.keyed[node] }),
            Slot::Euler(node) => self.angles[node] = lanes.truncate(),
            Slot::Morph(node, target) if target < self.weights[node].len() => self.weights[node][target] = lanes.x,
            Slot::Variable(index) if self.overrides.iter().all(|(held, _)| held.index() != index) => {
                let variable = &self.rest.variables[index];
                self.variables[index] = lanes.max(variable.min).min(variable.max);
            }
            _ => {}
        }
    }

    fn set_keyed(&mut self, node: usize, keyed: Trs) {
        self.keyed[node] = keyed;
        self.set_local(node, keyed);
    }

    /// A node's morph weights.
    pub fn weights(&self, node: usize) -> &[f64] {
        &self.weights[node]
    }

    /// From a node's space to its parent's, after constraints.
    pub fn local(&self, node: usize) -> Trs {
        self.locals[node]
    }

    /// Whether a constraint has sheared a node, which glTF cannot store.
    pub fn is_sheared(&self, node: usize) -> bool {
        self.shears[node].is_some()
    }

    /// From a node's space to the world.
    pub fn world(&self, node: usize) -> DAffine3 {
        if let Some(world) = self.worlds[node].get() {
            return world;
        }
        let mut pending = self.pending.borrow_mut();
        let mut world = self.origin;
        for above in self.scene().lineage(node) {
            match self.worlds[above].get() {
                Some(known) => {
                    world = known;
                    break;
                }
                None => pending.push(above),
            }
        }
        while let Some(below) = pending.pop() {
            world *= self.locals[below].to_affine();
            self.shears[below].iter().for_each(|shear| world.matrix3 *= **shear);
            self.worlds[below].set(Some(world));
        }
        world
    }

    /// Where a node is.
    pub fn world_position(&self, node: usize) -> DVec3 {
        self.world(node).translation
    }

    /// A node's world transform in parts. It is mirrored on the axes that the scales above it mirror.
    pub fn world_trs(&self, node: usize) -> Trs {
        let world = self.world(node);
        let signs = self.scene().lineage(node).map(|above| self.locals[above].scale.signum()).product();
        let like = Trs { scale: signs, ..Trs::IDENTITY };
        let parts = Trs::from_affine(&world, &like);
        if invert(&world).is_some() {
            return parts;
        }
        // A flat matrix has lost its rotation, so take the one it would have without the scales that flatten it.
        let solid = self.scene().lineage(node).fold(DAffine3::IDENTITY, |below, above| {
            let local = self.locals[above];
            let is_flat = invert(&local.to_affine()).is_none();
            (if is_flat { Trs { scale: local.scale.signum(), ..local } } else { local }).to_affine() * below
        });
        Trs { rotation: Trs::from_affine(&solid, &like).rotation, ..parts }
    }

    /// From the space of a node's parent to the world.
    pub fn parent_world(&self, node: usize) -> DAffine3 {
        self.scene().nodes[node].parent.map_or(self.origin, |parent| self.world(parent))
    }

    /// From the world to the space of a node's parent, or `None` when that is scaled flat.
    pub fn world_to_parent(&self, node: usize) -> Option<DAffine3> {
        invert(&self.parent_world(node))
    }
}
