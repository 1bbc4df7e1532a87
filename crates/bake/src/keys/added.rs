//! Channels that the bake adds for its own morph targets and joints. In each, `values` holds the value at every one of
//! the `samples`, and `budget` how far the keys may be from it, with the samples' margins already taken off.
//! `value_at` gives the value at any other time, and is asked only when the samples are not resolved.

use rigbake_rig::Fault;
use rigbake_scene::{Channel, Target};

use super::QUICK_BEAM_WIDTH;
use super::key_plan::KeyPlan;
use super::reduce::{FitOptions, to_channel};
use super::tolerance_band::ToleranceBand;
use super::track::Track;
use crate::context::Context;
use crate::sampling::Samples;

/// `reach` says how far each weight moves a vertex.
pub(crate) fn weights_channel(
    node: usize,
    values: Vec<f64>,
    reach: Vec<f64>,
    samples: &Samples,
    budget: &[f64],
    value_at: impl FnMut(f64) -> Result<Vec<f64>, Fault>,
) -> Result<Channel, Fault> {
    reduce(&Track::of_weights(node, values, reach), samples, budget, value_at)
}

/// For a translation or a rotation.
pub(crate) fn transform_channel(
    context: &Context,
    target: Target,
    values: Vec<f64>,
    samples: &Samples,
    budget: &[f64],
    value_at: impl FnMut(f64) -> Result<Vec<f64>, Fault>,
) -> Result<Channel, Fault> {
    reduce(&Track::of_transform(target, values, context.lerps_rotations), samples, budget, value_at)
}

fn reduce(
    track: &Track,
    samples: &Samples,
    budget: &[f64],
    value_at: impl FnMut(f64) -> Result<Vec<f64>, Fault>,
) -> Result<Channel, Fault> {
    let plan = if samples.is_resolved {
        KeyPlan::of_resolved(track, samples, budget)
    } else {
        KeyPlan::probe(track, &samples.times, budget, true, value_at)?
    };
    let band = ToleranceBand { track, times: &samples.times, budget, bulge: &[] };
    Ok(to_channel(&band, &plan, FitOptions { beam_width: QUICK_BEAM_WIDTH, cubic: false }))
}
