//! Channels that the bake adds for its own morph targets and joints. In each, `samples` holds every frame's value, and
//! `value_at` gives it between frames.

use rigbake_rig::Fault;
use rigbake_scene::{Channel, Target};

use super::reduce::{Means, to_channel};
use super::track::Track;
use super::{QUICK_BREADTH, between};

/// `reach` says how far each weight moves a vertex.
pub(crate) fn weights_channel(
    node: usize,
    samples: Vec<f64>,
    reach: Vec<f64>,
    times: &[f64],
    allowance: &[f64],
    value_at: impl FnMut(f64) -> Result<Vec<f64>, Fault>,
) -> Result<Channel, Fault> {
    reduce(&Track::of_weights(node, samples, reach), times, allowance, value_at)
}

/// For a translation or a rotation.
pub(crate) fn transform_channel(
    target: Target,
    samples: Vec<f64>,
    times: &[f64],
    allowance: &[f64],
    value_at: impl FnMut(f64) -> Result<Vec<f64>, Fault>,
) -> Result<Channel, Fault> {
    reduce(&Track::of_transform(target, samples), times, allowance, value_at)
}

fn reduce(
    track: &Track,
    times: &[f64],
    allowance: &[f64],
    value_at: impl FnMut(f64) -> Result<Vec<f64>, Fault>,
) -> Result<Channel, Fault> {
    let plan = between::Plan::probe(track, times, allowance, true, value_at)?;
    Ok(to_channel(track, times, allowance, &plan, Means { breadth: QUICK_BREADTH, cubic: false }))
}
