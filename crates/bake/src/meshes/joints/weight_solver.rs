//! The weights that bring one point nearest to its goals, given the joints' motion.
//!
//! Weight only ever moves between joints on the same carrier. So with the new joints at rest, a mesh is skinned
//! just as it was before, in any pose.

use glam::{Affine3A, Vec3, Vec3A};

use super::input::ExamplePose;
use super::transforms::Skeleton;
use super::weight_problem::{CANDIDATES, WeightProblem};
use super::weights::Weights;

/// What to do with a point's weights.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    /// Whether each weight first moves whole to the joint that suits it best.
    pub(super) reassigns: bool,
    /// How many times each nearby joint is then offered a weight.
    pub(super) passes: usize,
}

/// Weighs points one after another. Keep one for each thread.
pub(super) struct WeightSolver<'a> {
    skeleton: &'a Skeleton,
    frames: &'a [ExamplePose],
    /// Joint after joint, one for each frame.
    matrices: &'a [Affine3A],
    /// In the same order: from the point's goal to where that joint alone would put it.
    errors: Vec<Vec3A>,
    /// For each frame, the point and its goal.
    path: Vec<(Vec3A, Vec3A)>,
    /// For each frame, the weighted sum of the errors.
    residual: Vec<Vec3A>,
    /// Joints, with the error if one of the point's weights moved to them whole.
    scores: Vec<(f32, usize)>,
}

impl<'a> WeightSolver<'a> {
    pub(super) fn new(skeleton: &'a Skeleton, frames: &'a [ExamplePose], matrices: &'a [Affine3A]) -> Self {
        let (errors, residual) = (vec![Vec3A::ZERO; matrices.len()], vec![Vec3A::ZERO; frames.len()]);
        Self { skeleton, frames, matrices, errors, path: Vec::new(), residual, scores: Vec::new() }
    }

    /// Better weights for the point at this index in the frames, and their sum of squared errors and greatest one.
    pub(super) fn weigh(
        &mut self,
        index: usize,
        rest: Vec3,
        mut weights: Weights,
        effort: Effort,
    ) -> (Weights, [f32; 2]) {
        let (count, carrier_of) = (self.frames.len(), &self.skeleton.carrier_of);
        self.path.clear();
        self.path.extend(self.frames.iter().map(|frame| {
            (Vec3A::from(frame.morphed.as_ref().map_or(rest, |points| points[index])), Vec3A::from(frame.goals[index]))
        }));
        self.scores.clear();
        for (joint, carrier) in carrier_of.iter().enumerate() {
            if weights.pairs().any(|(used, _)| carrier_of[used] == *carrier) {
                self.scores.push((f32::INFINITY, joint));
                let (errors, matrices) = (&mut self.errors[joint * count..][..count], &self.matrices[joint * count..]);
                for frame in 0..count {
                    errors[frame] = matrices[frame].transform_point3a(self.path[frame].0) - self.path[frame].1;
                }
            }
        }
        for slot in 0..weights.pairs().count() {
            let carrier = carrier_of[weights.0[slot].0 as usize];
            let is_on_carrier = |joint: u32| carrier_of[joint as usize] == carrier;
            if weights.0[..slot].iter().any(|pair| is_on_carrier(pair.0)) {
                continue;
            }
            let weight: f32 = weights.0.iter().filter(|pair| is_on_carrier(pair.0)).map(|pair| pair.1).sum();
            self.sum_errors(&Weights::of(weights.0.into_iter().filter(|pair| !is_on_carrier(pair.0))));
            let mut best = (f32::INFINITY, weights.0[slot].0 as usize);
            for (score, joint) in self.scores.iter_mut().filter(|(_, joint)| carrier_of[*joint] == carrier) {
                let mut squares = Vec3A::ZERO;
                for (error, others) in self.errors[*joint * count..][..count].iter().zip(&self.residual) {
                    let left = *others + *error * weight;
                    squares += left * left;
                }
                *score = squares.element_sum();
                best = if *score < best.0 { (*score, *joint) } else { best };
            }
            if effort.reassigns {
                weights.0.iter_mut().filter(|pair| is_on_carrier(pair.0)).for_each(|pair| pair.0 = best.1 as u32);
            }
        }
        weights = Weights::of(weights.0.into_iter());
        if effort.passes > 0 {
            weights = self.blended(weights, effort.passes);
        }
        self.sum_errors(&weights);
        let squares = self.residual.iter().map(|left| left.length_squared());
        (weights, [squares.clone().sum(), squares.fold(0.0, f32::max)])
    }

    fn sum_errors(&mut self, weights: &Weights) {
        self.residual.fill(Vec3A::ZERO);
        for (joint, weight) in weights.pairs() {
            let errors = &self.errors[joint * self.frames.len()..];
            self.residual.iter_mut().zip(errors).for_each(|(sum, error)| *sum += *error * weight);
        }
    }

    fn blended(&mut self, weights: Weights, passes: usize) -> Weights {
        self.scores.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        let unused = self.scores.iter().filter(|(_, joint)| weights.pairs().all(|(used, _)| used != *joint));
        let (mut joints, mut start, mut problem) = ([0; CANDIDATES], [0.0; CANDIDATES], WeightProblem::default());
        let errors = |joint: usize| &self.errors[joint * self.frames.len()..][..self.frames.len()];
        for (row, (joint, weight)) in weights.pairs().chain(unused.map(|it| (it.1, 0.0))).take(CANDIDATES).enumerate() {
            (joints[row], start[row], problem.count) = (joint, weight.into(), row + 1);
            problem.carriers[row] = self.skeleton.carrier_of[joint];
            for (column, &other) in joints[..=row].iter().enumerate() {
                let mut products = Vec3A::ZERO;
                for (a, b) in errors(joint).iter().zip(errors(other)) {
                    products += *a * *b;
                }
                problem.set(row, column, products.element_sum().into());
            }
        }
        Weights::of(joints.into_iter().zip(problem.best(start, passes)).map(|(joint, it)| (joint as u32, it as f32)))
    }
}
