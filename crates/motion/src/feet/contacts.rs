//! Finds when a joint is planted: low, and still against the ground. In a clip that walks on the spot the ground itself
//! moves, so its velocity is taken from what the joint does when it is lowest.

use glam::DVec3;
use rigbake_scene::{Bounds, Scene};

/// The ground's velocity is the median over this fraction of the samples, the lowest.
const LOWEST_FRACTION: f64 = 0.25;
/// Velocity is measured over this many seconds, which hides the jitter of captured motion.
const VELOCITY_SECONDS: f64 = 1.0 / 30.0;
/// Two contacts with no more than this many seconds between them are one.
const BRIDGED_SECONDS: f64 = 0.1;
/// Keyed walks on the spot seldom move a planted foot evenly, so it may stray by this fraction of the ground's speed.
const UNEVEN_GROUND: f64 = 0.75;
/// The defaults, as fractions of the character's height, and of that in a second.
const HEIGHT: f64 = 0.04;
const SPEED: f64 = 0.12;

/// What counts as planted.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct ContactLimits {
    /// Above the lowest that the joint gets.
    pub height: f64,
    /// Against the ground.
    pub speed: f64,
    /// The shortest contact, in seconds.
    pub seconds: f64,
}

impl ContactLimits {
    /// The defaults for the character of a scene.
    pub fn for_scene(scene: &Scene) -> Self {
        let height = scene.rest_bounds().map_or(0.0, |bounds| bounds.max.y - bounds.min.y);
        let joints = Bounds::of((0..scene.nodes.len()).map(|node| scene.rest_world(node).translation));
        let size = height.max(joints.map_or(0.0, |bounds| bounds.max.y - bounds.min.y));
        Self::for_size(if size > 0.0 { size } else { 1.0 })
    }

    /// The defaults for a character of this height.
    pub fn for_size(size: f64) -> Self {
        Self { height: HEIGHT * size, speed: SPEED * size, seconds: 0.08 }
    }
}

/// When one joint is planted.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Contacts {
    /// The first and last sample of each contact, in order. In a loop, the last may run on into the next round.
    pub spans: Vec<(usize, usize)>,
    /// Horizontal, and zero unless the clip walks on the spot.
    pub ground_velocity: DVec3,
}

impl Contacts {
    /// `path` has the joint's world position every `step` seconds, with both ends of the clip. +y is up.
    pub fn find(path: &[DVec3], step: f64, is_loop: bool, limits: ContactLimits) -> Self {
        let last = path.len().saturating_sub(1);
        if last == 0 || step <= 0.0 {
            return Self { spans: vec![(0, 0); path.len().min(1)], ground_velocity: DVec3::ZERO };
        }
        let reach = ((VELOCITY_SECONDS / step / 2.0).round() as usize).clamp(1, last);
        let velocity = |sample: usize| {
            let (before, after) = (sample.saturating_sub(reach), (sample + reach).min(last));
            (path[after] - path[before]) / ((after - before) as f64 * step)
        };
        let mut by_height: Vec<_> = (0..=last).collect();
        by_height.sort_by(|&a, &b| path[a].y.total_cmp(&path[b].y));
        let lowest = &by_height[..((LOWEST_FRACTION * last as f64) as usize).max(1)];
        let median = |axis: usize| {
            let mut components: Vec<_> = lowest.iter().map(|&sample| velocity(sample)[axis]).collect();
            components.sort_by(f64::total_cmp);
            components[components.len() / 2]
        };
        let drift = DVec3::new(median(0), 0.0, median(2));
        let ground_velocity = if drift.length() > limits.speed { drift } else { DVec3::ZERO };
        // Not the very lowest, which may be a glitch.
        let floor = path[lowest[lowest.len() / 5]].y;
        let most_speed = limits.speed.max(UNEVEN_GROUND * ground_velocity.length());
        let is_planted = |&sample: &usize| {
            path[sample].y <= floor + limits.height && velocity(sample).distance(ground_velocity) <= most_speed
        };

        let bridge = (BRIDGED_SECONDS / step) as usize + 1;
        let stays_low =
            |from: usize, to: usize| (from..to).all(|sample| path[sample % last].y <= floor + limits.height);
        // A foot that comes down a long way from where it left has taken a step, however quick and low.
        let is_one = |from: usize, to: usize| to - from <= bridge && stays_low(from, to);
        let mut spans: Vec<(usize, usize)> = Vec::new();
        for sample in (0..=last).filter(is_planted) {
            match spans.last_mut().filter(|span| is_one(span.1, sample)) {
                Some(span) => span.1 = sample,
                None => spans.push((sample, sample)),
            }
        }
        if let [first, .., end] = &mut spans[..]
            && is_loop
            && is_one(end.1, first.0 + last)
        {
            end.1 = first.1 + last;
            spans.remove(0);
        }
        spans.retain(|(from, to)| (to - from + 1) as f64 * step >= limits.seconds.min(last as f64 * step));
        Self { spans, ground_velocity }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A foot that is down from 0.7 s to 1.3 s of each second, under a body that goes 1 m in that time.
    fn stride(time: f64) -> DVec3 {
        let (round, phase) = ((time - 0.3).floor(), (time - 0.3).rem_euclid(1.0));
        let swing = (phase / 0.4).min(1.0);
        DVec3::new(0.0, 0.2 * (std::f64::consts::PI * swing).sin(), round + swing)
    }

    #[test]
    fn a_stride_has_one_contact_across_the_seam_whether_it_travels_or_not() {
        for ground in [0.0, -1.0] {
            let times = (0..=120).map(|sample| f64::from(sample) / 120.0);
            let path: Vec<_> = times.map(|time| stride(time) + DVec3::Z * ground * time).collect();
            let contacts = Contacts::find(&path, 1.0 / 120.0, true, ContactLimits::for_size(1.8));
            let &[(from, to)] = &contacts.spans[..] else { panic!("{contacts:?}") };
            assert!(from.abs_diff(84) <= 2 && to.abs_diff(156) <= 2, "{contacts:?}");
            assert!(contacts.ground_velocity.distance(DVec3::Z * ground) < 1e-9);
            assert_eq!(Contacts::find(&path, 1.0 / 120.0, false, ContactLimits::for_size(1.8)).spans.len(), 2);
        }
    }
}
