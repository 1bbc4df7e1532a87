//! Removes foot skating. Each foot is held at its mean position through a contact, the correction fades out on either
//! side, the hips give way where a leg would have to stretch, and two-bone IK does the rest.

use glam::DVec3;
use rigbake_scene::Scene;

use super::leg::shift;
use super::{ContactLimits, Contacts, Leg, Sole};
use crate::skeleton::{LocalPose, Skeleton};

/// A correction fades in and out over this many seconds around its contact.
const FADE_SECONDS: f64 = 0.25;
/// The hips' own correction is smoothed over this many seconds on each side.
const HIP_SECONDS: f64 = 0.12;
/// No leg is straightened past this fraction of its length, unless it was so already. Near full length, the least
/// stretch swings the knee a long way, which shows as a pop.
const STRAIGHTEST: f64 = 0.995;

/// One foot and when to hold it.
pub(crate) struct Planting {
    pub(crate) leg: Leg,
    pub(crate) contacts: Contacts,
    /// With one, the foot is also set on the floor in its contacts, and kept out of it between them.
    pub(crate) sole: Option<Sole>,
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
    let corrections: Vec<_> = plantings.iter().map(|it| corrections(skeleton, it, poses, step, is_loop)).collect();
    let points = |planting: &Planting| poses.iter().map(|pose| planting.leg.points(skeleton, pose)).collect::<Vec<_>>();
    let points: Vec<_> = plantings.iter().map(points).collect();
    let hinges: Vec<_> = plantings.iter().map(|planting| planting.leg.hinge(skeleton, poses)).collect();
    let body = plantings
        .iter()
        .map(|it| skeleton.parent(it.leg.hip))
        .reduce(|a, b| skeleton.common_ancestor(a?, b?))
        .flatten();
    let shifts = match body {
        Some(_) => hip_shifts(&corrections, &points, (HIP_SECONDS / step).ceil() as usize, is_loop),
        None => vec![DVec3::ZERO; poses.len()],
    };
    for (sample, pose) in poses.iter_mut().enumerate() {
        if let Some(body) = body {
            shift(skeleton, pose, body, shifts[sample]);
        }
        for (index, planting) in plantings.iter().enumerate() {
            let target = points[index][sample][2] + corrections[index][sample];
            planting.leg.reach(skeleton, pose, hinges[index], target);
        }
    }
}

/// For each sample, how far one foot must move.
fn corrections(skeleton: &Skeleton, planting: &Planting, poses: &[LocalPose], step: f64, is_loop: bool) -> Vec<DVec3> {
    let last = poses.len() - 1;
    let path: Vec<_> = poses.iter().map(|pose| skeleton.world(pose, planting.leg.planted).translation).collect();
    let clearances =
        planting.sole.as_ref().map(|sole| poses.iter().map(|pose| sole.clearance(skeleton, pose)).collect::<Vec<_>>());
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

/// Fills the gaps between held samples: each end's value fades over `fade` samples, or across the gap if that is less.
fn fade_between(held: &[Option<DVec3>], fade: f64, is_loop: bool) -> Vec<DVec3> {
    // The nearest held sample on one side of each, and how far away it is. A loop is walked twice.
    let nearest = |order: Vec<usize>| {
        let (mut found, mut latest) = (vec![None; held.len()], None);
        for round in 0..=usize::from(is_loop) {
            for &sample in &order[round..] {
                latest = held[sample].map(|value| (value, 0.0)).or(latest.map(|(value, away)| (value, away + 1.0)));
                found[sample] = latest;
            }
        }
        if is_loop {
            found[order[0]] = found[order[held.len() - 1]];
        }
        found
    };
    let (before, after) = (nearest((0..held.len()).collect()), nearest((0..held.len()).rev().collect()));
    let blend = |sample: usize| {
        let gap =
            before[sample].zip(after[sample]).map_or(f64::INFINITY, |(a, b): ((DVec3, f64), (DVec3, f64))| a.1 + b.1);
        let ends = [before[sample], after[sample]].into_iter().flatten();
        ends.map(|(value, away)| value * smoothstep(1.0 - away / fade.min(gap))).sum()
    };
    (0..held.len()).map(|sample| held[sample].unwrap_or_else(|| blend(sample))).collect()
}

fn smoothstep(t: f64) -> f64 {
    let t = t.clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}

/// The hips follow the feet's common correction, and then come down until every leg reaches.
fn hip_shifts(corrections: &[Vec<DVec3>], points: &[Vec<[DVec3; 3]>], radius: usize, is_loop: bool) -> Vec<DVec3> {
    let samples = 0..corrections[0].len();
    let last = samples.end - 1;
    let window = |sample: usize| {
        (0..=2 * radius).map(move |step| {
            let index = (sample + step) as isize - radius as isize;
            let index = if is_loop { index.rem_euclid(last as isize) } else { index.clamp(0, last as isize) };
            (index as usize, 1.0 + radius as f64 - step.abs_diff(radius) as f64)
        })
    };
    let total = ((radius + 1) * (radius + 1)) as f64;
    let mean = |sample: usize| corrections.iter().map(|foot| foot[sample]).sum::<DVec3>() / corrections.len() as f64;
    let common =
        samples.clone().map(|sample| window(sample).map(|(at, weight)| mean(at) * weight).sum::<DVec3>() / total);
    let common: Vec<_> = common.collect();
    let drop_for = |sample: usize| {
        let legs = points.iter().zip(corrections).map(|(points, corrections)| {
            let [hip, knee, ankle] = points[sample];
            let longest = hip.distance(ankle).max(STRAIGHTEST * (hip.distance(knee) + knee.distance(ankle)));
            let up = hip + common[sample] - ankle - corrections[sample];
            let room = longest * longest - up.with_y(0.0).length_squared();
            // Coming down does not help a leg that lies flat or points up.
            if up.y > longest / 2.0 { up.y - room.max(longest * longest / 4.0).sqrt() } else { 0.0 }
        });
        legs.fold(0.0, f64::max)
    };
    let drops: Vec<_> = samples.clone().map(drop_for).collect();
    // Widening each dip before smoothing it keeps its full depth.
    let widened: Vec<_> =
        samples.clone().map(|sample| window(sample).map(|(at, _)| drops[at]).fold(0.0, f64::max)).collect();
    let smoothed = |sample: usize| window(sample).map(|(at, weight)| widened[at] * weight).sum::<f64>() / total;
    samples.map(|sample| common[sample] - DVec3::Y * smoothed(sample)).collect()
}
