//! A clip's tracks as one motion to sample, with a quick upper estimate of how far they stray in the world.

use glam::{DAffine3, DQuat};
use rigbake_rig::{Fault, FaultKind, Pose, RigClip};
use rigbake_scene::Target;

use super::Track;
use crate::context::Context;
use crate::engines::lerp_error;
use crate::sampling::Motion;

/// A scale's error counts against its own size, but not against less than this fraction of its size at rest. Without
/// a floor, a node that grows from nothing would need ever closer samples while it is too small to see.
const LEAST_SCALE: f64 = 0.05;

/// The rig at one moment. A probe has only its `lanes`.
pub(super) struct Snapshot {
    /// Track after track.
    pub(super) lanes: Vec<f64>,
    pub(super) worlds: Vec<DAffine3>,
    /// For each track.
    pub(super) levers: Vec<f64>,
}

pub(super) struct NodeMotion<'a> {
    context: &'a Context<'a>,
    clip: &'a RigClip,
    tracks: &'a [Track],
    /// As a length.
    budget: f64,
    /// For each track that is not a node's, how much it varies over the frames.
    ranges: Vec<f64>,
    /// The nodes that have tracks, parents first, each with the nearest such node above it.
    chains: Vec<(usize, Option<usize>)>,
    /// The pose last evaluated.
    pose: Pose,
    /// Those of the sample last kept, which serve for the probes near it.
    recent_levers: Vec<f64>,
    /// Working space, by node.
    radii: Vec<f64>,
    errors: Vec<f64>,
    played: Vec<f64>,
}

impl<'a> NodeMotion<'a> {
    pub(super) fn new(context: &'a Context, clip: &'a RigClip, tracks: &'a [Track], budget: f64) -> Self {
        let nodes = &context.rig.scene().nodes;
        let mut has_track = vec![false; nodes.len()];
        tracks.iter().filter_map(|track| track.target.node()).for_each(|node| has_track[node] = true);
        let (mut chains, mut nearest) = (Vec::new(), vec![None; nodes.len()]);
        for &node in context.rig.hierarchy().order() {
            nearest[node] = nodes[node].parent.and_then(|parent| nearest[parent]);
            if has_track[node] {
                chains.push((node, nearest[node].replace(node)));
            }
        }
        Self {
            context,
            clip,
            tracks,
            budget,
            ranges: vec![0.0; tracks.len()],
            chains,
            pose: context.rig.pose(),
            recent_levers: Vec::new(),
            radii: Vec::new(),
            errors: vec![0.0; nodes.len()],
            played: Vec::new(),
        }
    }

    pub(super) fn pose(&self) -> &Pose {
        &self.pose
    }

    /// A property such as a colour is held to a fraction of its range, so that must be known before it is probed.
    pub(super) fn learn_ranges<'s>(&mut self, snapshots: impl Iterator<Item = &'s Snapshot> + Clone) {
        let mut first = 0;
        for (track, range) in self.tracks.iter().zip(&mut self.ranges) {
            for lane in (first..first + track.width()).filter(|_| track.target.node().is_none()) {
                let values = snapshots.clone().map(|snapshot| snapshot.lanes[lane]);
                *range = range.max(values.clone().fold(f64::MIN, f64::max) - values.fold(f64::MAX, f64::min));
            }
            first += track.recorded_width();
        }
    }
}

impl Motion for NodeMotion<'_> {
    type Value = Snapshot;

    fn evaluate(&mut self, time: f64) -> Result<Snapshot, Fault> {
        self.context.control.check()?;
        self.context.rig.evaluate(self.clip, time, &mut self.pose)?;
        let mut lanes = Vec::with_capacity(4 * self.tracks.len());
        self.tracks.iter().for_each(|track| track.append_recorded(&self.pose, &mut lanes));
        Ok(Snapshot { lanes, worlds: Vec::new(), levers: Vec::new() })
    }

    fn keep(&mut self, time: f64, snapshot: &mut Snapshot) -> Result<(), Fault> {
        let (rig, metric) = (self.context.rig, self.context.metric);
        if self.pose.time() != time {
            rig.evaluate(self.clip, time, &mut self.pose)?;
        }
        snapshot.worlds = (0..rig.scene().nodes.len()).map(|node| self.pose.world(node)).collect();
        if let Some(node) = snapshot.worlds.iter().position(|world| !world.as_affine3a().is_finite()) {
            let message = format!("the world transform of {:?} is too large to store", rig.scene().node_label(node));
            let fault =
                Fault::new(message, "Look for huge scales that multiply down the hierarchy.").of_kind(FaultKind::Limit);
            return Err(self.clip.place(fault, time));
        }
        if !self.tracks.is_empty() {
            metric.radii(&snapshot.worlds, &mut self.radii);
        }
        let levers = self.tracks.iter().map(|track| metric.lever(&track.target, &snapshot.worlds, &self.radii));
        snapshot.levers = levers.collect();
        self.recent_levers.clone_from(&snapshot.levers);
        Ok(())
    }

    /// The errors along a chain of nodes are summed, as if they all pointed the same way.
    fn deviation(&mut self, from: &Snapshot, to: &Snapshot, fraction: f64, exact: &Snapshot) -> f64 {
        let (mut worst, mut first) = (0.0_f64, 0);
        self.chains.iter().for_each(|&(node, _)| self.errors[node] = 0.0);
        let levers = [from, to].map(|end| if end.levers.is_empty() { &self.recent_levers } else { &end.levers });
        for (index, track) in self.tracks.iter().enumerate() {
            let [start, end, exact] = [from, to, exact].map(|snapshot| &snapshot.lanes[first..][..track.width()]);
            first += track.recorded_width();
            if start == exact && end == exact {
                continue;
            }
            self.played.resize(track.width(), 0.0);
            track.interpolate(start, end, fraction, &mut self.played);
            let distance = match track.target {
                Target::Scale(_) => (0..3).fold(0.0, |distance, axis| {
                    let sizes = [start[axis], end[axis], exact[axis], LEAST_SCALE * track.rest[axis]];
                    let size = sizes.into_iter().fold(1e-12, |size, other| other.abs().max(size));
                    ((exact[axis] - self.played[axis]).abs() / size).max(distance)
                }),
                Target::Rotation(_) if track.splits_for_lerp => {
                    track.distance(exact, &self.played) + lerp_error(DQuat::from_slice(start), DQuat::from_slice(end))
                }
                _ => track.distance(exact, &self.played),
            };
            match track.target.node() {
                Some(node) => self.errors[node] += distance * levers[0][index].max(levers[1][index]) / self.budget,
                None => {
                    let range = self.ranges[index].max(track.distance(start, exact)).max(1e-9);
                    worst = worst.max(distance / (range * self.context.tolerance / self.context.diagonal));
                }
            }
        }
        for &(node, above) in &self.chains {
            self.errors[node] += above.map_or(0.0, |above| self.errors[above]);
            worst = worst.max(self.errors[node]);
        }
        worst
    }
}
