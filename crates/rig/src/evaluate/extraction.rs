//! Extracts the root motion that constraints make, once they have all run.

use std::sync::OnceLock;

use crate::compile::TravelStart;
use crate::stacks::StackedConstraint;
use crate::{Blueprint, ClipSpec, Fault, Pose, RootMode};

pub(super) struct Extraction {
    /// The node that takes the travel, and the joint that makes it.
    nodes: [usize; 2],
    /// Other nodes under the carrier that constraints have placed in the world, and so must stay there.
    held: Vec<usize>,
    turns: bool,
    start: OnceLock<TravelStart>,
}

impl Extraction {
    /// `None` unless the clip extracts from a joint that a constraint can move against its carrier.
    pub(super) fn of(spec: &ClipSpec, blueprint: &Blueprint, constraints: &[StackedConstraint]) -> Option<Self> {
        let (motion, scene) = (spec.root_motion.as_ref()?, &blueprint.scene);
        let RootMode::Extract(carrier) = motion.mode else { return None };
        let moved: std::collections::BTreeSet<_> =
            constraints.iter().flat_map(|stacked| stacked.moves()).copied().collect();
        let between: Vec<_> = scene.lineage(motion.joint).take_while(|&node| node != carrier).collect();
        between.iter().find(|node| moved.contains(node))?;
        let held =
            moved.into_iter().filter(|node| scene.nodes[*node].parent == Some(carrier) && !between.contains(node));
        Some(Self {
            nodes: [carrier, motion.joint],
            held: held.collect(),
            turns: spec.edits.turns,
            start: OnceLock::new(),
        })
    }

    /// `first` evaluates the clip's first frame, without this.
    pub(super) fn apply(&self, pose: &mut Pose, first: impl FnOnce() -> Result<Pose, Fault>) -> Result<(), Fault> {
        let start = match self.start.get() {
            Some(start) => *start,
            None => {
                let first = first()?;
                *self.start.get_or_init(|| TravelStart::new(self.nodes.map(|node| first.world(node)), self.turns))
            }
        };
        start.extract(self.nodes, &self.held, pose);
        Ok(())
    }
}
