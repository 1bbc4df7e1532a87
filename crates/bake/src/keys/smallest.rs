//! For `quantize`: chooses among ways to key a track by their bytes once rounded.
//!
//! A rounded key is so small that its time, and the JSON of a list of times, cost about as much. So more keys at times
//! that other channels have too often beat fewer keys at times of its own.

use std::sync::Arc;

use rigbake_scene::{Channel, Clip, Interpolation};

use super::key_grid::{Packing, Rounding};
use super::key_plan::KeyPlan;
use super::reduce::{self, FitOptions};
use super::sampled_clip::SampledClip;
use super::tolerance_band::ToleranceBand;

/// The part of its budget that fitting a channel's own keys may use. The rest is for rounding.
const BEFORE_ROUNDING: f64 = 0.8;
/// The shared lists have a key every so many frames.
const FRAME_STRIDES: [usize; 5] = [8, 4, 3, 2, 1];
/// About one in this many moving tracks ends up on any one shared list.
const TRACKS_FOR_EACH_SHARER: usize = 3;

/// An imported list counts as shared from this many channels.
const LEAST_SHARERS: usize = 4;
/// A track that varies by less than this is taken to need no times.
const STILL: f64 = 1e-4;

/// The lists of key times that the channels of one clip may share.
pub(super) struct Timelines {
    /// The samples of each, from few to many.
    lists: Vec<Vec<usize>>,
    /// Among how many channels the cost of one is spread.
    sharers: f64,
    /// The lists that several imported channels have.
    imported: Vec<Arc<[f32]>>,
}

impl Timelines {
    pub(super) fn of(sampled: &SampledClip, imported: &Clip) -> Self {
        let mut times: Vec<_> = imported.channels.iter().map(|channel| &channel.times).collect();
        times.sort_by(|a, b| a.iter().map(|time| time.to_bits()).cmp(b.iter().map(|time| time.to_bits())));
        let common = times.chunk_by(|a, b| a == b).filter(|users| users.len() >= LEAST_SHARERS);
        let imported = common.map(|users| users[0].clone()).collect();
        let moving_tracks = sampled.tracks.iter().filter(|track| track.range() > STILL).count();
        let (last, frames) = (sampled.times().len() - 1, || sampled.frames.iter().enumerate());
        let lists = FRAME_STRIDES.map(|stride| {
            let keys =
                frames().filter(|&(sample, &(frame, is_frame))| sample == last || is_frame && frame % stride == 0);
            keys.map(|(sample, _)| sample).collect::<Vec<_>>()
        });
        let mut lists = Vec::from(lists);
        lists.dedup();
        Self { lists, imported, sharers: (moving_tracks / TRACKS_FOR_EACH_SHARER).max(1) as f64 }
    }
}

/// One way to key a track.
pub(super) struct Choice {
    pub(super) channel: Channel,
    /// `None` is floats.
    pub(super) rounding: Option<Rounding>,
    /// Whether other channels have its times, which must then stay as they are.
    pub(super) shares_times: bool,
}

impl Choice {
    pub(super) fn floats(channel: Channel) -> Self {
        Self { channel, rounding: None, shares_times: false }
    }

    /// The channel, rounded if the band has room for that.
    pub(super) fn rounded(packing: Packing, band: &ToleranceBand, channel: Channel, shares_times: bool) -> Self {
        match packing.round(band, &channel) {
            Some((rounded, grid)) => {
                Self { channel: rounded, rounding: Some(Rounding { grid, exact: channel.values }), shares_times }
            }
            None => Self { channel, rounding: None, shares_times },
        }
    }

    /// As few keys as leave room to round them.
    pub(super) fn reduced(packing: Packing, band: &ToleranceBand, plan: &KeyPlan, options: FitOptions) -> Self {
        let fraction = if packing.covers(&band.track.target) { BEFORE_ROUNDING } else { 1.0 };
        let budget: Vec<_> = band.budget.iter().map(|budget| fraction * budget).collect();
        let channel = reduce::to_channel(&ToleranceBand { budget: &budget, ..*band }, plan, options);
        Self::rounded(packing, band, channel, false)
    }
}

/// The smallest of its own keys, keys at shared times, and the `original` keys if those play it exactly.
pub(super) fn choose(
    (packing, timelines): (Packing, &Timelines),
    band: &ToleranceBand,
    (plan, options): (&KeyPlan, FitOptions),
    original: Option<&Channel>,
) -> Choice {
    let bytes = |choice: &Choice| {
        let sharers = if choice.shares_times { timelines.sharers } else { 1.0 };
        packing.value_bytes(&choice.channel, choice.rounding.as_ref().map(|it| it.grid))
            + packing.time_bytes(choice.channel.times.len()) / sharers
    };
    let mut choices = vec![Choice::reduced(packing, band, plan, FitOptions { cubic: false, ..options })];
    let keys = choices[0].channel.times.len();
    if keys > 2 && plan.extra_keys.is_empty() && !plan.is_stepped {
        let lists = timelines.lists.iter().filter(|samples| samples.len() >= keys);
        let on_lists = lists.filter_map(|samples| keyed_at(band, samples)).filter(|channel| band.contains(channel));
        // The first that holds may leave little room for rounding, so the next is tried too.
        choices.extend(on_lists.take(2).map(|channel| Choice::rounded(packing, band, channel, true)));
        if options.cubic {
            let numbers = choices.iter().map(bytes).fold(f64::INFINITY, f64::min) / size_of::<f32>() as f64;
            let cubic = super::cubic::to_channel(band, numbers as usize);
            choices.extend(cubic.map(Choice::floats));
        }
    }
    // Imported keys on every frame have the times of a shared list but for their last bit, which would store it twice.
    let is_listed =
        |keys: usize| choices.iter().any(|choice| choice.shares_times && choice.channel.times.len() == keys);
    let original = original.filter(|original| !is_listed(original.times.len()));
    let rounded = |it: &Channel| Choice::rounded(packing, band, it.clone(), timelines.imported.contains(&it.times));
    choices.extend(original.map(rounded));
    let smallest = (0..choices.len()).min_by(|&a, &b| bytes(&choices[a]).total_cmp(&bytes(&choices[b])));
    choices.swap_remove(smallest.unwrap_or(0))
}

/// The track's own values at these samples, unless it turns too far between two of them.
fn keyed_at(band: &ToleranceBand, samples: &[usize]) -> Option<Channel> {
    let track = band.track;
    let keys = samples.iter().map(|&sample| (band.times[sample], track.sample(sample).to_vec()));
    let is_gentle = |pair: &[usize]| track.is_within_quarter_turn(track.sample(pair[0]), track.sample(pair[1]));
    samples.windows(2).all(is_gentle).then(|| reduce::pack(track, keys.collect(), Interpolation::Linear))
}
