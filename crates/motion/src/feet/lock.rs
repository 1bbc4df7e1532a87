//! Removes foot skating. Each foot is held at its mean position through a contact, the correction fades out on either
//! side, the hips give way where a leg would have to stretch, and two-bone IK does the rest.

use glam::DVec3;
use rigbake_scene::Scene;

use super::hips::{self, Stride};
use super::leg::shift;
use super::smoothing::fade_between;
use super::{ContactLimits, Contacts, Leg, Sole};
use crate::plain_name;
use crate::skeleton::{LocalPose, Skeleton};

/// A correction fades in and out over this many seconds around its contact.
const FADE_SECONDS: f64 = 0.25;

/// One foot and when to hold it.
pub(crate) struct Planting<'a> {
    pub(crate) leg: Leg,
    pub(crate) contacts: Contacts,
    /// With one, the foot is also set on the floor in its contacts, and kept out of it between them.
    pub(crate) sole: Option<&'a Sole>,
}

/// Holds each leg's planted joint through its own contacts. `poses` are `step` seconds apart, with both ends of the clip.
pub fn lock_feet(
    scene: &Scene,
    legs: &[Leg],
    poses: &mut [LocalPose],
    step: f64,
    is_loop: bool,
    limits: ContactLimits,
) {
    let skeleton = Skeleton::new(scene);
    let plantings = legs.iter().map(|&leg| {
        let path: Vec<_> = poses.iter().map(|pose| skeleton.world(pose, leg.planted).translation).collect();
        Planting { leg, contacts: Contacts::find(&path, step, is_loop, limits), sole: None }
    });
    plant(&skeleton, &plantings.collect::<Vec<_>>(), poses, step, is_loop);
}

pub(crate) fn plant(skeleton: &Skeleton, plantings: &[Planting], poses: &mut [LocalPose], step: f64, is_loop: bool) {
    if poses.len() < 2 || step <= 0.0 {
        return;
    }
    let strides = plantings.iter().map(|planting| Stride {
        points: poses.iter().map(|pose| planting.leg.points(skeleton, pose)).collect(),
        corrections: corrections(skeleton, planting, poses, step, is_loop),
    });
    let strides: Vec<_> = strides.collect();
    let hinges: Vec<_> = plantings.iter().map(|planting| planting.leg.hinge(skeleton, poses)).collect();
    let body = body(skeleton, plantings).map(|body| (body, hips::shifts(&strides, step, is_loop)));
    for (sample, pose) in poses.iter_mut().enumerate() {
        if let Some((body, shifts)) = &body {
            shift(skeleton, pose, *body, shifts[sample]);
        }
        for ((planting, stride), &hinge) in plantings.iter().zip(&strides).zip(&hinges) {
            planting.leg.reach(skeleton, pose, hinge, stride.points[sample][2] + stride.corrections[sample]);
        }
    }
}

/// The joint that carries every leg. In a 3ds Max biped the thighs hang from the spine, and the pelvis has to come too.
fn body(skeleton: &Skeleton, plantings: &[Planting]) -> Option<usize> {
    let parents = plantings.iter().map(|planting| skeleton.parent(planting.leg.hip));
    let fork = parents.reduce(|a, b| skeleton.common_ancestor(a?, b?))??;
    let is_pelvis = |&node: &usize| plain_name(skeleton.name(node)).ends_with("pelvis");
    Some(skeleton.scene.lineage(fork).take(2).find(is_pelvis).unwrap_or(fork))
}

/// For each sample, how far one foot must move.
fn corrections(skeleton: &Skeleton, planting: &Planting, poses: &[LocalPose], step: f64, is_loop: bool) -> Vec<DVec3> {
    let last = poses.len() - 1;
    let path: Vec<_> = poses.iter().map(|pose| skeleton.world(pose, planting.leg.planted).translation).collect();
    let clearances =
        planting.sole.map(|sole| poses.iter().map(|pose| sole.clearance(skeleton, pose)).collect::<Vec<_>>());
    // Past the end of a loop, the foot goes on from where the first round left it.
    let wrapped =
        |sample: usize| if sample > last { (sample - last, path[last] - path[0]) } else { (sample, DVec3::ZERO) };
    let on_ground = |sample: usize| {
        let (index, carried) = wrapped(sample);
        path[index] + carried - planting.contacts.ground_velocity * (sample as f64 * step)
    };
    let mut held = vec![None; last + 1];
    for &(from, to) in &planting.contacts.spans {
        let anchor = (from..=to).map(on_ground).sum::<DVec3>() / (to - from + 1) as f64;
        for sample in from..=to {
            let (index, correction) = (wrapped(sample).0, anchor - on_ground(sample));
            held[index] =
                Some(clearances.as_ref().map_or(correction, |clearances| correction.with_y(-clearances[index])));
        }
    }
    if is_loop {
        held[0] = held[0].or(held[last]);
        held[last] = held[0];
    }
    let mut faded = fade_between(&held, FADE_SECONDS / step, is_loop);
    for (correction, clearance) in faded.iter_mut().zip(clearances.into_iter().flatten()) {
        correction.y = correction.y.max(-clearance);
    }
    faded
}

/// For legs that IK cannot bend: `body` is raised or lowered to stand on the lower sole in the samples that are `down`,
/// and to keep both out of the floor in the others.
pub(crate) fn stand(
    skeleton: &Skeleton,
    body: &[usize],
    (soles, down): (&[Sole], &[bool]),
    poses: &mut [LocalPose],
    step: f64,
    is_loop: bool,
) {
    let lift = |pose: &LocalPose| soles.iter().map(|sole| -sole.clearance(skeleton, pose)).fold(f64::MIN, f64::max);
    let lifts: Vec<_> = poses.iter().map(lift).collect();
    let held: Vec<_> = lifts.iter().zip(down).map(|(lift, down)| down.then_some(DVec3::Y * lift)).collect();
    for ((pose, faded), lift) in poses.iter_mut().zip(fade_between(&held, FADE_SECONDS / step, is_loop)).zip(lifts) {
        body.iter().for_each(|&joint| shift(skeleton, pose, joint, DVec3::Y * faded.y.max(lift)));
    }
}
