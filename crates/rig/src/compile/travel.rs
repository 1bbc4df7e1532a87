//! Root motion: taking a joint's horizontal world travel off it, with its heading if asked, and perhaps giving them to
//! an ancestor.

use std::sync::Arc;

use glam::{DAffine3, DQuat, DVec3};
use rigbake_math::{Trs, invert};

use super::heading::{ground_motion, moved, rotation, turn_between};
use super::{Source, Sources};
use crate::{Blueprint, Fault, Pose, RootMode, RootMotion, Slot};

/// The position, rotation and scale of each node from a root down to a joint. They are sources, not values from the
/// pose, so that they stay correct when another clip reuses this one with different timing.
pub(super) struct Lineage(Vec<[Arc<Source>; 3]>);

/// A node's local transform, and its parent's world transform.
type InParent = (Trs, DAffine3);

impl Lineage {
    pub(super) fn new(sources: &Sources, joint: usize, blueprint: &Blueprint) -> Self {
        let parts = |node| [Slot::Position(node), Slot::Rotation(node), Slot::Scale(node)];
        let mut nodes: Vec<_> =
            blueprint.scene.lineage(joint).map(|node| parts(node).map(|slot| sources.get(slot, blueprint))).collect();
        nodes.reverse();
        Self(nodes)
    }

    /// The node at a depth, where a root is at 0, and the joint.
    pub(super) fn sample(&self, depth: Option<usize>, pose: &Pose, time: f64) -> Result<[InParent; 2], Fault> {
        let mut world = DAffine3::IDENTITY;
        let [mut chosen, mut joint] = [(Trs::IDENTITY, world); 2];
        for (index, [position, rotation, scale]) in self.0.iter().enumerate() {
            let local = Trs {
                translation: position.at(pose, time)?.truncate(),
                rotation: DQuat::from_vec4(rotation.at(pose, time)?),
                scale: scale.at(pose, time)?.truncate(),
            };
            joint = (local, world);
            if depth == Some(index) {
                chosen = joint;
            }
            world *= local.to_affine();
        }
        Ok([chosen, joint])
    }

    pub(super) fn sources(&self) -> impl Iterator<Item = &Arc<Source>> {
        self.0.iter().flatten()
    }
}

/// How a joint stands to its carrier in a clip's first frame. With no carrier, how it stands in the world.
#[derive(Clone, Copy)]
pub(crate) struct TravelStart {
    /// From the carrier to the joint, in the world.
    offset: DVec3,
    /// The world rotations of the carrier and the joint, if heading counts.
    rotations: Option<[DQuat; 2]>,
}

impl TravelStart {
    pub(crate) fn new([carrier, joint]: [DAffine3; 2], turns: bool) -> Self {
        Self {
            offset: joint.translation - carrier.translation,
            rotations: turns.then(|| [&carrier, &joint].map(rotation)),
        }
    }

    /// The motion over the ground that the joint has made since then, beyond its carrier's.
    fn motion(&self, [carrier, joint]: [DAffine3; 2]) -> DAffine3 {
        let [carrier_turn, joint_turn] = self.rotations.map_or([DQuat::IDENTITY; 2], |[carrier_start, joint_start]| {
            [turn_between(carrier_start, rotation(&carrier)), turn_between(joint_start, rotation(&joint))]
        });
        ground_motion(
            carrier.translation + carrier_turn * self.offset,
            joint.translation,
            joint_turn * carrier_turn.inverse(),
        )
    }

    /// Moves that motion to the carrier in a finished pose, and leaves the joint and the `held` nodes where they are.
    pub(crate) fn extract(&self, [carrier, joint]: [usize; 2], held: &[usize], pose: &mut Pose) {
        let motion = self.motion([carrier, joint].map(|node| pose.world(node)));
        let moves = held.iter().chain([&joint]).map(|&node| (node, motion.inverse())).chain([(carrier, motion)]);
        let locals: Vec<_> =
            moves.map(|(node, motion)| (node, moved(pose.local(node), &pose.parent_world(node), &motion))).collect();
        locals.into_iter().for_each(|(node, local)| pose.set_local(node, local));
    }
}

/// A joint's motion before its travel is moved.
pub(crate) struct Travel {
    lineage: Lineage,
    /// The depth of the node that takes the travel.
    carrier: Option<usize>,
    start: TravelStart,
}

fn worlds(nodes: [InParent; 2]) -> [DAffine3; 2] {
    nodes.map(|(local, parent)| parent * local.to_affine())
}

impl Travel {
    /// The new local transform of the carrier, or of the joint.
    pub(super) fn local(&self, of_carrier: bool, pose: &Pose, time: f64) -> Result<Trs, Fault> {
        let [carrier, joint] = self.lineage.sample(self.carrier, pose, time)?;
        // A joint under a parent with zero scale cannot be moved back, so nothing moves.
        let motion = invert(&joint.1).map_or(DAffine3::IDENTITY, |_| self.start.motion(worlds([carrier, joint])));
        Ok(if of_carrier { moved(carrier.0, &carrier.1, &motion) } else { moved(joint.0, &joint.1, &motion.inverse()) })
    }

    pub(super) fn sources(&self) -> impl Iterator<Item = &Arc<Source>> {
        self.lineage.sources()
    }
}

impl Sources {
    /// Removes or extracts a joint's travel since `first`, the pose of the first frame.
    pub(super) fn move_travel(
        &mut self,
        motion: &RootMotion,
        turns: bool,
        first: &Pose,
        blueprint: &Blueprint,
    ) -> Result<(), Fault> {
        let (scene, lineage) = (&blueprint.scene, Lineage::new(self, motion.joint, blueprint));
        let carrier = scene.lineage(motion.joint).find(|&node| motion.mode == RootMode::Extract(node));
        let depth = carrier.map(|carrier| scene.lineage(carrier).count() - 1);
        let start = TravelStart::new(worlds(lineage.sample(depth, first, 0.0)?), turns);
        let travel = Arc::new(Travel { lineage, carrier: depth, start });
        for node in carrier.into_iter().chain([motion.joint]) {
            for slot in [Slot::Position(node)].into_iter().chain(turns.then_some(Slot::Rotation(node))) {
                let (of_carrier, is_rotation) = (node != motion.joint, slot == Slot::Rotation(node));
                let source = Source::Travelled { travel: travel.clone(), of_carrier, is_rotation };
                self.0.insert(slot, (Arc::new(source), motion.origin.clone()));
            }
        }
        Ok(())
    }
}
