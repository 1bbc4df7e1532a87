//! Channels that the bake adds for its own morph targets and joints. In each, `values` holds the value at every one of
//! the `samples`, and `budget` how far the keys may be from it, with the samples' margins already taken off.
//! `value_at` gives the value at any other time, and is asked only when the samples are not resolved.

use rigbake_rig::Fault;
use rigbake_scene::{Channel, Target};

use super::QUICK_BEAM_WIDTH;
use super::key_grid::Packing;
use super::key_plan::KeyPlan;
use super::reduce::{FitOptions, to_channel};
use super::smallest::Choice;
use super::tolerance_band::ToleranceBand;
use super::track::Track;
use crate::context::Context;
use crate::sampling::Samples;

/// `reach` says how far each weight moves a vertex.
pub(crate) fn weights_channel(
    context: &Context,
    node: usize,
    values: Vec<f64>,
    reach: Vec<f64>,
    samples: &Samples,
    budget: &[f64],
    value_at: impl FnMut(f64) -> Result<Vec<f64>, Fault>,
) -> Result<Channel, Fault> {
    reduce(context, &Track::of_weights(node, values, reach), samples, budget, value_at)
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
    reduce(context, &Track::of_transform(target, values, context.lerps_rotations), samples, budget, value_at)
}

fn reduce(
    context: &Context,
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
    let options = FitOptions { beam_width: QUICK_BEAM_WIDTH, cubic: false };
    // Nothing measures what an engine makes of the length of an added joint's rotation, so those stay floats.
    Ok(match Packing::of(context).filter(|_| !track.is_rotation()) {
        Some(packing) => Choice::reduced(packing, &band, &plan, options).channel,
        None => to_channel(&band, &plan, options),
    })
}
