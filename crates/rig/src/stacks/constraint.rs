//! One built constraint, applied at its weight.

use std::ops::Range;

use rigbake_math::ik::Guide;
use rigbake_scene::Hierarchy;

use super::Meshes;
use crate::traits::constraint::{Constraint, Limb, Site, Solver};
use crate::traits::{Build, ClipFilter, Simulated};
use crate::{Fault, Origin, Pose, Signal, Slot, StackEntry};

/// A constraint on a node's stack.
pub(crate) struct StackedConstraint {
    solver: Solver,
    /// The nodes that it may change, by rising index.
    allowed: Vec<usize>,
    /// Its kind and node, for messages.
    pub(crate) label: String,
    pub(crate) origin: Option<Origin>,
    pub(crate) reads: Vec<Slot>,
    /// Every signal among its arguments.
    pub(crate) signals: Vec<Signal>,
    /// The reads that are for the deformers of a mesh that it touches.
    pub(crate) deformer_reads: Vec<Slot>,
    /// Its simulation's range among the states of a pose.
    pub(crate) state: Range<usize>,
    pub(crate) warning: Option<Fault>,
    pub(crate) clips: ClipFilter,
    weight: Signal,
}

impl StackedConstraint {
    pub(crate) fn build(
        entry: &StackEntry,
        hierarchy: &Hierarchy,
        rest: &Pose,
        meshes: &Meshes,
    ) -> Result<Self, Fault> {
        let (kind, args, scene) = (&entry.configured.kind, &entry.configured.args, &meshes.blueprint.scene);
        let label = format!("{:?} on {:?}", kind.name, scene.node_label(entry.node));
        let Build::Constraint(build) = &kind.build else {
            return Err(
                Fault::new(format!("{label} is not a constraint"), "Name a kind of constraint.").at(&entry.origin)
            );
        };
        let contacts = &meshes.contacts();
        let site = Site { scene, hierarchy, rest, node: entry.node, contacts };
        let solver = build(args, &site).map_err(|fault| fault.within(&label).at(&entry.origin))?;
        let warning = match &solver {
            Solver::Pure(constraint) => constraint.lint(&site),
            Solver::Dynamic(constraint) => constraint.lint(&site),
        };
        let mut stacked = Self {
            warning: warning.map(|warning| warning.within(&label).at(&entry.origin)),
            solver,
            allowed: Vec::new(),
            label,
            origin: entry.origin.clone(),
            reads: contacts.inputs(args).slots.into_iter().collect(),
            deformer_reads: contacts.deformer_reads(),
            signals: args.signals(),
            clips: entry.configured.clips.clone(),
            state: 0..0,
            weight: args.get("weight"),
        };
        let blame = |fault: Fault| fault.within(&stacked.label).at(&entry.origin);
        if stacked.moves().iter().max().is_none_or(|&node| node >= scene.nodes.len()) {
            return Err(blame(Fault::new(
                "it moves no node of this scene",
                "Have its `moves` give at least its own node.",
            )));
        }
        stacked.state = meshes.allocate_state(stacked.simulation()).map_err(blame)?;
        stacked.allowed = stacked.moves().into();
        stacked.allowed.sort_unstable();
        Ok(stacked)
    }

    pub(crate) fn moves(&self) -> &[usize] {
        match &self.solver {
            Solver::Pure(constraint) => constraint.moves(),
            Solver::Dynamic(constraint) => constraint.moves(),
        }
    }

    /// Itself, unless it is stepped through time.
    pub(crate) fn pure(&self) -> Option<&dyn Constraint> {
        if let Solver::Pure(constraint) = &self.solver { Some(&**constraint) } else { None }
    }

    pub(crate) fn limb(&self) -> Option<&dyn Limb> {
        self.pure()?.limb()
    }

    pub(crate) fn weight(&self, pose: &Pose) -> Result<f64, Fault> {
        if self.clips.includes(pose) { self.weight.number(pose) } else { Ok(0.0) }
    }

    pub(crate) fn simulation(&self) -> Option<&dyn Simulated> {
        if let Solver::Dynamic(constraint) = &self.solver { Some(&**constraint) } else { None }
    }

    /// Steps its simulation, if it has one, by calling `advance` with the start of its state.
    pub(crate) fn advance(
        &self,
        pose: &mut Pose,
        advance: impl FnOnce(&mut Pose, usize) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        if self.simulation().is_some() && self.clips.includes(pose) {
            let before: Vec<_> = self.moves().iter().map(|&node| (node, pose.local_transform(node))).collect();
            pose.edited.clear();
            advance(pose, self.state.start)
                .and_then(|()| self.check_edits(pose))
                .map_err(|fault| fault.within(&self.label).at(&self.origin))?;
            before.into_iter().for_each(|(node, placement)| pose.set_local_transform(node, placement));
        }
        Ok(())
    }

    /// Solves at its weight, and gives the distance by which a full-weight solve fell short.
    pub(crate) fn apply(&self, pose: &mut Pose, guide: &Guide) -> Result<f64, Fault> {
        self.blend_in(pose, guide).map_err(|fault| fault.within(&self.label).at(&self.origin))
    }

    /// Work is ordered by what each constraint says that it moves, so any other change would be read too early.
    fn check_edits(&self, pose: &Pose) -> Result<(), Fault> {
        let Some(&node) = pose.edited.iter().find(|node| self.allowed.binary_search(node).is_err()) else {
            return Ok(());
        };
        let message = format!("it moved {:?}, which it did not declare", pose.scene().node_label(node));
        Err(Fault::new(message, "List every node that it changes in its `moves`."))
    }

    fn blend_in(&self, pose: &mut Pose, guide: &Guide) -> Result<f64, Fault> {
        let weight = self.weight(pose)?;
        if weight == 0.0 {
            return Ok(0.0);
        }
        let before: Vec<_> =
            self.moves().iter().filter(|_| weight < 1.0).map(|&node| (node, pose.local_transform(node))).collect();
        pose.edited.clear();
        let shortfall = match &self.solver {
            Solver::Pure(constraint) if let Some(limb) = constraint.limb() => limb.solve_guided(pose, guide)?,
            Solver::Pure(constraint) => constraint.solve(pose)?,
            Solver::Dynamic(constraint) => {
                let states = std::mem::take(&mut pose.simulated);
                let solved = constraint.solve(pose, &states[self.state.clone()]);
                pose.simulated = states;
                solved.map(|()| 0.0)?
            }
        };
        self.check_edits(pose)?;
        before.into_iter().for_each(|(node, before)| pose.blend_from(node, before, weight));
        if !self.moves().iter().all(|&node| pose.local(node).is_finite()) {
            return Err(Fault::new("the result is not finite", "Look for a huge position or scale among its inputs."));
        }
        Ok(if weight < 1.0 { 0.0 } else { shortfall })
    }
}
