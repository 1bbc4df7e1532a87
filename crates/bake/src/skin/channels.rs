//! Solves the fitted joints in every frame of a clip, and reduces their motion to keys.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use rayon::prelude::*;
use rigbake_math::Trs;
use rigbake_rig::{Fault, RigClip};
use rigbake_scene::Target;

use super::fitted::Fitted;
use super::install::NewJoint;
use crate::context::{Context, in_order};
use crate::gauge::largest_scale;
use crate::keys::{KeyedClip, transform_channel};
use crate::morph::Workers;
use crate::sampling::Samples;

/// The share of the tolerance for the keys of the joints: half for translation, and half for rotation.
pub(crate) const KEY_SHARE: f64 = 0.2;

/// Gives each frame's [squared errors](Fitted::squared_errors).
pub(super) fn add_channels(
    context: &Context,
    fitted: &Fitted,
    joints: &[NewJoint],
    rig_clip: &RigClip,
    keyed: &mut KeyedClip,
) -> Result<Vec<[f64; 2]>, Fault> {
    let (workers, stack) = (Workers::new(context), fitted.subject.stack);
    let times: Vec<_> = (0..rig_clip.frame_count()).map(|frame| rig_clip.frame_time(frame)).collect();
    let frames = in_order(times.par_iter().map(|&time| {
        workers.deform(stack, rig_clip, time, |pose, deformation| {
            let solved = fitted.solve(pose, deformation);
            let scales: Vec<_> = joints.iter().map(|joint| largest_scale(&pose.world(joint.parent))).collect();
            (fitted.squared_errors(pose, deformation, &solved), solved.motions, scales)
        })
    }))?;

    // Every channel asks about much the same moments between frames.
    let mut between: HashMap<u64, Vec<Trs>> = HashMap::new();
    for (place, joint) in joints.iter().enumerate() {
        for (target, lever) in [(Target::Translation(joint.node), 1.0), (Target::Rotation(joint.node), joint.radius)] {
            let value = |motions: &[Trs]| -> Vec<f64> {
                let Trs { translation, rotation, .. } = motions[joint.joint];
                match target {
                    Target::Rotation(_) => rotation.to_array().into(),
                    _ => (translation + rotation * joint.centre).to_array().into(),
                }
            };
            let samples = frames.iter().flat_map(|(_, motions, _)| value(motions)).collect();
            let scale = frames.iter().map(|(.., scales)| scales[place]).fold(1e-12, f64::max);
            let allowance = KEY_SHARE / 2.0 * context.tolerance / (scale * lever).max(1e-12);
            // However small the piece, its normals turn with it.
            let allowance = if matches!(target, Target::Rotation(_)) { allowance.min(0.005) } else { allowance };
            let channel = transform_channel(
                context,
                target.clone(),
                samples,
                &Samples::unprobed(times.clone()),
                &vec![allowance; times.len()],
                |time| {
                    Ok(value(match between.entry(time.to_bits()) {
                        Entry::Occupied(known) => known.into_mut(),
                        Entry::Vacant(unknown) => {
                            unknown.insert(
                                workers.deform(stack, rig_clip, time, |pose, it| fitted.solve(pose, it).motions)?,
                            )
                        }
                    }))
                },
            )?;
            keyed.clip.channels.push(channel);
            keyed.baked.push(target);
        }
    }
    Ok(frames.into_iter().map(|(errors, ..)| errors).collect())
}
