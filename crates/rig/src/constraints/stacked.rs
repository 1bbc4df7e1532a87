use rigbake_scene::Scene;

use super::{Constraint, Site};
use crate::registry::Build;
use crate::{Fault, Origin, Pose, Signal, Slot, StackEntry};

/// A constraint in its place on a node's stack.
pub(crate) struct Stacked {
    pub(crate) constraint: Box<dyn Constraint>,
    /// Its kind and node, for messages.
    pub(crate) label: String,
    pub(crate) origin: Option<Origin>,
    pub(crate) reads: Vec<Slot>,
    weight: Signal,
}

impl Stacked {
    pub(crate) fn build(entry: &StackEntry, scene: &Scene) -> Result<Self, Fault> {
        let (kind, args) = (&entry.configured.kind, &entry.configured.args);
        let label = format!("{:?} on {:?}", kind.name, scene.node_label(entry.node));
        let Build::Constraint(build) = &kind.build else {
            return Err(
                Fault::new(format!("{label} is not a constraint"), "Name a kind of constraint.").at(&entry.origin)
            );
        };
        let constraint =
            build(args, &Site { scene, node: entry.node }).map_err(|fault| fault.within(&label).at(&entry.origin))?;
        let mut reads = Vec::new();
        args.reads(&mut reads);
        Ok(Self { constraint, label, origin: entry.origin.clone(), reads, weight: args.get("weight") })
    }

    /// Solves at its weight, and gives the distance by which a full-weight solve fell short.
    pub(crate) fn apply(&self, pose: &mut Pose) -> Result<f64, Fault> {
        self.blend_in(pose).map_err(|fault| fault.within(&self.label).at(&self.origin))
    }

    fn blend_in(&self, pose: &mut Pose) -> Result<f64, Fault> {
        let weight = self.weight.number(pose)?;
        if weight == 0.0 {
            return Ok(0.0);
        }
        let moved = self.constraint.moves();
        let before: Vec<_> =
            if weight < 1.0 { moved.iter().map(|&node| pose.local(node)).collect() } else { Vec::new() };
        let shortfall = self.constraint.solve(pose)?;
        for (&node, before) in moved.iter().zip(before) {
            pose.set_local(node, before.blend(&pose.local(node), weight));
        }
        if !moved.iter().all(|&node| pose.local(node).is_finite()) {
            return Err(Fault::new("the result is not finite", "Look for a huge position or scale among its inputs."));
        }
        Ok(if weight < 1.0 { 0.0 } else { shortfall })
    }
}
