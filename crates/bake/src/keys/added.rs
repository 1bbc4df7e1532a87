//! Channels that the bake adds for its own morph targets and joints. In each, `values` holds the value at every one of
//! the `samples`, and `allowance` how far the keys may be from it, with the samples' margins already taken off.
//! `value_at` gives the value at any other time, and is asked only when the samples are not resolved.

use rigbake_rig::Fault;
use rigbake_scene::{Channel, Target};

use super::QUICK_BREADTH;
use super::between::Plan;
use super::linear::Corridor;
use super::reduce::{Means, to_channel};
use super::track::Track;
use crate::context::Context;
use crate::sampling::Samples;

/// `reach` says how far each weight moves a vertex.
pub(crate) fn weights_channel(
    node: usize,
    values: Vec<f64>,
    reach: Vec<f64>,
    samples: &Samples,
    allowance: &[f64],
    value_at: impl FnMut(f64) -> Result<Vec<f64>, Fault>,
) -> Result<Channel, Fault> {
    reduce(&Track::of_weights(node, values, reach), samples, allowance, value_at)
}

/// For a translation or a rotation.
pub(crate) fn transform_channel(
    context: &Context,
    target: Target,
    values: Vec<f64>,
    samples: &Samples,
    allowance: &[f64],
    value_at: impl FnMut(f64) -> Result<Vec<f64>, Fault>,
) -> Result<Channel, Fault> {
    reduce(&Track::of_transform(target, values, context.lerps_rotations), samples, allowance, value_at)
}

fn reduce(
    track: &Track,
    samples: &Samples,
    allowance: &[f64],
    value_at: impl FnMut(f64) -> Result<Vec<f64>, Fault>,
) -> Result<Channel, Fault> {
    let plan = if samples.is_resolved {
        Plan::of_resolved(track, samples, allowance)
    } else {
        Plan::probe(track, &samples.times, allowance, true, value_at)?
    };
    let corridor = Corridor { track, times: &samples.times, allowance, bulge: &[] };
    Ok(to_channel(&corridor, &plan, Means { breadth: QUICK_BREADTH, cubic: false }))
}
