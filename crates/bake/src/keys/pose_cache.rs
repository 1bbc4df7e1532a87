//! Poses between frames, kept because most tracks ask about the same moments. Evaluating the rig once for each track
//! would take time as the square of the nodes.

use std::collections::HashMap;

use rigbake_rig::{Fault, Pose, Rig, RigClip};

/// The cache is emptied when its poses hold more nodes than this.
const MOST_CACHED_NODES: usize = 1 << 20;
/// The search for jumps may evaluate this many nodes in a clip, or an eighth as many as sampling did if that is more.
const JUMP_SEARCH_NODES: usize = 1 << 15;

pub(super) struct PoseCache<'a> {
    rig: &'a Rig,
    clip: &'a RigClip,
    /// How many samples the clip has.
    samples: usize,
    rest: Pose,
    /// By the bits of their times.
    poses: HashMap<u64, Pose>,
}

impl<'a> PoseCache<'a> {
    pub(super) fn new(rig: &'a Rig, clip: &'a RigClip, samples: usize) -> Self {
        Self { rig, clip, samples, rest: rig.pose(), poses: HashMap::new() }
    }

    pub(super) fn has_room_to_search(&self) -> bool {
        let nodes = self.rig.scene().nodes.len();
        self.poses.len() * nodes < JUMP_SEARCH_NODES.max(self.samples * nodes / 8)
    }

    pub(super) fn at(&mut self, time: f64) -> Result<&Pose, Fault> {
        if !self.poses.contains_key(&time.to_bits()) {
            if self.poses.len() * self.rig.scene().nodes.len() > MOST_CACHED_NODES {
                self.poses.clear();
            }
            let mut pose = self.rest.clone();
            self.rig.evaluate(self.clip, time, &mut pose)?;
            self.poses.insert(time.to_bits(), pose);
        }
        Ok(&self.poses[&time.to_bits()])
    }
}
