//! Samples the rig through one clip: the values to fit keys to, and the poses to measure them against.

use std::collections::BTreeSet;

use glam::DAffine3;
use rigbake_rig::{ConstraintWatch, Fault, Flaw, Miss, RigClip, Role, Slot};
use rigbake_scene::{NodeId, Target};

use super::Track;
use super::node_motion::NodeMotion;
use crate::context::Context;
use crate::engines::Pointers;
use crate::measure::{NodeAtFrame, WorldState, largest_scale};
use crate::sampling::{Motion, Samples, Seeds, sample_adaptively};

/// A node has vanished at this fraction of its largest scale in the clip. Rounding a key's time to single precision can
/// change such a scale by much of itself, though by nothing that shows.
const VANISHED: f64 = 1e-3;

/// A constraint's sudden move is worth a warning from this fraction of the scene's size.
const LEAST_JUMP: f64 = 0.02;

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
    pub(super) flaws: Vec<Flaw>,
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
        let tracks = targets(context, clip).into_iter().filter_map(|target| Track::new(target, context, clip));
        let mut tracks: Vec<_> = tracks.collect();
        let mut motion = NodeMotion::new(context, clip, &tracks, margin_unit);
        let (mut seeds, mut misses, mut shear) = (Vec::with_capacity(times.len()), Vec::new(), None);
        let mut watch = ConstraintWatch::new(rig, clip, LEAST_JUMP * context.diagonal);
        for time in times {
            let mut snapshot = motion.evaluate(time)?;
            motion.keep(time, &mut snapshot)?;
            if let (frame, true) = frame_of(clip, time) {
                let pose = motion.pose();
                watch.observe(frame, pose)?;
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
        Ok(Self {
            samples,
            frames,
            has_key_times,
            margin_unit,
            tracks,
            misses,
            flaws: watch.finish()?,
            shear,
            worlds,
            levers,
        })
    }

    pub(super) fn times(&self) -> &[f64] {
        &self.samples.times
    }

    /// How far one unit of a track's own measure moves the farthest point that it carries, at each sample.
    pub(super) fn levers(&self, track: usize) -> impl Iterator<Item = f64> {
        self.levers.iter().map(move |levers| levers[track])
    }

    /// See [`ErrorStats::vanishing_scales`](crate::measure::ErrorStats::vanishing_scales).
    pub(super) fn vanishing_scales(&self) -> Vec<f64> {
        let mut largest = vec![0.0_f64; self.worlds[0].len()];
        for worlds in &self.worlds {
            largest.iter_mut().zip(worlds).for_each(|(largest, world)| *largest = largest.max(largest_scale(world)));
        }
        largest.into_iter().map(|largest| VANISHED * largest).collect()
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
        _ if clip.plays_imported(slot) && !context.rewrites_imports() => None,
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
