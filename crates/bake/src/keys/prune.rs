//! Greedy key removal, for `optimize`: the cheapest key goes first, and each removal is kept only if the clip still
//! plays within the tolerance.

use std::collections::{BTreeMap, HashSet};
use std::ops::Range;

use rigbake_rig::Fault;
use rigbake_scene::{Channel, Clip, Interpolation, Target};

use super::channel_fit::ChannelFit;
use super::key_grid::Grid;
use super::playback::{Playback, offenders_only};
use crate::channels::key_time;

const PASSES: usize = 4;
/// All trials together measure each sample this often at most, on average, so that time grows as a playback's does.
const MOST_PLAYBACKS: usize = 32;
/// A cut is tried up to this cost. It is above 1 since levers are worst cases, and errors can cancel.
const HIGHEST_COST: f64 = 1.5;

/// A run of segments of a linear channel, and the same with one key less.
struct Cut {
    index: usize,
    segments: Range<usize>,
    shorter: Channel,
    samples: Range<usize>,
    /// Its greatest error, as a fraction of what the track could have if all others were exact.
    cost: f64,
    worst_sample: usize,
}

pub(super) fn prune(
    playback: &mut Playback,
    fits: &[ChannelFit],
    clip: &mut Clip,
    tolerance: f64,
) -> Result<(), Fault> {
    let times = playback.sampled.times();
    let (mut stats, mut effort) = (offenders_only(tolerance), MOST_PLAYBACKS * times.len());
    let mut tried = HashSet::new();
    let mut open: Vec<_> = fits.iter().filter(|fit| can_be_cut(fit, &clip.channels[fit.index])).collect();
    for _ in 0..PASSES {
        let mut cuts: Vec<_> = open.iter().flat_map(|fit| cuts(fit, &clip.channels[fit.index], times)).collect();
        cuts.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        let mut taken = HashSet::new();
        let mut made: BTreeMap<usize, Vec<Cut>> = BTreeMap::new();
        'cuts: for cut in cuts {
            let name = (cut.index, cut.samples.clone(), cut.segments.len());
            if cut.samples.len() > effort
                || cut.segments.clone().any(|segment| taken.contains(&(cut.index, segment)))
                || !tried.insert(name)
            {
                continue;
            }
            let others = cut.samples.clone().filter(|&sample| sample != cut.worst_sample);
            for sample in [cut.worst_sample].into_iter().chain(others) {
                effort -= 1;
                playback.measure(sample, std::slice::from_ref(&cut.shorter), &mut stats)?;
                if !stats.offenders.is_empty() {
                    continue 'cuts;
                }
            }
            playback.play(&cut.shorter, cut.samples.clone(), true);
            taken.extend(cut.segments.clone().map(|segment| (cut.index, segment)));
            made.entry(cut.index).or_default().push(cut);
        }
        open.retain(|fit| made.contains_key(&fit.index));
        made.into_iter().for_each(|(index, cuts)| apply(&mut clip.channels[index], cuts));
    }
    Ok(())
}

pub(super) fn can_be_cut(fit: &ChannelFit, channel: &Channel) -> bool {
    matches!(channel.target, Target::Translation(_) | Target::Rotation(_) | Target::Scale(_))
        && channel.interpolation == Interpolation::Linear
        && fit.plan.extra_keys.is_empty()
        && !fit.plan.is_stepped
        && !fit.shares_times
}

/// The ways to leave out one key, or to put one instead of two, that might hold.
fn cuts(fit: &ChannelFit, channel: &Channel, times: &[f64]) -> Vec<Cut> {
    let starts: Vec<_> = channel.times.iter().map(|&key| times.partition_point(|&time| (time as f32) < key)).collect();
    let mut cuts = Vec::new();
    for from in 0..starts.len().saturating_sub(2) {
        let cut = |to: usize, middle| Cut::new(fit, channel, times, from..to, starts[from]..starts[to], middle);
        cuts.extend(cut(from + 2, None));
        if from + 3 < starts.len() {
            let (early, late) = (starts[from + 1], starts[from + 2]);
            let mut middles: Vec<_> = (1..4).map(|quarter| early + (late - early) * quarter / 4).collect();
            middles.dedup();
            let merged =
                middles.into_iter().filter(|&middle| middle > early).filter_map(|middle| cut(from + 3, Some(middle)));
            cuts.extend(merged.min_by(|a, b| a.cost.total_cmp(&b.cost)));
        }
    }
    cuts
}

impl Cut {
    fn new(
        fit: &ChannelFit,
        channel: &Channel,
        times: &[f64],
        segments: Range<usize>,
        samples: Range<usize>,
        middle: Option<usize>,
    ) -> Option<Self> {
        let (track, width) = (fit.track, fit.track.width());
        let key = |key: usize| (channel.times[key], channel.values[key * width..][..width].to_vec());
        let mut keys = vec![key(segments.start), key(segments.end)];
        if let Some(middle) = middle {
            let side = track.side(track.sample(middle), &widen(&keys[0].1));
            let value = track.sample(middle).iter().map(|lane| (side * lane) as f32 + 0.0);
            let value: Vec<_> = value.collect();
            keys.insert(1, (key_time(times[middle]), fit.grid().map(|grid| grid.round(&value)).unwrap_or(value)));
        }
        if !keys.windows(2).all(|pair| pair[0].0 < pair[1].0 && can_follow(fit, &pair[0].1, &pair[1].1)) {
            return None;
        }
        let shorter = Channel {
            times: keys.iter().map(|key| key.0).collect(),
            values: keys.into_iter().flat_map(|key| key.1).collect(),
            ..channel.clone()
        };
        let (mut cost, mut worst_sample) = (0.0, samples.clone().next()?);
        for sample in samples.clone() {
            let fraction = track.distance_to(&shorter, sample, times[sample]) / fit.budget.undivided[sample];
            if fraction > HIGHEST_COST {
                return None;
            } else if fraction > cost {
                (cost, worst_sample) = (fraction, sample);
            }
        }
        Some(Self { index: fit.index, segments, shorter, samples, cost, worst_sample })
    }
}

fn widen(value: &[f32]) -> Vec<f64> {
    value.iter().copied().map(f64::from).collect()
}

fn can_follow(fit: &ChannelFit, from: &[f32], to: &[f32]) -> bool {
    let (track, from, to) = (fit.track, widen(from), widen(to));
    let has_any_sign = matches!(fit.grid(), Some(Grid::Quaternion(_)));
    (has_any_sign || track.side(&from, &to) > 0.0) && track.is_within_quarter_turn(&from, &to)
}

fn apply(channel: &mut Channel, mut cuts: Vec<Cut>) {
    cuts.sort_by_key(|cut| cut.segments.start);
    let (mut times, mut values, mut next, width) = (Vec::new(), Vec::new(), 0, channel.width());
    for Cut { segments, shorter, .. } in cuts {
        let kept = shorter.times.len() - 1;
        times.extend(channel.times[next..segments.start].iter().chain(&shorter.times[..kept]));
        values
            .extend(channel.values[next * width..segments.start * width].iter().chain(&shorter.values[..kept * width]));
        next = segments.end;
    }
    times.extend_from_slice(&channel.times[next..]);
    values.extend_from_slice(&channel.values[next * width..]);
    (channel.times, channel.values) = (times.into(), values.into());
}
