//! The rigid transforms that bring weighted points nearest to their goals in one frame: the orthogonal Procrustes
//! problem for one joint at a time, in sweeps of successive over-relaxation.
//!
//! The points are first summed into moments, so that a sweep over the joints costs the same for any mesh.

use glam::{Affine3A, DAffine3, DMat3, DMat4, DVec3, DVec4, Vec3};
use rigbake_math::{Trs, invert};

use super::input::ExamplePose;
use super::rotation;
use super::weights::Weights;

/// Joints that share points converge far sooner when each moves this many times as far as its own best step.
const OVER_RELAXATION: f64 = 1.5;
/// Enough for a frame that starts from nothing.
pub(super) const ALL_SWEEPS: usize = 40;

/// The joints of a fit. Those that the mesh came with are first, each as its own carrier, and never move.
#[derive(Clone)]
pub(super) struct Skeleton {
    pub(super) own_joints: usize,
    /// For each joint.
    pub(super) carrier_of: Vec<usize>,
    /// From the mesh's space to each carrier's.
    pub(super) binds: Vec<DAffine3>,
}

impl Skeleton {
    pub(super) fn len(&self) -> usize {
        self.carrier_of.len()
    }

    /// From the mesh's space to the fit's. `motion` is in the space of the joint's carrier.
    fn matrix(&self, frame: &ExamplePose, joint: usize, motion: &Trs) -> DAffine3 {
        frame.carriers[self.carrier_of[joint]] * motion.to_affine() * self.binds[self.carrier_of[joint]]
    }

    pub(super) fn matrices(&self, frame: &ExamplePose, motions: &[Trs]) -> Vec<Affine3A> {
        motions.iter().enumerate().map(|(joint, motion)| self.matrix(frame, joint, motion).as_affine3a()).collect()
    }
}

/// For each joint, those it shares points with, and the sum of both weights times each point times its transpose.
type Overlaps = Vec<Vec<(usize, DMat4)>>;

/// Solves frames for one set of weighted points.
pub(super) struct JointSolver {
    pub(super) skeleton: Skeleton,
    points: Vec<Vec3>,
    weights: Vec<Weights>,
    at_rest: Overlaps,
}

impl JointSolver {
    pub(super) fn new(skeleton: &Skeleton, points: &[Vec3], weights: &[Weights]) -> Self {
        let at_rest = overlaps(skeleton.len(), points, weights);
        Self { skeleton: skeleton.clone(), points: points.into(), weights: weights.into(), at_rest }
    }

    /// Each joint's motion in its carrier's space. With no `start` it depends on the frame alone, so that loops
    /// close, holds hold, and what is left for morph targets is as smooth as the motion.
    pub(super) fn solve(&self, frame: &ExamplePose, start: Option<&[Trs]>, sweeps: usize) -> Vec<Trs> {
        let (skeleton, count) = (&self.skeleton, self.skeleton.len());
        let morphed = frame.morphed.as_ref().map(|points| overlaps(count, points, &self.weights));
        let overlaps = morphed.as_ref().unwrap_or(&self.at_rest);
        let mut goal_moments = vec![DMat4::ZERO; count];
        let points = frame.morphed.as_ref().unwrap_or(&self.points);
        for ((point, goal), weights) in points.iter().zip(&frame.goals).zip(&self.weights) {
            let product = outer(*goal, *point);
            weights.pairs().for_each(|(joint, weight)| goal_moments[joint] += product * f64::from(weight));
        }

        let mut motions = start.map_or_else(|| vec![Trs::IDENTITY; count], <[Trs]>::to_vec);
        let matrix = |joint: usize, motion: &Trs| DMat4::from(skeleton.matrix(frame, joint, motion));
        let mut matrices: Vec<_> = motions.iter().enumerate().map(|(joint, motion)| matrix(joint, motion)).collect();
        // A joint with no points, or on a flattened carrier, has nothing to go by.
        let free = (skeleton.own_joints..count).filter_map(|joint| {
            let carrier = skeleton.carrier_of[joint];
            let own = overlaps[joint].iter().find(|(other, _)| *other == joint)?.1;
            let back = DMat4::from(invert(&frame.carriers[carrier])?);
            Some((joint, own, back, DMat4::from(skeleton.binds[carrier])))
        });
        let free: Vec<_> = free.collect();
        let unmet = |joint: usize, matrices: &[DMat4]| {
            overlaps[joint]
                .iter()
                .fold(goal_moments[joint], |left, (other, overlap)| left - matrices[*other] * *overlap)
        };
        if start.is_none() {
            // Each joint first moves as if it carried its points alone.
            for &(joint, _, back, bind) in &free {
                let all = overlaps[joint].iter().fold(DMat4::ZERO, |sum, (_, overlap)| sum + *overlap);
                let goal_moment = back * (unmet(joint, &matrices) + matrices[joint] * all) * bind.transpose();
                motions[joint] = rigid_fit(bind * all * bind.transpose(), goal_moment, None);
            }
            free.iter().for_each(|&(joint, ..)| matrices[joint] = matrix(joint, &motions[joint]));
        }
        let source_moments: Vec<_> = free.iter().map(|&(_, own, _, bind)| bind * own * bind.transpose()).collect();
        for _ in 0..sweeps {
            for (&(joint, own, back, bind), source_moment) in free.iter().zip(&source_moments) {
                let goal_moment = back * (unmet(joint, &matrices) + matrices[joint] * own) * bind.transpose();
                motions[joint] = rigid_fit(*source_moment, goal_moment, Some(&motions[joint]));
                matrices[joint] = matrix(joint, &motions[joint]);
            }
        }
        motions
    }
}

/// `source_moment` sums sources times their transposes, and `goal_moment` goals times the same.
fn rigid_fit(source_moment: DMat4, goal_moment: DMat4, from: Option<&Trs>) -> Trs {
    let mass = source_moment.w_axis.w;
    let (source, goal) = (source_moment.w_axis.truncate() / mass, goal_moment.w_axis.truncate() / mass);
    let centred = |moment: DMat4, mean: DVec3| {
        DMat3::from_mat4(moment) - DMat3::from_cols(mean * source.x, mean * source.y, mean * source.z) * mass
    };
    // A slight pull towards rest decides the turn of one point, or of points in a line.
    let slight = 1e-6 * rotation::trace(centred(source_moment, source))
        + 1e-12 * rotation::trace(DMat3::from_mat4(source_moment));
    let covariance = centred(goal_moment, goal) + DMat3::IDENTITY * slight;
    let (rotation, center) = match from {
        None => (rotation::best(covariance), goal),
        Some(from) => (
            rotation::improved(from.rotation, covariance, OVER_RELAXATION),
            (from.rotation * source + from.translation).lerp(goal, OVER_RELAXATION),
        ),
    };
    let fit = Trs { translation: center - rotation * source, rotation, ..Trs::IDENTITY };
    if fit.is_finite() { fit } else { Trs::IDENTITY }
}

fn overlaps(joints: usize, points: &[Vec3], weights: &[Weights]) -> Overlaps {
    let mut overlaps: Overlaps = vec![Vec::new(); joints];
    for (point, weights) in points.iter().zip(weights) {
        let product = outer(*point, *point);
        for (joint, weight) in weights.pairs() {
            for (other, other_weight) in weights.pairs() {
                let part = product * (f64::from(weight) * f64::from(other_weight));
                match overlaps[joint].iter_mut().find(|(known, _)| *known == other) {
                    Some((_, sum)) => *sum += part,
                    None => overlaps[joint].push((other, part)),
                }
            }
        }
    }
    overlaps
}

fn outer(column: Vec3, row: Vec3) -> DMat4 {
    let (column, row): (DVec4, _) = (column.as_dvec3().extend(1.0), row.as_dvec3());
    DMat4::from_cols(column * row.x, column * row.y, column * row.z, column)
}
