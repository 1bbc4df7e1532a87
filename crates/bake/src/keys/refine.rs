//! The loop that makes keys meet the tolerance: fit each track by itself, play the clip, and tighten the error
//! budget of the tracks above any point that is too far out.

use rigbake_rig::Fault;
use rigbake_scene::Clip;

use super::channel_fit::ChannelFit;
use super::playback::{Playback, offenders_only};
use super::sampled_clip::SampledClip;
use super::{coarsen, prune, shared_times};
use crate::context::Context;
use crate::measure::ErrorStats;

const MOST_ROUNDS: usize = 24;
/// A refit moves keys, which can put other samples out, round after round. From this round on, a channel that is
/// refitted loses budget at every sample, by a factor that doubles its effect each time, so that the rounds end.
const BROAD_FROM_ROUND: usize = 10;
const FIRST_BROAD_FACTOR: f64 = 0.97;
/// During the fit, a sample's error is recorded only above this fraction of the tolerance, which is far quicker.
const RECORDED_FROM: f64 = 0.7;

/// Fits, plays and tightens until no sample is out or nothing more can be done. Gives the measurement at frames, and
/// the greatest error at any moment.
pub(super) fn refine(
    context: &Context,
    sampled: &SampledClip,
    clip: &mut Clip,
    fits: &mut [ChannelFit],
    tolerance: f64,
) -> Result<(ErrorStats, f64), Fault> {
    let (scene, times) = (context.rig.scene(), sampled.times());
    if fits.is_empty() && !context.quantize {
        return Ok((ErrorStats::new(tolerance), 0.0));
    }
    ChannelFit::fit_stale(fits, context, times, clip);
    let mut playback = Playback::new(context, sampled, &clip.channels, fits, tolerance);
    let (mut blame, mut screening) = (vec![0.0; scene.nodes.len()], offenders_only(tolerance));
    let floor = RECORDED_FROM * tolerance;
    let mut peaks = vec![floor; times.len()];
    for round in 0..MOST_ROUNDS {
        // For each fit, the samples that were out, each with the fraction of the tolerance that would have done there.
        let mut caps = vec![Vec::new(); fits.len()];
        for (sample, &time) in times.iter().enumerate() {
            if !playback.is_stale[sample] {
                continue;
            }
            screening.distance = floor;
            playback.measure(sample, &[], &mut screening)?;
            peaks[sample] = screening.distance;
            playback.is_stale[sample] = !screening.offenders.is_empty();
            if screening.offenders.is_empty() {
                continue;
            }
            blame.fill(0.0);
            for &(offender, distance) in &screening.offenders {
                for node in scene.lineage(offender.index()) {
                    if blame[node] >= distance {
                        break;
                    }
                    blame[node] = distance;
                }
            }
            for (fit, caps) in fits.iter_mut().zip(&mut caps) {
                if let Some(node) = fit.track.target.node().filter(|&node| blame[node] > 0.0) {
                    let excess = blame[node] / playback.limit(sample);
                    caps.push((sample, fit.budget.fraction(sample) / excess));
                    fit.tighten(&clip.channels[fit.index], (sample, time), excess, round);
                }
            }
        }
        if !playback.is_stale.contains(&true) {
            if context.optimize {
                coarsen::coarsen(&mut playback, fits, clip, tolerance)?;
                prune::prune(&mut playback, fits, clip, tolerance)?;
                share_times(&mut playback, fits, clip, tolerance)?;
            }
            break;
        }
        for (fit, caps) in fits.iter_mut().zip(caps).filter(|(fit, _)| fit.is_stale) {
            for (sample, fraction) in caps.into_iter().filter(|_| context.holds_between_frames) {
                fit.budget.cap_around(times, sample, fraction);
            }
            if let Some(late_rounds) = round.checked_sub(BROAD_FROM_ROUND) {
                let factor = FIRST_BROAD_FACTOR.powi(1 << late_rounds);
                fit.budget.allotted.iter_mut().for_each(|budget| *budget *= factor);
            }
        }
        for index in ChannelFit::fit_stale(fits, context, times, clip) {
            let fit = &fits[index];
            let channel = &clip.channels[fit.index];
            playback.play(channel, 0..times.len(), !fit.is_copy(channel));
        }
    }
    // The recorded peaks spare a last playback of every sample, as long as no channel has changed since.
    let are_current = !context.optimize && context.rig.stacks().is_empty() && !playback.is_stale.contains(&true);
    let vanishing = if playback.is_stale.contains(&true) { sampled.vanishing_scales() } else { Vec::new() };
    let peaks: Vec<_> = peaks.into_iter().map(|peak| (are_current && peak > floor).then_some(peak)).collect();
    Ok((
        error_at_frames(&mut playback, &peaks, &vanishing, tolerance)?,
        error_at_any_moment(context, &mut playback, &peaks, vanishing)?,
    ))
}

fn error_at_frames(
    playback: &mut Playback,
    peaks: &[Option<f64>],
    vanishing: &[f64],
    tolerance: f64,
) -> Result<ErrorStats, Fault> {
    let sampled = playback.sampled;
    // Imported keys that are refitted count as frames when nothing else is measured between them.
    let counts = |sample: &usize| sampled.frames[*sample].1 || !playback.holds_between_frames();
    let frames: Vec<_> = (0..peaks.len()).filter(counts).collect();
    let peak = frames.iter().filter_map(|&sample| peaks[sample]).reduce(f64::max);
    let mut stats = ErrorStats::new(tolerance);
    stats.vanishing_scales = vanishing.into();
    for sample in frames.into_iter().filter(|&sample| peak.is_none() || peaks[sample] == peak) {
        playback.measure(sample, &[], &mut stats)?;
    }
    Ok(stats)
}

/// Each sample's measured error, plus how far the motion beside it strays from a straight line.
fn error_at_any_moment(
    context: &Context,
    playback: &mut Playback,
    peaks: &[Option<f64>],
    vanishing: Vec<f64>,
) -> Result<f64, Fault> {
    let sampled = playback.sampled;
    if !context.holds_between_frames {
        return Ok(0.0);
    }
    let margin = |sample: usize| sampled.samples.margins[sample] * sampled.margin_unit;
    let recorded = peaks.iter().enumerate().filter_map(|(sample, peak)| Some((*peak)? + margin(sample)));
    if let Some(error) = recorded.reduce(f64::max) {
        return Ok(error);
    }
    let (mut error, mut stats) = (0.0, offenders_only(f64::INFINITY));
    stats.vanishing_scales = vanishing;
    for sample in 0..peaks.len() {
        stats.distance = (error - margin(sample)).max(0.0);
        playback.measure(sample, &[], &mut stats)?;
        error = f64::max(error, stats.distance + margin(sample));
    }
    Ok(error)
}

/// Lets channels have the same key times, unless the rounding of the keys that this adds puts a sample out.
fn share_times(playback: &mut Playback, fits: &[ChannelFit], clip: &mut Clip, tolerance: f64) -> Result<(), Fault> {
    let linear = fits.iter().filter(|fit| fit.grid().is_none() && prune::can_be_cut(fit, &clip.channels[fit.index]));
    let indices: Vec<_> = linear.map(|fit| fit.index).collect();
    let (mut shared, mut stats, frames) = (clip.clone(), offenders_only(tolerance), 0..playback.sampled.times().len());
    shared_times::merge_times(&mut shared, indices);
    let changed: Vec<_> = shared
        .channels
        .iter()
        .zip(&clip.channels)
        .filter(|(new, old)| new != old)
        .map(|(new, _)| new.clone())
        .collect();
    for frame in frames.clone() {
        playback.measure(frame, &changed, &mut stats)?;
        if !stats.offenders.is_empty() {
            return Ok(());
        }
    }
    changed.iter().for_each(|channel| playback.play(channel, frames.clone(), true));
    *clip = shared;
    Ok(())
}
