//! Finds joints and weights from a sample of the points in a sample of the frames.
//!
//! The mesh is clustered into rigid pieces, splitting the worst until there are enough. Then the joints' transforms and
//! the blended weights are solved in turn.

use glam::{Affine3A, Vec3};
use rayon::prelude::*;
use rigbake_math::Trs;
use rigbake_rig::{Fault, RigClip};

use super::input::{ExamplePose, SkinInput, scattered};
use super::transforms::{ALL_SWEEPS, JointSolver, Skeleton};
use super::weight_solver::{Effort, WeightSolver};
use super::weights::Weights;
use crate::context::Context;

/// Rounds of solving transforms and reassigning points, after each split into more rigid pieces.
const RIGID_ROUNDS: usize = 4;
/// The most rounds of solving transforms and blended weights. They stop once one leaves `STALLED` of the error.
const BLENDED_ROUNDS: usize = 24;
const STALLED: f32 = 0.999;
const SWEEPS_IN_A_ROUND: usize = 6;
/// The sample has at least this many points, and this many for each joint.
const SAMPLE_POINTS: usize = 2000;
const POINTS_PER_JOINT: usize = 40;
/// Points times frames in the sample, so that a small mesh gets more frames.
const SAMPLE_SIZE: usize = 64_000;
/// The fraction of the tolerance within which the sample needs no more joints.
const GOOD_ENOUGH: f64 = 0.6;

/// Joints and weights for a whole mesh.
pub(super) struct Decomposition {
    /// For each point of the input.
    pub(super) weights: Vec<Weights>,
    /// Those that the solver looks at.
    pub(super) vertices: Vec<u32>,
    pub(super) solver: JointSolver,
}

struct Sample<'a> {
    context: &'a Context<'a>,
    points: Vec<Vec3>,
    frames: Vec<ExamplePose>,
    /// A squared length in the fit's space.
    good_enough: f32,
}

#[derive(Clone)]
struct Candidate {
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
    input: &SkinInput,
    clips: &[&RigClip],
    most: usize,
) -> Result<Option<Decomposition>, Fault> {
    let all_points = &input.surface.points;
    let mut chosen = scattered(all_points.len());
    chosen.truncate((POINTS_PER_JOINT * most).max(SAMPLE_POINTS));
    chosen.sort_unstable();
    let examples = input.examples(context, clips, (SAMPLE_SIZE / chosen.len().max(1)).clamp(32, 96))?;
    let Some(scale) = examples.iter().map(|frame| frame.scale).reduce(f64::max) else { return Ok(None) };
    let sample = Sample {
        context,
        points: chosen.iter().map(|&point| all_points[point]).collect(),
        frames: examples.iter().map(|frame| frame.of_points(&chosen)).collect(),
        good_enough: (GOOD_ENOUGH * context.tolerance / scale).powi(2) as f32,
    };
    let skeleton = Skeleton {
        own_joints: input.own_joints(),
        carrier_of: (0..input.carriers.len()).collect(),
        binds: input.carriers.iter().map(|(_, bind)| *bind).collect(),
    };
    let weights = chosen.iter().map(|&point| input.weights[point]).collect();
    let first = Candidate { skeleton, weights, motions: Vec::new(), errors: Vec::new() };
    let found = sample.fewest(first, input.own_joints() + most)?;

    let effort = Effort { reassigns: true, passes: 4 };
    let (mut weights, _) = found.weigh(&examples, all_points, &input.weights, effort);
    chosen.iter().zip(&found.weights).for_each(|(&point, found)| weights[point] = *found);
    Ok(Some(Decomposition {
        weights,
        vertices: chosen.iter().map(|&point| input.surface.vertex_of[point]).collect(),
        solver: JointSolver::new(&found.skeleton, &sample.points, &found.weights),
    }))
}

impl Sample<'_> {
    fn is_met(&self, candidate: &Candidate) -> bool {
        candidate.errors.iter().all(|[_, worst]| *worst <= self.good_enough)
    }

    /// The fewest joints that are good enough, of the counts that splitting passes through; or else `most`.
    fn fewest(&self, mut candidate: Candidate, most: usize) -> Result<Candidate, Fault> {
        let mut stages = Vec::new();
        loop {
            for _ in 0..RIGID_ROUNDS {
                let sweeps = if candidate.skeleton.own_joints > 0 { 4 } else { 0 };
                self.round(&mut candidate, false, sweeps, Effort { reassigns: true, passes: 0 })?;
            }
            stages.push(Candidate { motions: Vec::new(), ..candidate.clone() });
            let count = candidate.skeleton.len();
            let more = ((count - candidate.skeleton.own_joints) / 3).max(1).min(most - count);
            if self.is_met(&candidate) || !self.split(&mut candidate, more) {
                break;
            }
        }
        let mut best = if self.is_met(&candidate) { candidate } else { self.blended(candidate)? };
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

    fn blended(&self, mut candidate: Candidate) -> Result<Candidate, Fault> {
        let effort = Effort { reassigns: false, passes: 1 };
        let mut before = f32::INFINITY;
        for round in 0..BLENDED_ROUNDS {
            self.round(&mut candidate, round > 0, SWEEPS_IN_A_ROUND, effort)?;
            let error = candidate.errors.iter().map(|[sum, _]| sum).sum::<f32>();
            if error >= STALLED * std::mem::replace(&mut before, error) {
                break;
            }
        }
        // The weights must suit the transforms that the bake will find, which start from nothing.
        self.round(&mut candidate, false, ALL_SWEEPS, effort)?;
        Ok(candidate)
    }

    fn round(&self, candidate: &mut Candidate, carries_on: bool, sweeps: usize, effort: Effort) -> Result<(), Fault> {
        self.context.control.check()?;
        let solver = JointSolver::new(&candidate.skeleton, &self.points, &candidate.weights);
        let frames = self.frames.par_iter().enumerate();
        let start = |index: usize| carries_on.then(|| &candidate.motions[index][..]);
        candidate.motions = frames.map(|(index, frame)| solver.solve(frame, start(index), sweeps)).collect();
        (candidate.weights, candidate.errors) = candidate.weigh(&self.frames, &self.points, &candidate.weights, effort);
        Ok(())
    }

    /// Gives a new joint the worse half of each of the worst pieces. Says whether it added any.
    fn split(&self, candidate: &mut Candidate, count: usize) -> bool {
        let before = candidate.skeleton.len();
        let mut pieces: Vec<_> = (0..before).map(|joint| (0.0, joint, Vec::new())).collect();
        for (point, weights) in candidate.weights.iter().enumerate() {
            for (joint, weight) in weights.pairs() {
                pieces[joint].0 += weight * candidate.errors[point][0];
                pieces[joint].2.push(point);
            }
        }
        pieces.retain(|(error, _, points)| *error > 0.0 && points.len() > 1);
        pieces.sort_by(|a, b| b.0.total_cmp(&a.0));
        for (_, joint, mut points) in pieces.into_iter().take(count) {
            let worst = points.iter().max_by(|a, b| candidate.errors[**a][0].total_cmp(&candidate.errors[**b][0]));
            let seed = worst.map_or(Vec3::ZERO, |&point| self.points[point]);
            points.sort_by_key(|&point| self.points[point].distance_squared(seed).to_bits());
            for &point in &points[..points.len() / 2] {
                let pairs = candidate.weights[point].0.iter_mut().filter(|pair| pair.0 as usize == joint);
                pairs.for_each(|pair| pair.0 = candidate.skeleton.len() as u32);
            }
            candidate.skeleton.carrier_of.push(candidate.skeleton.carrier_of[joint]);
        }
        candidate.skeleton.len() > before
    }
}

impl Candidate {
    fn weigh(
        &self,
        frames: &[ExamplePose],
        points: &[Vec3],
        start: &[Weights],
        effort: Effort,
    ) -> (Vec<Weights>, Vec<[f32; 2]>) {
        let by_frame = frames.iter().zip(&self.motions).map(|(frame, motions)| self.skeleton.matrices(frame, motions));
        let by_frame: Vec<_> = by_frame.collect();
        let by_joint = (0..self.skeleton.len()).flat_map(|joint| by_frame.iter().map(move |frame| frame[joint]));
        let by_joint: Vec<Affine3A> = by_joint.collect();
        let solver = || WeightSolver::new(&self.skeleton, frames, &by_joint);
        let slots = (0..points.len()).into_par_iter().with_min_len(64);
        slots.map_init(solver, |solver, index| solver.weigh(index, points[index], start[index], effort)).unzip()
    }
}
