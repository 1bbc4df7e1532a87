//! The weights of fitted targets as channels, joined to those of the targets that the mesh already had.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use faer::Mat;
use rayon::prelude::*;
use rigbake_rig::{Fault, Pose, RigClip};
use rigbake_scene::{Channel, Clip, Interpolation, Target};

use super::layout::own_reach;
use super::motion::MeshMotion;
use super::search::Fit;
use crate::channels::{held_channel, key_time};
use crate::context::{Context, in_order};
use crate::keys::weights_channel;
use crate::sampling::Samples;

/// The keys may use what the targets leave of the error budget at each sample, up to this fraction of the whole.
const KEYS_UP_TO: f64 = 0.9;
/// Where the targets leave nothing, the keys still get this much, or every sample would be a key.
const LEAST_KEY_BUDGET: f64 = 0.01;

/// `reaches` says how far each region's targets move a point or a normal, in the units of the fit.
pub(super) fn add_channels(
    context: &Context,
    node: usize,
    (motion, fits, reaches): (&MeshMotion, &[Fit], &[Vec<f64>]),
    rig_clips: &[&RigClip],
    clips: &mut [Clip],
) -> Result<(), Fault> {
    let keyed = clips.par_iter_mut().zip(rig_clips).enumerate().map(|(index, (clip, rig_clip))| {
        let own = clip.channels.iter().position(|channel| channel.target == Target::Weights(node));
        let mut keyer = Keyer { context, node, motion, rig_clip, index, pose: None, probes: HashMap::new() };
        let regions = fits.iter().zip(reaches).enumerate().map(|(region, (fit, reach))| {
            keyer.channel(region, fit, reach, own.filter(|_| region == 0).map(|own| &clip.channels[own]))
        });
        let regions = regions.collect::<Result<Vec<_>, _>>()?;
        put_channel(clip, joined(regions.iter().flatten().collect()));
        Ok(())
    });
    in_order(keyed).map(drop)
}

/// In place of any that the clip has for the same weights.
pub(super) fn put_channel(clip: &mut Clip, channel: Channel) {
    match clip.channels.iter_mut().find(|known| known.target == channel.target) {
        Some(known) => *known = Channel { source: known.source, ..channel },
        None => clip.channels.push(channel),
    }
}

/// The weights of the targets that a mesh came with, if it has any, in a form that can be [`joined`]. `known` are their keys.
pub(super) fn own_channel(
    context: &Context,
    node: usize,
    known: Option<&Channel>,
    clip: &RigClip,
    samples: &Samples,
) -> Result<Option<Channel>, Fault> {
    let rest: Vec<_> = context.rig.scene().rest_weights(node).iter().copied().map(f64::from).collect();
    let Some(cubic) = known.filter(|known| known.interpolation == Interpolation::CubicSpline) else {
        return Ok(known.cloned().or((!rest.is_empty()).then(|| held_channel(Target::Weights(node), &rest))));
    };
    let (mut times, mut values, mut pose) =
        (Vec::from_iter(samples.times.iter().copied()), Vec::new(), context.rig.pose());
    times.dedup_by_key(|time| key_time(*time));
    for &time in &times {
        context.rig.evaluate(clip, time, &mut pose)?;
        values.extend(pose.weights(node).iter().map(|weight| *weight as f32));
    }
    let times = times.into_iter().map(key_time).collect();
    Ok(Some(Channel { interpolation: Interpolation::Linear, times, values: values.into(), ..cubic.clone() }))
}

/// Keys the weights of one clip.
struct Keyer<'a> {
    context: &'a Context<'a>,
    node: usize,
    motion: &'a MeshMotion<'a>,
    rig_clip: &'a RigClip,
    /// Of the clip.
    index: usize,
    pose: Option<Pose>,
    /// By the bits of their times, every region's coordinates at the moments that one has asked about.
    probes: HashMap<u64, Vec<Mat<f64>>>,
}

impl Keyer<'_> {
    fn own_weights_at(&mut self, time: f64) -> Result<Vec<f64>, Fault> {
        let pose = self.pose.get_or_insert_with(|| self.context.rig.pose());
        self.context.rig.evaluate(self.rig_clip, time, pose)?;
        Ok(pose.weights(self.node).to_vec())
    }

    /// The first region's channel starts with the mesh's own weights, whose keys so far are `own`. `None` with no weights.
    fn channel(
        &mut self,
        region: usize,
        fit: &Fit,
        reach: &[f64],
        own: Option<&Channel>,
    ) -> Result<Option<Channel>, Fault> {
        let Self { context, node, motion, rig_clip, index, .. } = *self;
        let rest = context.rig.scene().rest_weights(node).iter().copied().map(f64::from).filter(|_| region == 0);
        let (rest, first, samples): (Vec<_>, _, _) =
            (rest.collect(), motion.first_columns[index], &motion.samples[index]);
        if rest.is_empty() && reach.is_empty() {
            return Ok(None);
        }
        let all = 0..samples.times.len();
        let weights = first.map_or(Mat::zeros(reach.len(), all.len()), |first| {
            fit.factorization.weights(motion.regions[region].columns.subcols(first, all.len()))
        });
        let left =
            |first: usize, sample: usize| KEYS_UP_TO - f64::from(fit.errors[first + sample]) - samples.margins[sample];
        let budget: Vec<_> =
            all.clone().map(|sample| first.map_or(0.0, |first| left(first, sample).max(LEAST_KEY_BUDGET))).collect();
        let start = weights.col_as_slice(0);
        let drift = |sample| {
            let changes = weights.col_as_slice(sample).iter().zip(start).map(|(now, start)| (now - start).abs());
            changes.zip(reach).map(|(change, reach)| change * reach).sum::<f64>()
        };
        // Cubic keys cannot be joined to those of another region.
        let can_stay =
            motion.regions.len() == 1 || own.is_none_or(|own| own.interpolation != Interpolation::CubicSpline);
        if can_stay && all.clone().all(|sample| drift(sample) <= budget[sample]) {
            // The keys that were there stay exactly as they are.
            let held = || held_channel(Target::Weights(node), &[&rest[..], start].concat());
            return Ok(Some(own.map_or_else(held, |own| own.widened(start))));
        }
        let mut values = Vec::with_capacity(all.len() * (rest.len() + reach.len()));
        for sample in all {
            values.extend(if rest.is_empty() { Vec::new() } else { self.own_weights_at(samples.times[sample])? });
            values.extend(weights.col_as_slice(sample));
        }
        let all_reach = [&own_reach(context, node)[..rest.len()], reach].concat();
        let channel = weights_channel(context, node, values, all_reach, samples, &budget, |time| {
            let own = if rest.is_empty() { Vec::new() } else { self.own_weights_at(time)? };
            let coordinates = match self.probes.entry(time.to_bits()) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(room) => room.insert(motion.coordinates_at(rig_clip, time)?),
            };
            Ok([&own, fit.factorization.weights(coordinates[region].as_ref()).col_as_slice(0)].concat())
        });
        channel.map(Some)
    }
}

/// One channel with the weights of several side by side, and a key wherever any has one.
pub(super) fn joined(parts: Vec<&Channel>) -> Channel {
    if let [only] = parts[..] {
        return only.clone();
    }
    let is_stepped = |part: &&Channel| part.interpolation == Interpolation::Step;
    let interpolation = if parts.iter().all(is_stepped) { Interpolation::Step } else { Interpolation::Linear };
    let steps = parts.iter().filter(|part| is_stepped(part) && interpolation == Interpolation::Linear);
    let just_before = steps.flat_map(|part| &part.times[1..]).map(|time| time.next_down());
    let mut times: Vec<_> = parts.iter().flat_map(|part| part.times.iter().copied()).chain(just_before).collect();
    times.sort_by(f32::total_cmp);
    times.dedup();
    let (mut values, mut key) = (Vec::new(), Vec::new());
    for (time, part) in times.iter().flat_map(|time| parts.iter().map(move |part| (*time, part))) {
        key.resize(part.width(), 0.0);
        part.sample(time.into(), &mut key);
        values.extend(key.iter().map(|weight| *weight as f32));
    }
    Channel { interpolation, times: times.into(), values: values.into(), ..parts[0].clone() }
}
