//! Plays a clip's sources while it is still being mixed, before constraints.

use std::sync::Arc;

use super::{Graph, Sources, Step};
use crate::pose::Rest;
use crate::{Blueprint, Fault, Pose};

#[derive(Clone, Copy)]
pub(super) struct Player<'a> {
    pub(super) blueprint: &'a Blueprint,
    pub(super) rest: &'a Arc<Rest>,
    pub(super) graph: &'a Graph<'a>,
}

/// Some sources in order, with the scene's drives.
pub(super) struct Playback {
    steps: Vec<Step>,
    pose: Pose,
}

impl Player<'_> {
    pub(super) fn start(&self, sources: &Sources) -> Result<Playback, Fault> {
        let mut all = Sources::default();
        all.assign(&self.blueprint.drives, self.blueprint);
        all.0.extend(sources.0.clone());
        Ok(Playback { steps: self.graph.order(&all, &[])?, pose: Pose::new(self.rest.clone(), 0) })
    }

    pub(super) fn pose(&self, sources: &Sources, time: f64) -> Result<Pose, Fault> {
        self.start(sources)?.at(time).cloned()
    }
}

impl Playback {
    pub(super) fn at(&mut self, time: f64) -> Result<&Pose, Fault> {
        self.pose.reset(time);
        for step in &self.steps {
            if let Step::Set(slot, source, origin) = step {
                let lanes = source.at(&self.pose, time).map_err(|fault| fault.at(origin))?;
                self.pose.set(*slot, lanes);
            }
        }
        Ok(&self.pose)
    }
}
