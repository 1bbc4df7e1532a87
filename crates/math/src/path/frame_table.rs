//! A table of frames along a path, by parallel transport. Each frame is stored as a roll from the transported one,
//! which never flips. Where the steering rule is undefined, such as Frenet on a straight, that roll is interpolated.

use std::f64::consts::{PI, TAU};

use glam::DVec3;

use super::{Frame, Lean, Path, Steering};
use crate::orientation::{arc_about, signed_angle};

/// Between the headings of neighbouring samples: about 2.5°.
const LONGEST_CHORD: f64 = 0.044;
/// Headings that are only rounding noise would split without end.
const MOST_SAMPLES: usize = 200_000;

struct FrameSample {
    distance: f64,
    transported: Frame,
    roll: f64,
    /// Whether the roll is the rule's own, and not part of a bridge.
    is_exact: bool,
}

pub(super) struct FrameTable {
    /// By rising distance; none if there is no heading.
    all: Vec<FrameSample>,
    /// Below this, a path counts as straight.
    least_curvature: f64,
}

/// Within 30° of the vertical, a level frame whirls too fast to be of use.
pub(super) fn is_steep(forward: DVec3, up: DVec3) -> bool {
    forward.cross(up).length() < 0.5
}

/// `angle`, give or take whole periods, as near as it gets to `near`. Rounding does not decide a tie.
fn unwrap_angle(angle: f64, near: f64, period: f64) -> f64 {
    angle + period * ((near - angle) / period + 1e-4).round()
}

fn parallel_transport(frame: Frame, forward: DVec3) -> Frame {
    let up = arc_about(frame.forward, forward, frame.up) * frame.up;
    Frame { forward, up: up.reject_from(forward).normalize_or(forward.any_orthonormal_vector()) }
}

fn roll_to(frame: Frame, up: DVec3) -> f64 {
    signed_angle(frame.up, up, frame.forward)
}

/// Distances and headings, closer together where the heading turns.
fn headings(path: &Path, steering: &Steering) -> Vec<(f64, DVec3)> {
    let length = path.length();
    let at = |distance: f64| Some((distance, steering.forward(path, distance)?));
    let ends = path.spans.iter().map(|span| span.end_distance);
    let mut pending: Vec<_> = [0.0].into_iter().chain(ends).rev().filter_map(at).collect();
    let mut found: Vec<_> = pending.pop().into_iter().collect();
    while let (Some(&(from, before)), Some(&(to, after))) = (found.last(), pending.last()) {
        let is_coarse = to - from > length / 64.0 || before.distance(after) > LONGEST_CHORD;
        let splits = is_coarse && to - from > 1e-9 * length && found.len() < MOST_SAMPLES;
        match splits.then(|| at(from.midpoint(to))).flatten() {
            Some(middle) => pending.push(middle),
            None => found.extend(pending.pop().filter(|_| to > from)),
        }
    }
    found
}

impl FrameTable {
    pub(super) fn new(path: &Path, steering: &Steering) -> Self {
        let (mut all, mut turning) = (Vec::<FrameSample>::new(), 0.0);
        for (distance, forward) in headings(path, steering) {
            let start = Frame { forward, up: forward.cross(DVec3::X).normalize_or(DVec3::Y) };
            let before = all.last().map_or(start, |sample| sample.transported);
            turning += before.forward.distance(forward).min(LONGEST_CHORD);
            all.push(FrameSample {
                distance,
                transported: parallel_transport(before, forward),
                roll: 0.0,
                is_exact: false,
            });
        }
        let mut table = Self { all, least_curvature: (0.1 * turning).max(1e-3) / path.length() };
        table.transport(path, steering);
        table.follow_rule(path, steering);
        table
    }

    /// Closes a loop, and levels the first sample that can be levelled.
    fn transport(&mut self, path: &Path, steering: &Steering) {
        if let ([first, .., last], true) = (&self.all[..], path.closed) {
            let gap = roll_to(parallel_transport(last.transported, first.transported.forward), first.transported.up);
            self.all.iter_mut().for_each(|sample| sample.roll = gap * sample.distance / path.length());
        }
        let level = self.all.iter().find_map(|sample| {
            let (frame, up) = (sample.transported, steering.upward(path, sample.distance));
            (frame.forward.cross(up).length() > 1e-4).then(|| roll_to(frame, up) - sample.roll)
        });
        self.all.iter_mut().for_each(|sample| sample.roll += level.unwrap_or(0.0));
    }

    /// The roll that the rule asks for, where it has an answer.
    fn wanted(&self, path: &Path, steering: &Steering, distance: f64, frame: Frame) -> Option<f64> {
        let up = match steering.lean {
            Lean::Transport => None,
            Lean::Frenet => Some(path.curvature(distance)).filter(|bend| bend.length() > self.least_curvature),
            Lean::Level | Lean::Upright => {
                Some(steering.upward(path, distance)).filter(|&up| !is_steep(frame.forward, up))
            }
        };
        up.map(|up| roll_to(frame, up))
    }

    fn follow_rule(&mut self, path: &Path, steering: &Steering) {
        // Each is a sample's index and a turn away from its present roll, which already closes a loop.
        let answers = self.all.iter().enumerate().filter_map(|(index, sample)| {
            Some((index, self.wanted(path, steering, sample.distance, sample.transported)? - sample.roll))
        });
        let answers: Vec<_> = answers.collect();
        // Distances and turns, to blend between.
        let mut knots: Vec<(f64, f64)> = Vec::new();
        for run in answers.chunk_by(|a, b| a.0 + 1 == b.0) {
            let (first, last) = (run[0], run[run.len() - 1]);
            let (start, end) = (self.all[first.0].distance, self.all[last.0].distance);
            let (left_at, mut turn) = knots.last().copied().unwrap_or((start, first.1));
            let is_inverted = steering.lean == Lean::Level && (first.1 - turn).cos() < 0.0;
            // The top of a loop is short. A longer run, or one that must meet the start, rolls upright.
            let bridge = start - left_at;
            let must_right = end - start > 8.0 * bridge || (path.closed && last.0 + 1 == self.all.len());
            let righting = (4.0 * bridge).min(end - start);
            for &(index, answer) in run {
                let sample = &mut self.all[index];
                let righted = match (is_inverted, must_right) {
                    (false, _) => 1.0,
                    (true, false) => 0.0,
                    (true, true) => ((sample.distance - start) / righting).min(1.0),
                };
                turn = unwrap_angle(answer + PI * (1.0 - righted * righted * (3.0 - 2.0 * righted)), turn, TAU);
                sample.is_exact = !(is_inverted && must_right) || righted == 1.0;
                knots.push((sample.distance, turn));
            }
        }
        if let (&[first, .., last], true) = (&knots[..], path.closed) {
            knots.insert(0, (last.0 - path.length(), unwrap_angle(last.1, first.1, TAU)));
            knots.push((first.0 + path.length(), knots[1].1 + last.1 - knots[0].1));
        }
        for sample in self.all.iter_mut().filter(|_| !knots.is_empty()) {
            let next = knots.partition_point(|knot| knot.0 < sample.distance);
            let (from, to) = (knots[next.saturating_sub(1)], knots[next.min(knots.len() - 1)]);
            sample.roll += from.1 + (to.1 - from.1) * inverse_lerp(from.0, to.0, sample.distance);
        }
    }

    pub(super) fn frame(&self, path: &Path, steering: &Steering, distance: f64, forward: DVec3) -> Option<Frame> {
        let next = self.all.partition_point(|sample| sample.distance < distance);
        let (from, to) = (self.all.get(next.saturating_sub(1))?, self.all.get(next).or(self.all.last())?);
        let frame = parallel_transport(from.transported, forward);
        let roll = from.roll + (to.roll - from.roll) * inverse_lerp(from.distance, to.distance, distance);
        let exact = (from.is_exact && to.is_exact).then(|| self.wanted(path, steering, distance, frame)).flatten();
        let period = if steering.lean == Lean::Level { PI } else { TAU };
        Some(frame.rolled(exact.map_or(roll, |exact| unwrap_angle(exact, roll, period))))
    }
}

fn inverse_lerp(from: f64, to: f64, at: f64) -> f64 {
    if to > from { (at - from) / (to - from) } else { 0.0 }
}
