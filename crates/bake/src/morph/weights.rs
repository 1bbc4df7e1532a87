//! The weights of fitted targets as channels, joined to those of the targets that the mesh already had.

use rigbake_rig::{Fault, RigClip};
use rigbake_scene::{Clip, Target};

use super::motion::{Motion, own_reach};
use super::search::Fit;
use crate::context::Context;
use crate::keys::weights_channel;
use crate::padding::held_channel;

/// `reach` is how far each new target moves a point or a normal, in the units of the fit.
pub(super) fn add_channels(
    context: &Context,
    node: usize,
    (motion, fit, reach): (&Motion, &Fit, &[f64]),
    rig_clips: &[&RigClip],
    clips: &mut [Clip],
) -> Result<(), Fault> {
    let all_weights = fit.factoring.weights(motion.columns.as_ref());
    let rest: Vec<f64> = context.rig.scene().rest_weights(node).iter().copied().map(f64::from).collect();
    let all_reach = [&own_reach(context, node), reach].concat();
    let mut pose = context.rig.pose();

    for (((clip, rig_clip), first), samples) in
        clips.iter_mut().zip(rig_clips).zip(&motion.first_columns).zip(&motion.samples)
    {
        let place = clip.channels.iter().position(|channel| channel.target == Target::Weights(node));
        let all = 0..samples.times.len();
        let weights = |sample: usize| {
            first.map_or(vec![0.0; reach.len()], |first| all_weights.col_as_slice(first + sample).to_vec())
        };
        // Keys may use most of what the fit has left at each sample.
        let left = |first: usize, sample: usize| 0.9 - f64::from(fit.errors[first + sample]) - samples.margins[sample];
        let allowance: Vec<_> =
            all.clone().map(|sample| first.map_or(0.0, |first| left(first, sample).max(0.01))).collect();
        let start = weights(0);
        let drift = |sample| {
            weights(sample)
                .iter()
                .zip(&start)
                .zip(reach)
                .map(|((now, start), reach)| (now - start).abs() * reach)
                .sum::<f64>()
        };

        let mut channel = if all.clone().all(|sample| drift(sample) <= allowance[sample]) {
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
            let values = all.map(|sample| Ok([own_weights_at(samples.times[sample])?, weights(sample)].concat()));
            let values = values.collect::<Result<Vec<_>, Fault>>()?.concat();
            weights_channel(node, values, all_reach.clone(), samples, &allowance, |time| {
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
