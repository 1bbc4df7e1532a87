//! The weights of fitted targets as channels, joined to those of the targets that the mesh already had.

use rigbake_rig::{Fault, RigClip};
use rigbake_scene::{Clip, Target};

use super::motion::Motion;
use super::search::Fit;
use crate::context::Context;
use crate::keys::weights_channel;
use crate::padding::held_channel;
use crate::sampling::Samples;

/// `reach` is how far each new target moves a point or a normal, in the units of the fit.
pub(super) fn add_channels(
    context: &Context,
    node: usize,
    (motion, fit, reach): (&Motion, &Fit, &[f64]),
    rig_clips: &[&RigClip],
    clips: &mut [Clip],
) -> Result<(), Fault> {
    let all_weights = fit.factoring.weights(motion.frames.as_ref());
    let rest: Vec<f64> = context.rig.scene().rest_weights(node).iter().copied().map(f64::from).collect();
    let all_reach: Vec<_> = context
        .gauge
        .target_reach(node)
        .iter()
        .map(|world| world / context.tolerance)
        .chain(reach.iter().copied())
        .collect();
    let mut pose = context.rig.pose();

    for ((clip, rig_clip), first) in clips.iter_mut().zip(rig_clips).zip(&motion.first_columns) {
        let place = clip.channels.iter().position(|channel| channel.target == Target::Weights(node));
        let frames = 0..rig_clip.frame_count();
        let weights = |frame: usize| {
            first.map_or(vec![0.0; reach.len()], |first| all_weights.col_as_slice(first + frame).to_vec())
        };
        // Keys may use most of what the fit has left in each frame.
        let allowance = frames
            .clone()
            .map(|frame| first.map_or(0.0, |first| (0.9 - f64::from(fit.errors[first + frame])).max(0.01)));
        let allowance: Vec<_> = allowance.collect();
        let start = weights(0);
        let drift = |frame| {
            weights(frame)
                .iter()
                .zip(&start)
                .zip(reach)
                .map(|((now, start), reach)| (now - start).abs() * reach)
                .sum::<f64>()
        };

        let mut channel = if frames.clone().all(|frame| drift(frame) <= allowance[frame]) {
            // The keys that were there stay exactly as they are.
            place.map_or_else(
                || held_channel(Target::Weights(node), &[&rest[..], &start].concat()),
                |place| clip.channels[place].widened(&start),
            )
        } else {
            let mut own_weights_at = |time| {
                if !rest.is_empty() {
                    context.rig.evaluate(rig_clip, time, &mut pose)?;
                }
                Ok(pose.weights(node).to_vec())
            };
            let times: Vec<_> = frames.map(|frame| rig_clip.frame_time(frame)).collect();
            let samples =
                times.iter().enumerate().map(|(frame, &time)| Ok([own_weights_at(time)?, weights(frame)].concat()));
            let samples = samples.collect::<Result<Vec<_>, Fault>>()?.concat();
            weights_channel(node, samples, all_reach.clone(), &Samples::unprobed(times), &allowance, |time| {
                let fitted = fit.factoring.weights(motion.coordinates_at(rig_clip, time)?.as_ref());
                Ok([&own_weights_at(time)?, fitted.col_as_slice(0)].concat())
            })?
        };
        match place {
            Some(place) => {
                channel.source = clip.channels[place].source;
                clip.channels[place] = channel;
            }
            None => clip.channels.push(channel),
        }
    }
    Ok(())
}
