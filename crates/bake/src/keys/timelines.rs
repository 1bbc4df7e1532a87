//! Lets linear channels with nearly the same key times have the very same, which a file then stores once.

use std::cmp::Reverse;
use std::sync::Arc;

use rigbake_scene::{Channel, Clip};

/// A list of times costs more than this many keys, with its entry in the JSON. More would trade memory for file size.
const MOST_ADDED_KEYS: usize = 3;
/// How many lists each channel is compared with, so that time stays linear in the channels.
const MOST_COMPARED: usize = 64;

/// Adds keys along the segments of the channels at `places`, which moves them by rounding only.
pub(super) fn share(clip: &mut Clip, mut places: Vec<usize>) {
    places.sort_by_key(|&place| Reverse(clip.channels[place].times.len()));
    let mut timelines: Vec<Arc<[f32]>> = Vec::new();
    for place in places {
        let channel = &mut clip.channels[place];
        let shortest_first = timelines.iter().rev().take(MOST_COMPARED);
        let mut near = shortest_first.take_while(|times| times.len() <= channel.times.len() + MOST_ADDED_KEYS);
        match near.find(|times| covers(times, &channel.times)) {
            Some(times) => *channel = resampled(channel, times),
            None => timelines.push(channel.times.clone()),
        }
    }
}

fn covers(all: &[f32], some: &[f32]) -> bool {
    let mut rest = all.iter();
    all.last() == some.last() && some.iter().all(|time| rest.any(|other| other == time))
}

fn resampled(channel: &Channel, times: &Arc<[f32]>) -> Channel {
    let (mut values, mut value) = (Vec::new(), vec![0.0; channel.width()]);
    for &time in times.iter() {
        if let Ok(key) = channel.times.binary_search_by(|key| key.total_cmp(&time)) {
            values.extend_from_slice(&channel.values[key * value.len()..][..value.len()]);
        } else {
            channel.sample(time.into(), &mut value);
            values.extend(value.iter().map(|&lane| lane as f32 + 0.0));
        }
    }
    Channel { times: times.clone(), values: values.into(), ..channel.clone() }
}
