//! Samples the rig through one clip: the values to fit keys to, and the poses to measure them against.

use std::collections::BTreeSet;

use glam::DAffine3;
use rigbake_rig::{Fault, FaultKind, Miss, RigClip, Role, Slot};
use rigbake_scene::{NodeId, Target, limits};

use super::Track;
use super::node_motion::NodeMotion;
use crate::context::Context;
use crate::engines::Pointers;
use crate::measure::{NodeAtFrame, WorldState};
use crate::sampling::{Motion, Samples, Seeds, sample_adaptively};

/// The rig's exact motion through one clip.
pub(super) struct SampledClip {
    pub(super) samples: Samples,
    /// The frame that each sample is in, and whether it is that frame itself.
    pub(super) frames: Vec<(usize, bool)>,
    /// Whether the times of the imported keys are all among the samples.
    pub(super) has_key_times: bool,
    /// The length that the samples' margins are fractions of.
    pub(super) margin_unit: f64,
    /// Whatever may differ from the input.
    pub(super) tracks: Vec<Track>,
    pub(super) misses: Vec<(usize, Miss)>,
    /// The first node and frame that a constraint shears.
    pub(super) shear: Option<NodeAtFrame>,
    /// For each sample, one for each node.
    worlds: Vec<Vec<DAffine3>>,
    /// For each sample, one for each track: see [`ErrorMetric::lever`](crate::measure::ErrorMetric::lever).
    levers: Vec<Vec<f64>>,
}

impl SampledClip {
    /// Between frames, samples are added until straight lines through them stray by a small part of `margin_unit`.
    pub(super) fn sample(context: &Context, clip: &RigClip, margin_unit: f64) -> Result<Self, Fault> {
        let rig = context.rig;
        let Seeds { times, has_key_times, room } = Seeds::of(context, clip);
        let (nodes, frames) = (rig.scene().nodes.len(), times.len());
        if (nodes * frames * size_of::<DAffine3>()) as u64 > limits::DECODED_BYTES {
            let message =
                format!("clip {:?} has {frames} frames of {nodes} nodes, which is too many to hold", clip.label);
            return Err(Fault::new(message, "Split the clip, or lower its `fps`.")
                .of_kind(FaultKind::Limit)
                .at(&clip.spec.origin));
        }
        let tracks = targets(context, clip).into_iter().filter_map(|target| Track::new(target, context, clip));
        let mut tracks: Vec<_> = tracks.collect();
        let mut motion = NodeMotion::new(context, clip, &tracks, margin_unit);
        let (mut seeds, mut misses, mut shear) = (Vec::with_capacity(frames), Vec::new(), None);
        for time in times {
            let mut snapshot = motion.evaluate(time)?;
            motion.keep(time, &mut snapshot)?;
            if let (frame, true) = frame_of(clip, time) {
                let pose = motion.pose();
                let far = pose.misses().iter().filter(|miss| miss.distance > context.tolerance);
                misses.extend(far.map(|miss| (frame, *miss)));
                let mut constrained = rig.constrained_nodes().map(|(node, _)| node);
                shear = shear.or_else(|| {
                    constrained
                        .find(|&node| pose.is_sheared(node) && context.metric.exported[node])
                        .map(|node| NodeAtFrame { node: NodeId::new(node), frame })
                });
            }
            seeds.push((time, snapshot));
        }
        let (samples, snapshots) = if context.holds_between_frames && !tracks.is_empty() {
            motion.learn_ranges(seeds.iter().map(|(_, snapshot)| snapshot));
            sample_adaptively(&mut motion, seeds, room)?
        } else {
            let (times, snapshots) = seeds.into_iter().unzip();
            (Samples::unprobed(times), snapshots)
        };

        let (mut worlds, mut levers) = (Vec::new(), Vec::new());
        for snapshot in snapshots {
            let mut lanes = &snapshot.lanes[..];
            tracks.iter_mut().for_each(|track| lanes = track.record(lanes));
            worlds.push(snapshot.worlds);
            levers.push(snapshot.levers);
        }
        let frames = samples.times.iter().map(|&time| frame_of(clip, time)).collect();
        Ok(Self { samples, frames, has_key_times, margin_unit, tracks, misses, shear, worlds, levers })
    }

    pub(super) fn times(&self) -> &[f64] {
        &self.samples.times
    }

    /// How far one unit of a track's own measure moves the farthest point that it carries, at each sample.
    pub(super) fn levers(&self, track: usize) -> impl Iterator<Item = f64> {
        self.levers.iter().map(move |levers| levers[track])
    }

    /// The state of a sample. `weights` holds the rest weights, or those of another sample.
    pub(super) fn state<'a>(&'a self, sample: usize, weights: &'a mut [Vec<f64>]) -> WorldState<'a> {
        for track in &self.tracks {
            if let Target::Weights(node) = track.target {
                weights[node].copy_from_slice(track.sample(sample));
            }
        }
        WorldState { worlds: &self.worlds[sample], weights }
    }
}

/// The frame that a time is in, and whether it is that frame's own time.
fn frame_of(clip: &RigClip, time: f64) -> (usize, bool) {
    let nearest = if time == clip.duration { clip.frame_count() - 1 } else { (time * clip.fps).round() as usize };
    if clip.frame_time(nearest) == time { (nearest, true) } else { ((time * clip.fps) as usize, false) }
}

/// What the rig may change in a clip, and all morph weights that move, since vertices are measured under them.
fn targets(context: &Context, clip: &RigClip) -> BTreeSet<Target> {
    let variables = &context.rig.blueprint().variables;
    let takes_pointers = context.engine.profile().pointers != Pointers::Ignores;
    let keyed = clip.animated().filter_map(|(slot, _)| match slot {
        Slot::Morph(node, _) => Some(Target::Weights(node)),
        _ if clip.plays_imported(slot) && !context.optimize => None,
        Slot::Position(node) => Some(Target::Translation(node)),
        Slot::Rotation(node) => Some(Target::Rotation(node)),
        Slot::Scale(node) => Some(Target::Scale(node)),
        Slot::Variable(index) if takes_pointers && matches!(variables[index].role, Role::Pointer(_)) => {
            Some(Target::Pointer(variables[index].name.clone()))
        }
        _ => None,
    });
    let constrained = context
        .rig
        .constrained_nodes()
        .flat_map(|(node, _)| [Target::Translation(node), Target::Rotation(node), Target::Scale(node)]);
    let imported = clip.spec.imported.iter().flat_map(|&index| &context.rig.scene().clips[index].channels);
    let misplayed = imported.filter(|channel| channel.target.node().is_some() && context.misplays(channel));
    let all = keyed.chain(constrained).chain(misplayed.map(|channel| channel.target.clone()));
    all.filter(|target| target.node().is_none_or(|node| context.metric.exported[node])).collect()
}
