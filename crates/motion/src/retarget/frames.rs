//! Between a clip's channels and a list of whole poses.

use std::sync::Arc;

use glam::{DAffine3, Vec4};
use rigbake_scene::{Channel, Clip, Interpolation, Posture, Target};

use crate::skeleton::{LocalPose, Skeleton};

/// A first frame is a calibration pose, and no part of the motion, when the step out of it is this many times the next.
const CALIBRATION_STEP: f64 = 20.0;

/// A clip's world poses at these times.
pub(super) fn sample(skeleton: &Skeleton, clip: &Clip, times: impl Iterator<Item = f64>) -> Vec<Vec<DAffine3>> {
    let mut posture = Posture::at_rest(skeleton.scene, &skeleton.hierarchy);
    let pose = |time| {
        posture.play(skeleton.scene, &skeleton.hierarchy, &clip.channels, time);
        posture.worlds.clone()
    };
    times.map(pose).collect()
}

/// Some captures start with one frame of a T-pose. The second frame takes its place, so that timing is kept.
pub(super) fn drop_calibration_pose(frames: &mut [Vec<DAffine3>]) {
    let step = |a: &[DAffine3], b: &[DAffine3]| {
        a.iter().zip(b).map(|(a, b)| a.translation.distance(b.translation)).sum::<f64>()
    };
    let usual = frames.windows(2).skip(1).map(|pair| step(&pair[0], &pair[1])).sum::<f64>() / frames.len() as f64;
    if let [first, second, third, ..] = frames
        && step(first, second) > CALIBRATION_STEP * step(second, third).max(usual).max(1e-12)
    {
        first.clone_from(second);
    }
}

/// A channel for each translation and rotation that leaves its rest value.
pub(super) fn channels(skeleton: &Skeleton, poses: &[LocalPose], times: &[f64]) -> Vec<Channel> {
    let times: Arc<[f32]> = times.iter().map(|&time| time as f32).collect();
    let channel = |target, values: Vec<f32>| Channel {
        target,
        interpolation: Interpolation::Linear,
        times: times.clone(),
        values: values.into(),
        source: None,
    };
    let mut channels = Vec::new();
    for (node, rest) in skeleton.rest_pose().into_iter().enumerate() {
        if poses.iter().any(|pose| pose[node].translation != rest.translation) {
            let values = poses.iter().flat_map(|pose| pose[node].translation.as_vec3().to_array());
            channels.push(channel(Target::Translation(node), values.collect()));
        }
        if poses.iter().any(|pose| pose[node].rotation != rest.rotation) {
            let mut previous = Vec4::from(rest.rotation.as_quat());
            let values = poses.iter().flat_map(|pose| {
                let key = Vec4::from(pose[node].rotation.as_quat());
                previous = if key.dot(previous) < 0.0 { -key } else { key };
                previous.to_array()
            });
            channels.push(channel(Target::Rotation(node), values.collect()));
        }
    }
    channels
}
