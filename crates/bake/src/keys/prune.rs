//! Spends the slack that a fit has left: takes out keys, the cheapest first, wherever playing shows that it can.

use std::collections::{BTreeMap, HashSet};
use std::ops::Range;

use rigbake_rig::Fault;
use rigbake_scene::{Channel, Clip, Interpolation, Target};

use super::fitting::Fitting;
use super::playback::{Playback, culprits_only};
use super::track::Track;
use crate::padding::key_time;

const PASSES: usize = 4;
/// All trials together measure each sample this often at most, on average, so that time grows as a playback's does.
const MOST_PLAYBACKS: usize = 32;
/// A cut is tried up to this cost. It is above 1 since levers are worst cases, and errors can cancel.
const HIGHEST_COST: f64 = 1.5;

/// A run of segments of a linear channel, and the same with one key less.
struct Cut {
    place: usize,
    segments: Range<usize>,
    shorter: Channel,
    samples: Range<usize>,
    /// Its greatest error, as a share of what the track could have if all others were exact.
    cost: f64,
    worst_sample: usize,
}

pub(super) fn prune(
    playback: &mut Playback,
    fittings: &[Fitting],
    clip: &mut Clip,
    tolerance: f64,
) -> Result<(), Fault> {
    let times = playback.take.times();
    let (mut reading, mut effort) = (culprits_only(tolerance), MOST_PLAYBACKS * times.len());
    let mut tried = HashSet::new();
    let mut open: Vec<_> =
        fittings.iter().filter(|fitting| can_be_cut(fitting, &clip.channels[fitting.place])).collect();
    for _ in 0..PASSES {
        let mut cuts: Vec<_> =
            open.iter().flat_map(|fitting| cuts(fitting, &clip.channels[fitting.place], times)).collect();
        cuts.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        let mut taken = HashSet::new();
        let mut made: BTreeMap<usize, Vec<Cut>> = BTreeMap::new();
        'cuts: for cut in cuts {
            let name = (cut.place, cut.samples.clone(), cut.segments.len());
            if cut.samples.len() > effort
                || cut.segments.clone().any(|segment| taken.contains(&(cut.place, segment)))
                || !tried.insert(name)
            {
                continue;
            }
            let others = cut.samples.clone().filter(|&sample| sample != cut.worst_sample);
            for sample in [cut.worst_sample].into_iter().chain(others) {
                effort -= 1;
                playback.measure(sample, std::slice::from_ref(&cut.shorter), &mut reading)?;
                if !reading.culprits.is_empty() {
                    continue 'cuts;
                }
            }
            playback.play(&cut.shorter, cut.samples.clone(), true);
            taken.extend(cut.segments.clone().map(|segment| (cut.place, segment)));
            made.entry(cut.place).or_default().push(cut);
        }
        open.retain(|fitting| made.contains_key(&fitting.place));
        made.into_iter().for_each(|(place, cuts)| apply(&mut clip.channels[place], cuts));
    }
    Ok(())
}

pub(super) fn can_be_cut(fitting: &Fitting, channel: &Channel) -> bool {
    matches!(channel.target, Target::Translation(_) | Target::Rotation(_) | Target::Scale(_))
        && channel.interpolation == Interpolation::Linear
        && fitting.plan.extra_keys.is_empty()
        && !fitting.plan.is_stepped
}

/// The ways to leave out one key, or to put one in the place of two, that might hold.
fn cuts(fitting: &Fitting, channel: &Channel, times: &[f64]) -> Vec<Cut> {
    let starts: Vec<_> = channel.times.iter().map(|&key| times.partition_point(|&time| (time as f32) < key)).collect();
    let mut cuts = Vec::new();
    for from in 0..starts.len().saturating_sub(2) {
        let cut = |to: usize, middle| Cut::new(fitting, channel, times, from..to, starts[from]..starts[to], middle);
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
        fitting: &Fitting,
        channel: &Channel,
        times: &[f64],
        segments: Range<usize>,
        samples: Range<usize>,
        middle: Option<usize>,
    ) -> Option<Self> {
        let (track, width) = (fitting.track, fitting.track.width());
        let key = |key: usize| (channel.times[key], channel.values[key * width..][..width].to_vec());
        let mut keys = vec![key(segments.start), key(segments.end)];
        if let Some(middle) = middle {
            let side = track.side(track.sample(middle), &widen(&keys[0].1));
            let value = track.sample(middle).iter().map(|lane| (side * lane) as f32 + 0.0);
            keys.insert(1, (key_time(times[middle]), value.collect()));
        }
        if !keys.windows(2).all(|pair| pair[0].0 < pair[1].0 && can_follow(track, &pair[0].1, &pair[1].1)) {
            return None;
        }
        let shorter = Channel {
            times: keys.iter().map(|key| key.0).collect(),
            values: keys.into_iter().flat_map(|key| key.1).collect(),
            ..channel.clone()
        };
        let (mut cost, mut worst_sample) = (0.0, samples.clone().next()?);
        for sample in samples.clone() {
            let share = track.distance_to(&shorter, sample, times[sample]) / fitting.allowance.alone[sample];
            if share > HIGHEST_COST {
                return None;
            } else if share > cost {
                (cost, worst_sample) = (share, sample);
            }
        }
        Some(Self { place: fitting.place, segments, shorter, samples, cost, worst_sample })
    }
}

fn widen(value: &[f32]) -> Vec<f64> {
    value.iter().copied().map(f64::from).collect()
}

fn can_follow(track: &Track, from: &[f32], to: &[f32]) -> bool {
    let (from, to) = (widen(from), widen(to));
    track.side(&from, &to) > 0.0 && track.is_narrow(&from, &to)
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
