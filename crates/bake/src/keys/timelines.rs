//! Lets linear channels with nearly the same key times have the very same, which a file then stores once.

use std::cmp::Reverse;
use std::sync::Arc;

use rigbake_scene::{Channel, Clip};

/// What a list of times costs in the JSON, beyond its numbers.
const LIST_BYTES: usize = 112;
/// How many lists each channel is compared with, so that time stays linear in the channels.
const MOST_COMPARED: usize = 64;

/// Channels that will have the same times.
struct Timeline {
    times: Vec<f32>,
    places: Vec<usize>,
    /// The numbers that one more key would add: its time, and a value for each channel.
    key_size: usize,
}

/// Adds keys along the segments of the channels at `places`, which moves them by rounding only.
pub(super) fn share(clip: &mut Clip, mut places: Vec<usize>) {
    places.sort_by_key(|&place| Reverse(clip.channels[place].times.len()));
    let mut timelines: Vec<Timeline> = Vec::new();
    for place in places {
        let (own, width) = (&clip.channels[place].times, clip.channels[place].width());
        let candidates =
            timelines.iter_mut().rev().take(MOST_COMPARED).filter(|timeline| timeline.times.last() == own.last());
        let costs = candidates.map(|timeline| {
            let new = own
                .iter()
                .filter(|time| timeline.times.binary_search_by(|known| known.total_cmp(time)).is_err())
                .count();
            (new * timeline.key_size + (timeline.times.len() + new - own.len()) * width, timeline)
        });
        // Sharing saves the times too, but keys also cost an engine memory, so only the JSON counts.
        let worthwhile = LIST_BYTES / size_of::<f32>();
        match costs.min_by_key(|(cost, _)| *cost).filter(|(cost, _)| *cost <= worthwhile) {
            Some((_, timeline)) => {
                timeline.times.extend(own.iter());
                timeline.times.sort_by(f32::total_cmp);
                timeline.times.dedup();
                timeline.places.push(place);
                timeline.key_size += width;
            }
            None => timelines.push(Timeline { times: own.to_vec(), places: vec![place], key_size: 1 + width }),
        }
    }
    for Timeline { times, places, .. } in timelines {
        let times = times.into();
        places.into_iter().for_each(|place| clip.channels[place] = resampled(&clip.channels[place], &times));
    }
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
