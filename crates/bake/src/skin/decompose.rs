//! Finds joints and weights from a sample of the points in a sample of the frames.
//!
//! Rigid pieces are split until there are enough. Then transforms and blended weights are solved in turn.

use glam::{Affine3A, Vec3};
use rayon::prelude::*;
use rigbake_math::Trs;
use rigbake_rig::{Fault, RigClip};

use super::joints::{ALL_SWEEPS, Skeleton, Solver};
use super::subject::{Frame, Subject, scattered};
use super::weights::{Effort, Weigher, Weights};
use crate::context::Context;

const RIGID_ROUNDS: usize = 4;
const BLENDED_ROUNDS: usize = 24;
const SWEEPS_IN_A_ROUND: usize = 6;
const SAMPLE_POINTS: usize = 2000;
/// The share of the tolerance within which the sample needs no more joints.
const GOOD_ENOUGH: f64 = 0.6;

/// Joints and weights for a whole mesh.
pub(super) struct Decomposition {
    /// For each point of the subject.
    pub(super) weights: Vec<Weights>,
    /// Those that the solver looks at.
    pub(super) vertices: Vec<u32>,
    pub(super) solver: Solver,
}

struct Sample<'a> {
    context: &'a Context<'a>,
    points: Vec<Vec3>,
    frames: Vec<Frame>,
    /// A squared length in the fit's space.
    good_enough: f32,
}

#[derive(Clone)]
struct Attempt {
    skeleton: Skeleton,
    weights: Vec<Weights>,
    /// For each frame.
    motions: Vec<Vec<Trs>>,
    /// For each point, the sum of its squared errors and the greatest.
    errors: Vec<[f32; 2]>,
}

/// Adds up to `most` joints, which is above zero. `None` when the mesh is never deformed.
pub(super) fn decompose(
    context: &Context,
    subject: &Subject,
    clips: &[&RigClip],
    most: usize,
) -> Result<Option<Decomposition>, Fault> {
    let all_points = &subject.surface.points;
    let mut chosen = scattered(all_points.len());
    chosen.truncate((40 * most).max(SAMPLE_POINTS));
    chosen.sort_unstable();
    // A small mesh can afford more frames.
    let examples = subject.examples(context, clips, (64_000 / chosen.len().max(1)).clamp(32, 96))?;
    let Some(scale) = examples.iter().map(|frame| frame.scale).reduce(f64::max) else { return Ok(None) };
    let sample = Sample {
        context,
        points: chosen.iter().map(|&point| all_points[point]).collect(),
        frames: examples.iter().map(|frame| frame.of_points(&chosen)).collect(),
        good_enough: (GOOD_ENOUGH * context.tolerance / scale).powi(2) as f32,
    };
    let skeleton = Skeleton {
        own_joints: subject.own_joints(),
        carrier_of: (0..subject.carriers.len()).collect(),
        binds: subject.carriers.iter().map(|(_, bind)| *bind).collect(),
    };
    let weights = chosen.iter().map(|&point| subject.weights[point]).collect();
    let first = Attempt { skeleton, weights, motions: Vec::new(), errors: Vec::new() };
    let found = sample.fewest(first, subject.own_joints() + most)?;

    let effort = Effort { reassigns: true, passes: 4 };
    let (mut weights, _) = found.weigh(&examples, all_points, &subject.weights, effort);
    chosen.iter().zip(&found.weights).for_each(|(&point, found)| weights[point] = *found);
    Ok(Some(Decomposition {
        weights,
        vertices: chosen.iter().map(|&point| subject.surface.vertex_of[point]).collect(),
        solver: Solver::new(&found.skeleton, &sample.points, &found.weights),
    }))
}

impl Sample<'_> {
    fn is_met(&self, attempt: &Attempt) -> bool {
        attempt.errors.iter().all(|[_, worst]| *worst <= self.good_enough)
    }

    /// The fewest joints that are good enough, of the counts that splitting passes through; or else `most`.
    fn fewest(&self, mut attempt: Attempt, most: usize) -> Result<Attempt, Fault> {
        let mut stages = Vec::new();
        loop {
            for _ in 0..RIGID_ROUNDS {
                let sweeps = if attempt.skeleton.own_joints > 0 { 4 } else { 0 };
                self.round(&mut attempt, false, sweeps, Effort { reassigns: true, passes: 0 })?;
            }
            stages.push(Attempt { motions: Vec::new(), ..attempt.clone() });
            let count = attempt.skeleton.len();
            let more = ((count - attempt.skeleton.own_joints) / 3).max(1).min(most - count);
            if self.is_met(&attempt) || !self.split(&mut attempt, more) {
                break;
            }
        }
        let mut best = if self.is_met(&attempt) { attempt } else { self.blended(attempt)? };
        let (mut low, mut high) = (0, stages.len() - 1);
        while low < high && self.is_met(&best) {
            let middle = low.midpoint(high);
            let trial = self.blended(stages[middle].clone())?;
            if self.is_met(&trial) {
                (best, high) = (trial, middle);
            } else {
                low = middle + 1;
            }
        }
        Ok(best)
    }

    fn blended(&self, mut attempt: Attempt) -> Result<Attempt, Fault> {
        let effort = Effort { reassigns: false, passes: 1 };
        let mut before = f32::INFINITY;
        for round in 0..BLENDED_ROUNDS {
            self.round(&mut attempt, round > 0, SWEEPS_IN_A_ROUND, effort)?;
            let error = attempt.errors.iter().map(|[sum, _]| sum).sum::<f32>();
            if error >= 0.999 * std::mem::replace(&mut before, error) {
                break;
            }
        }
        // The weights must suit the transforms that the bake will find, which start from nothing.
        self.round(&mut attempt, false, ALL_SWEEPS, effort)?;
        Ok(attempt)
    }

    fn round(&self, attempt: &mut Attempt, carries_on: bool, sweeps: usize, effort: Effort) -> Result<(), Fault> {
        self.context.control.check()?;
        let solver = Solver::new(&attempt.skeleton, &self.points, &attempt.weights);
        let frames = self.frames.par_iter().enumerate();
        let start = |index: usize| carries_on.then(|| &attempt.motions[index][..]);
        attempt.motions = frames.map(|(index, frame)| solver.solve(frame, start(index), sweeps)).collect();
        (attempt.weights, attempt.errors) = attempt.weigh(&self.frames, &self.points, &attempt.weights, effort);
        Ok(())
    }

    /// Gives a new joint the worse half of each of the worst pieces. Says whether it added any.
    fn split(&self, attempt: &mut Attempt, count: usize) -> bool {
        let before = attempt.skeleton.len();
        let mut pieces: Vec<_> = (0..before).map(|joint| (0.0, joint, Vec::new())).collect();
        for (point, weights) in attempt.weights.iter().enumerate() {
            for (joint, weight) in weights.pairs() {
                pieces[joint].0 += weight * attempt.errors[point][0];
                pieces[joint].2.push(point);
            }
        }
        pieces.retain(|(error, _, points)| *error > 0.0 && points.len() > 1);
        pieces.sort_by(|a, b| b.0.total_cmp(&a.0));
        for (_, joint, mut points) in pieces.into_iter().take(count) {
            let worst = points.iter().max_by(|a, b| attempt.errors[**a][0].total_cmp(&attempt.errors[**b][0]));
            let seed = worst.map_or(Vec3::ZERO, |&point| self.points[point]);
            points.sort_by_key(|&point| self.points[point].distance_squared(seed).to_bits());
            for &point in &points[..points.len() / 2] {
                let pairs = attempt.weights[point].0.iter_mut().filter(|pair| pair.0 as usize == joint);
                pairs.for_each(|pair| pair.0 = attempt.skeleton.len() as u32);
            }
            attempt.skeleton.carrier_of.push(attempt.skeleton.carrier_of[joint]);
        }
        attempt.skeleton.len() > before
    }
}

impl Attempt {
    fn weigh(
        &self,
        frames: &[Frame],
        points: &[Vec3],
        start: &[Weights],
        effort: Effort,
    ) -> (Vec<Weights>, Vec<[f32; 2]>) {
        let by_frame = frames.iter().zip(&self.motions).map(|(frame, motions)| self.skeleton.matrices(frame, motions));
        let by_frame: Vec<_> = by_frame.collect();
        let by_joint = (0..self.skeleton.len()).flat_map(|joint| by_frame.iter().map(move |frame| frame[joint]));
        let by_joint: Vec<Affine3A> = by_joint.collect();
        let weigher = || Weigher::new(&self.skeleton, frames, &by_joint);
        let places = (0..points.len()).into_par_iter().with_min_len(64);
        places.map_init(weigher, |weigher, place| weigher.weigh(place, points[place], start[place], effort)).unzip()
    }
}
