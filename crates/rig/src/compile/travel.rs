//! Root motion: taking a joint's horizontal world travel off it, and perhaps giving it to an ancestor.

use std::sync::Arc;

use glam::{DAffine3, DQuat, DVec3, DVec4};
use rigbake_math::{Trs, invert};

use super::{Source, Sources};
use crate::{Blueprint, Fault, Pose, RootMode, RootMotion, Slot};

/// A joint's motion before its travel is moved. It is read from sources, not from the pose, so that it holds in a clip
/// that plays at another time as a base or a layer.
pub(crate) struct Travel {
    /// The position, rotation and scale of each node, from the top down to the joint.
    chain: Vec<[Arc<Source>; 3]>,
    /// The index in `chain` of the node that takes the travel.
    carrier: Option<usize>,
    /// The [`TravelSample::offset`] of the first frame.
    start: DVec3,
}

/// A node's position, and the world transform of the space that it is in.
type PositionInParent = (DVec3, DAffine3);

struct TravelSample {
    joint: PositionInParent,
    carrier: PositionInParent,
    /// From the carrier to the joint, in the world.
    offset: DVec3,
}

impl Travel {
    fn read(&self, pose: &Pose, time: f64) -> Result<TravelSample, Fault> {
        let mut world = DAffine3::IDENTITY;
        let (mut joint, mut carrier) = ((DVec3::ZERO, world), (DVec3::ZERO, world));
        for (index, [position, rotation, scale]) in self.chain.iter().enumerate() {
            let local = Trs {
                translation: position.at(pose, time)?.truncate(),
                rotation: DQuat::from_vec4(rotation.at(pose, time)?),
                scale: scale.at(pose, time)?.truncate(),
            };
            joint = (local.translation, world);
            if self.carrier == Some(index) {
                carrier = joint;
            }
            world *= local.to_affine();
        }
        Ok(TravelSample { joint, carrier, offset: world.translation - carrier.1.transform_point3(carrier.0) })
    }

    /// The new position of the carrier, or of the joint.
    pub(super) fn position(&self, of_carrier: bool, pose: &Pose, time: f64) -> Result<DVec4, Fault> {
        let TravelSample { joint, carrier, offset } = self.read(pose, time)?;
        let travel = (offset - self.start).with_y(0.0);
        let ((position, space), shift) = if of_carrier { (carrier, travel) } else { (joint, -travel) };
        // A joint in a flattened space cannot be moved back, so nothing moves.
        let inverse = invert(&joint.1).and(invert(&space));
        Ok((position + inverse.map_or(DVec3::ZERO, |inverse| inverse.transform_vector3(shift))).extend(0.0))
    }

    pub(super) fn sources(&self) -> impl Iterator<Item = &Arc<Source>> {
        self.chain.iter().flatten()
    }

    pub(super) fn reads(&self, slots: &mut Vec<Slot>) {
        self.sources().for_each(|source| source.reads(slots));
    }
}

impl Sources {
    /// Removes or extracts a joint's travel since `first`, the pose of the first frame.
    pub(super) fn move_travel(
        &mut self,
        motion: &RootMotion,
        first: &Pose,
        blueprint: &Blueprint,
    ) -> Result<(), Fault> {
        let mut nodes: Vec<_> = blueprint.scene.lineage(motion.joint).collect();
        nodes.reverse();
        let parts = |&node| [Slot::Position(node), Slot::Rotation(node), Slot::Scale(node)];
        let chain = nodes.iter().map(|node| parts(node).map(|slot| self.get(slot, blueprint))).collect();
        let carrier = nodes.iter().position(|&node| motion.mode == RootMode::Extract(node));
        let mut travel = Travel { chain, carrier, start: DVec3::ZERO };
        travel.start = travel.read(first, 0.0)?.offset;
        let travel = Arc::new(travel);
        for node in carrier.map(|index| nodes[index]).into_iter().chain([motion.joint]) {
            let source = Source::Travelled { travel: travel.clone(), of_carrier: node != motion.joint };
            self.0.insert(Slot::Position(node), (Arc::new(source), motion.origin.clone()));
        }
        Ok(())
    }
}
