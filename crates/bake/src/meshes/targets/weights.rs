//! The weights of fitted targets as channels, joined to those of the targets that the mesh already had.

use rigbake_rig::{Fault, RigClip};
use rigbake_scene::{Clip, Target};

use super::layout::own_reach;
use super::motion::MeshMotion;
use super::search::Fit;
use crate::channels::held_channel;
use crate::context::Context;
use crate::keys::weights_channel;

/// The keys may use what the targets leave of the error budget at each sample, up to this fraction of the whole.
const KEYS_UP_TO: f64 = 0.9;
/// Where the targets leave nothing, the keys still get this much, or every sample would be a key.
const LEAST_KEY_BUDGET: f64 = 0.01;

/// `reach` is how far each new target moves a point or a normal, in the units of the fit.
pub(super) fn add_channels(
    context: &Context,
    node: usize,
    (motion, fit, reach): (&MeshMotion, &Fit, &[f64]),
    rig_clips: &[&RigClip],
    clips: &mut [Clip],
) -> Result<(), Fault> {
    let all_weights = fit.factorization.weights(motion.columns.as_ref());
    let rest: Vec<f64> = context.rig.scene().rest_weights(node).iter().copied().map(f64::from).collect();
    let all_reach = [&own_reach(context, node), reach].concat();
    let mut pose = context.rig.pose();

    for (((clip, rig_clip), first), samples) in
        clips.iter_mut().zip(rig_clips).zip(&motion.first_columns).zip(&motion.samples)
    {
        let index = clip.channels.iter().position(|channel| channel.target == Target::Weights(node));
        let all = 0..samples.times.len();
        let weights = |sample: usize| {
            first.map_or(vec![0.0; reach.len()], |first| all_weights.col_as_slice(first + sample).to_vec())
        };
        let left =
            |first: usize, sample: usize| KEYS_UP_TO - f64::from(fit.errors[first + sample]) - samples.margins[sample];
        let budget: Vec<_> =
            all.clone().map(|sample| first.map_or(0.0, |first| left(first, sample).max(LEAST_KEY_BUDGET))).collect();
        let start = weights(0);
        let drift = |sample| {
            weights(sample)
                .iter()
                .zip(&start)
                .zip(reach)
                .map(|((now, start), reach)| (now - start).abs() * reach)
                .sum::<f64>()
        };

        let mut channel = if all.clone().all(|sample| drift(sample) <= budget[sample]) {
            // The keys that were there stay exactly as they are.
            index.map_or_else(
                || held_channel(Target::Weights(node), &[&rest[..], &start].concat()),
                |index| clip.channels[index].widened(&start),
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
            weights_channel(context, node, values, all_reach.clone(), samples, &budget, |time| {
                let fitted = fit.factorization.weights(motion.coordinates_at(rig_clip, time)?.as_ref());
                Ok([&own_weights_at(time)?, fitted.col_as_slice(0)].concat())
            })?
        };
        match index {
            Some(index) => {
                channel.source = clip.channels[index].source;
                clip.channels[index] = channel;
            }
            None => clip.channels.push(channel),
        }
    }
    Ok(())
}
