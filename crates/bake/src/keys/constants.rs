//! For `optimize`: snaps a track that barely moves to its rest value, or to a constant of another clip. Equal
//! channels are stored once, and those at rest in every clip are dropped.

use std::collections::HashMap;

use rigbake_scene::{Channel, Interpolation, Scene, Target};

use super::Track;
use super::error_budget::ErrorBudget;
use crate::channels::held_channel;

/// The most of the tolerance that one track may spend on this.
const MOST_BUDGET: f64 = 0.1;

/// For each target, the values that the input's clips hold it at, in their order.
pub(crate) struct Constants(HashMap<Target, Vec<Vec<f64>>>);

impl Constants {
    pub(crate) fn of(scene: &Scene) -> Self {
        let mut constants: HashMap<_, Vec<_>> = HashMap::new();
        let channels = scene.clips.iter().flat_map(|clip| &clip.channels);
        for channel in channels.filter(|channel| channel.target.node().is_some() && is_still(channel)) {
            let mut value = vec![0.0; channel.width()];
            channel.sample(0.0, &mut value);
            let values = constants.entry(channel.target.clone()).or_default();
            if !values.contains(&value) {
                values.push(value);
            }
        }
        Self(constants)
    }

    /// The first of the rest value, the input's constants and its own value that a track stays very near.
    pub(super) fn channel(&self, track: &Track, budget: &ErrorBudget) -> Option<Channel> {
        track.target.node()?;
        // Without the sign and the noise that differ between two routes to one value.
        let side = track.side(track.sample(0), &[0.0, 0.0, 0.0, 1.0]);
        let own: Vec<_> =
            track.sample(0).iter().map(|lane| if lane.abs() < 1e-12 { 0.0 } else { side * lane }).collect();
        let known = self.0.get(&track.target).into_iter().flatten();
        let mut values = [&track.rest].into_iter().chain(known).chain([&own]).filter(|value| value.len() == own.len());
        let near = values.find(|value| {
            let rooms =
                budget.allotted.iter().zip(&budget.undivided).map(|(shared, alone)| shared.min(MOST_BUDGET * alone));
            rooms.enumerate().all(|(sample, room)| track.distance(track.sample(sample), value) <= room)
        });
        near.map(|value| held_channel(track.target.clone(), value))
    }
}

/// A loose test, which only keeps the lists short.
fn is_still(channel: &Channel) -> bool {
    let (width, is_cubic) = (channel.width().max(1), channel.interpolation == Interpolation::CubicSpline);
    let mut keys = channel.values.chunks(width).skip(usize::from(is_cubic)).step_by(if is_cubic { 3 } else { 1 });
    let Some(first) = keys.next() else { return false };
    keys.all(|key| key.iter().zip(first).all(|(lane, first)| (lane - first).abs() <= 1e-3 * first.abs().max(1.0)))
}
