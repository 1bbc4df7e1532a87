//! Gives LINEAR channels with nearly the same key times the very same times, which a file then stores once.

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
    indices: Vec<usize>,
    /// The numbers that one more key would add: its time, and a value for each channel.
    key_size: usize,
}

/// Adds keys along the segments of the channels at `indices`, which moves them by rounding only.
pub(super) fn merge_times(clip: &mut Clip, mut indices: Vec<usize>) {
    indices.sort_by_key(|&index| Reverse(clip.channels[index].times.len()));
    let mut timelines: Vec<Timeline> = Vec::new();
    for index in indices {
        let (own, width) = (&clip.channels[index].times, clip.channels[index].width());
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
                timeline.indices.push(index);
                timeline.key_size += width;
            }
            None => timelines.push(Timeline { times: own.to_vec(), indices: vec![index], key_size: 1 + width }),
        }
    }
    for Timeline { times, indices, .. } in timelines {
        let times = times.into();
        indices.into_iter().for_each(|index| clip.channels[index] = resampled(&clip.channels[index], &times));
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
