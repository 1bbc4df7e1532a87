use std::collections::BTreeSet;

use glam::DAffine3;
use rigbake_rig::{Fault, Miss, RigClip, Role, Slot};
use rigbake_scene::{Target, limits};

use super::{Track, grid};
use crate::context::Context;
use crate::engines::Pointers;
use crate::gauge::State;

/// The rig's exact motion through one clip.
pub(super) struct Take {
    /// Of each sample: the frames, and any imported keys between them.
    pub(super) times: Vec<f64>,
    /// The frame that each sample is in.
    pub(super) frames: Vec<usize>,
    /// Whether the times of the imported keys are all among the samples.
    pub(super) has_key_times: bool,
    /// Whatever may differ from the input.
    pub(super) tracks: Vec<Track>,
    pub(super) misses: Vec<(usize, Miss)>,
    /// The first node and frame that a constraint shears.
    pub(super) shear: Option<(usize, usize)>,
    /// Frame after frame, one for each node.
    worlds: Vec<DAffine3>,
}

impl Take {
    pub(super) fn sample(context: &Context, clip: &RigClip) -> Result<Self, Fault> {
        let rig = context.rig;
        let (samples, has_key_times) = grid::sample_times(context, clip);
        let (nodes, frames) = (rig.scene().nodes.len(), samples.len());
        if (nodes * frames * size_of::<DAffine3>()) as u64 > limits::DECODED_BYTES {
            let message =
                format!("clip {:?} has {frames} frames of {nodes} nodes, which is too many to hold", clip.label);
            return Err(Fault::new(message, "Split the clip, or lower its `fps`.").at(&clip.spec.origin));
        }
        let tracks = targets(context, clip).into_iter().filter_map(|target| Track::new(target, context, clip));
        let mut take = Self {
            times: samples.iter().map(|(time, _)| *time).collect(),
            frames: samples.iter().map(|(_, frame)| *frame).collect(),
            has_key_times,
            tracks: tracks.collect(),
            misses: Vec::new(),
            shear: None,
            worlds: Vec::with_capacity(nodes * frames),
        };
        let mut pose = rig.pose();
        for (time, frame) in samples {
            context.control.check()?;
            rig.evaluate(clip, time, &mut pose)?;
            take.worlds.extend((0..nodes).map(|node| pose.world(node)));
            take.tracks.iter_mut().for_each(|track| track.record(&pose));
            let misses = pose.misses().iter().filter(|miss| miss.distance > context.tolerance);
            take.misses.extend(misses.map(|miss| (frame, *miss)));
            let mut constrained = rig.constrained_nodes().map(|(node, _)| (node, frame));
            take.shear = take
                .shear
                .or_else(|| constrained.find(|&(node, _)| pose.is_sheared(node) && context.gauge.exported[node]));
            if let Some(node) = (0..nodes).find(|&node| !pose.world(node).as_affine3a().is_finite()) {
                let message =
                    format!("the world transform of {:?} is too large to store", rig.scene().node_label(node));
                return Err(
                    clip.place(Fault::new(message, "Look for huge scales that multiply down the hierarchy."), time)
                );
            }
        }
        Ok(take)
    }

    /// The world transforms of a frame.
    pub(super) fn worlds(&self, frame: usize) -> &[DAffine3] {
        let nodes = self.worlds.len() / self.times.len();
        &self.worlds[frame * nodes..][..nodes]
    }

    /// The state of a frame. `weights` holds the rest weights, or those of another frame.
    pub(super) fn state<'a>(&'a self, frame: usize, weights: &'a mut [Vec<f64>]) -> State<'a> {
        for track in &self.tracks {
            if let Target::Weights(node) = track.target {
                weights[node].copy_from_slice(track.sample(frame));
            }
        }
        State { worlds: self.worlds(frame), weights }
    }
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
    keyed.chain(constrained).filter(|target| target.node().is_none_or(|node| context.gauge.exported[node])).collect()
}
