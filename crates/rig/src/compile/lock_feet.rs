//! Holds a clip's feet through their contacts, by sampling it and replacing the legs' sources with the result.

use std::sync::Arc;

use rigbake_motion::{ContactLimits, Leg, LocalPose, lock_feet};
use rigbake_scene::{Channel, Interpolation, Target};

use super::player::Player;
use super::{Source, Sources, Timing};
use crate::{ClipSpec, Fault, Slot};

/// A leg turns between samples while its foot should not move, so they are at least this many to a second.
const LEAST_RATE: f64 = 120.0;
/// Each sampled transform takes 80 bytes, so this many take 1.3 GB.
const MOST_TRANSFORMS: usize = 1 << 24;

impl Sources {
    pub(super) fn lock_feet(
        &mut self,
        spec: &ClipSpec,
        (legs, limits): &(Vec<Leg>, ContactLimits),
        timing: Timing,
        player: Player,
    ) -> Result<(), Fault> {
        let scene = &player.blueprint.scene;
        let steps = (timing.duration * timing.fps * (LEAST_RATE / timing.fps).ceil()).round() as usize;
        if steps.saturating_mul(scene.nodes.len()) > MOST_TRANSFORMS {
            return Err(Fault::limit(
                "this clip is too long to lock its feet",
                "Cut it into shorter clips with `from` and `to`.",
            ));
        }
        let step = timing.duration / steps.max(1) as f64;
        let mut playback = player.start(self)?;
        let mut sample = |index: usize| {
            let pose = playback.at(index as f64 * step)?;
            Ok((0..scene.nodes.len()).map(|node| pose.local(node)).collect())
        };
        let mut poses = (0..=steps).map(&mut sample).collect::<Result<Vec<LocalPose>, Fault>>()?;
        let above: std::collections::BTreeSet<_> = legs.iter().flat_map(|leg| scene.lineage(leg.ankle)).collect();
        let before: Vec<Vec<_>> = above.iter().map(|&node| poses.iter().map(|pose| pose[node]).collect()).collect();
        lock_feet(scene, legs, &mut poses, step, spec.looping, *limits);

        let times: Arc<[f32]> = (0..=steps).map(|index| (index as f64 * step) as f32).collect();
        let mut replace = |slot, target, values: Arc<[f32]>| {
            let channel =
                Channel { target, interpolation: Interpolation::Linear, times: times.clone(), values, source: None };
            let width = channel.width();
            // Wrapped, so that it is not taken for the clip's own imported keys.
            let inner = Arc::new(Source::Channel(channel, width));
            self.0.insert(
                slot,
                (Arc::new(Source::Retimed { inner, origin: 0.0, speed: 1.0, end: timing.duration }), None),
            );
        };
        for (&node, before) in above.iter().zip(before) {
            let after = || poses.iter().map(|pose| pose[node]);
            if after().zip(&before).any(|(after, before)| after.translation != before.translation) {
                let values = after().flat_map(|local| local.translation.as_vec3().to_array());
                replace(Slot::Position(node), Target::Translation(node), values.collect());
            }
            if after().zip(&before).any(|(after, before)| after.rotation != before.rotation) {
                let values = after().flat_map(|local| local.rotation.as_quat().to_array());
                replace(Slot::Rotation(node), Target::Rotation(node), values.collect());
            }
        }
        Ok(())
    }
}
