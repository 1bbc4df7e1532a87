//! Solves the fitted joints through a clip, and reduces their motion to keys.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use glam::{DMat3, DQuat, DVec3};
use rayon::prelude::*;
use rigbake_math::Trs;
use rigbake_rig::{Fault, RigClip};
use rigbake_scene::Target;

use super::fitted::FittedJoints;
use super::install::NewJoint;
use crate::context::{Context, in_order};
use crate::keys::{KeyedClip, transform_channel};
use crate::measure::largest_scale;
use crate::meshes::deformer_pool::DeformerPool;
use crate::meshes::fitted_skin::KEY_BUDGET;
use crate::sampling::{CostlyMotion, Source, Traced, trace};

/// However small the piece, its normals turn with it, so its rotation is held to this many radians.
const MOST_ANGLE: f64 = 0.005;
/// The budget for tracing a joint between frames, as a multiple of that of its keys. Tracing spends only a small part of it.
const TRACING_BUDGET: f64 = 5.0;
/// A solve costs about as much as deforming this many numbers for each vertex.
const COST_PER_VERTEX: usize = 24;

/// A joint's translation and rotation in its parent's space.
type Local = (DVec3, DQuat);

/// The joints through one clip. A value has each one's translation, then its x and y axes, which unlike a quaternion
/// never flip their sign.
struct JointMotion<'a> {
    pool: DeformerPool<'a>,
    fitted: &'a FittedJoints<'a>,
    joints: &'a [NewJoint],
    clip: &'a RigClip,
    /// For each joint, how far its keys may be off: a length in its parent's space, and an angle.
    budgets: Vec<[f64; 2]>,
}

impl JointMotion<'_> {
    fn solve(&self, time: f64) -> Result<Vec<Local>, Fault> {
        self.pool.deform(self.fitted.input.stack, self.clip, time, |pose, deformation| {
            locals(self.joints, &self.fitted.solve(pose, deformation).motions)
        })
    }
}

impl CostlyMotion for JointMotion<'_> {
    fn cost(&self) -> usize {
        COST_PER_VERTEX * self.fitted.input.surface.point_of.len()
    }

    fn evaluate(&mut self, times: &[f64]) -> Result<Vec<Vec<f64>>, Fault> {
        in_order(times.par_iter().map(|&time| Ok(to_lanes(&self.solve(time)?))))
    }

    fn length(&self, difference: &[f64]) -> f64 {
        let lengths = difference.chunks(9).zip(&self.budgets).map(|(lanes, [length, angle])| {
            let [translation, x, y] = [0, 3, 6].map(|first| DVec3::from_slice(&lanes[first..]).length());
            (translation / length).max(x.max(y) / angle)
        });
        lengths.fold(0.0, f64::max) / TRACING_BUDGET
    }
}

fn locals(joints: &[NewJoint], motions: &[Trs]) -> Vec<Local> {
    let local = |joint: &NewJoint| {
        let Trs { translation, rotation, .. } = motions[joint.joint];
        (translation + rotation * joint.center, rotation)
    };
    joints.iter().map(local).collect()
}

fn to_lanes(locals: &[Local]) -> Vec<f64> {
    let vectors =
        locals.iter().flat_map(|&(translation, rotation)| [translation, rotation * DVec3::X, rotation * DVec3::Y]);
    vectors.flat_map(<[f64; 3]>::from).collect()
}

fn from_lanes(lanes: &[f64]) -> Vec<Local> {
    let local = |lanes: &[f64]| {
        let [translation, x, y] = [0, 3, 6].map(|first| DVec3::from_slice(&lanes[first..]));
        let x = x.normalize_or(DVec3::X);
        let y = y.reject_from_normalized(x).normalize_or(x.any_orthonormal_vector());
        (translation, DQuat::from_mat3(&DMat3::from_cols(x, y, x.cross(y))))
    };
    lanes.chunks(9).map(local).collect()
}

/// Gives each frame's [squared errors](FittedJoints::squared_errors).
pub(in crate::meshes) fn add_channels(
    context: &Context,
    fitted: &FittedJoints,
    joints: &[NewJoint],
    clip: &RigClip,
    keyed: &mut KeyedClip,
) -> Result<Vec<[f64; 2]>, Fault> {
    let pool = DeformerPool::new(context);
    let frames = in_order((0..clip.frame_count()).into_par_iter().map(|frame| {
        pool.deform(fitted.input.stack, clip, clip.frame_time(frame), |pose, deformation| {
            let solved = fitted.solve(pose, deformation);
            let scales: Vec<_> = joints.iter().map(|joint| largest_scale(&pose.world(joint.parent.index()))).collect();
            (fitted.squared_errors(pose, deformation, &solved), locals(joints, &solved.motions), scales)
        })
    }))?;
    let budgets = joints.iter().enumerate().map(|(index, joint)| {
        let scale = frames.iter().map(|(.., scales)| scales[index]).fold(1e-12, f64::max);
        let budget = |lever: f64| KEY_BUDGET / 2.0 * context.tolerance / (scale * lever).max(1e-12);
        [budget(1.0), budget(joint.radius).min(MOST_ANGLE)]
    });
    let mut motion = JointMotion { pool, fitted, joints, clip, budgets: budgets.collect() };
    let at_frames = frames.iter().map(|(_, locals, _)| to_lanes(locals)).collect();
    let Traced { samples, values, sources } = trace(context, clip, &keyed.samples, &mut motion, at_frames)?;
    let mut at_frames = frames.iter().map(|(_, locals, _)| locals.clone());
    let at_samples = values.iter().zip(sources).map(|(lanes, source)| {
        (source == Source::Frame).then(|| at_frames.next()).flatten().unwrap_or_else(|| from_lanes(lanes))
    });
    let at_samples: Vec<_> = at_samples.collect();

    // Every channel asks about much the same moments between the samples.
    let mut between: HashMap<u64, Vec<Local>> = HashMap::new();
    for (index, joint) in joints.iter().enumerate() {
        let targets = [Target::Translation(joint.node.index()), Target::Rotation(joint.node.index())];
        for (target, budget) in targets.into_iter().zip(motion.budgets[index]) {
            let value = |locals: &[Local]| -> Vec<f64> {
                match target {
                    Target::Rotation(_) => locals[index].1.to_array().into(),
                    _ => locals[index].0.to_array().into(),
                }
            };
            let values = at_samples.iter().flat_map(|locals| value(locals)).collect();
            let left = samples.margins.iter().map(|margin| budget * (1.0 - TRACING_BUDGET * margin).max(0.1));
            let left: Vec<_> = left.collect();
            let channel = transform_channel(context, target.clone(), values, &samples, &left, |time| {
                Ok(value(match between.entry(time.to_bits()) {
                    Entry::Occupied(known) => known.into_mut(),
                    Entry::Vacant(unknown) => unknown.insert(motion.solve(time)?),
                }))
            })?;
            keyed.clip.channels.push(channel);
            keyed.baked.push(target);
        }
    }
    Ok(frames.into_iter().map(|(errors, ..)| errors).collect())
}
