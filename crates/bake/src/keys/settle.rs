use rigbake_rig::Fault;
use rigbake_scene::Clip;

use super::fitting::Fitting;
use super::playback::{Playback, culprits_only};
use super::take::Take;
use super::{prune, timelines};
use crate::context::Context;
use crate::gauge::Reading;

const MOST_ROUNDS: usize = 24;
/// A refit moves keys, which can put other samples out, round after round. From this round on, a channel that is
/// refitted loses allowance at every sample, by a factor that doubles its effect each time, so that the rounds end.
const BROAD_FROM_ROUND: usize = 10;
const FIRST_BROAD_FACTOR: f64 = 0.97;
/// While fitting, a sample's error is recorded only above this fraction of the tolerance, which is far quicker.
const RECORDED_FROM: f64 = 0.7;

/// Fits, plays and tightens until no sample is out or nothing more can be done. Gives the measurement at frames, and
/// the greatest error at any moment.
pub(super) fn settle(
    context: &Context,
    take: &Take,
    clip: &mut Clip,
    fittings: &mut [Fitting],
    tolerance: f64,
) -> Result<(Reading, f64), Fault> {
    let (scene, times) = (context.rig.scene(), take.times());
    if fittings.is_empty() {
        return Ok((Reading::new(tolerance), 0.0));
    }
    fittings.iter_mut().for_each(|fitting| fitting.fit(context, times, clip));
    let mut playback = Playback::new(context, take, &clip.channels, fittings, tolerance);
    let (mut blame, mut screening) = (vec![0.0; scene.nodes.len()], culprits_only(tolerance));
    let floor = RECORDED_FROM * tolerance;
    let mut peaks = vec![floor; times.len()];
    for round in 0..MOST_ROUNDS {
        for (sample, &time) in times.iter().enumerate() {
            if !playback.is_stale[sample] {
                continue;
            }
            screening.distance = floor;
            playback.measure(sample, &[], &mut screening)?;
            peaks[sample] = screening.distance;
            playback.is_stale[sample] = !screening.culprits.is_empty();
            if screening.culprits.is_empty() {
                continue;
            }
            blame.fill(0.0);
            for &(culprit, distance) in &screening.culprits {
                for node in scene.lineage(culprit) {
                    if blame[node] >= distance {
                        break;
                    }
                    blame[node] = distance;
                }
            }
            for fitting in fittings.iter_mut() {
                if let Some(node) = fitting.track.target.node().filter(|&node| blame[node] > 0.0) {
                    let excess = blame[node] / playback.limit(sample);
                    fitting.tighten(&clip.channels[fitting.place], (sample, time), excess, round);
                }
            }
        }
        if !playback.is_stale.contains(&true) {
            if context.optimize {
                prune::prune(&mut playback, fittings, clip, tolerance)?;
                share_times(&mut playback, fittings, clip, tolerance)?;
            }
            break;
        }
        for fitting in fittings.iter_mut().filter(|fitting| fitting.is_stale) {
            if let Some(late_rounds) = round.checked_sub(BROAD_FROM_ROUND) {
                let factor = FIRST_BROAD_FACTOR.powi(1 << late_rounds);
                fitting.allowance.shared.iter_mut().for_each(|allowance| *allowance *= factor);
            }
            fitting.fit(context, times, clip);
            let channel = &clip.channels[fitting.place];
            playback.play(channel, 0..times.len(), !fitting.is_copy(channel));
        }
    }
    // The recorded peaks spare a last playback of every sample, as long as no channel has changed since.
    let are_current = !context.optimize && context.rig.stacks().is_empty() && !playback.is_stale.contains(&true);
    let peaks: Vec<_> = peaks.into_iter().map(|peak| (are_current && peak > floor).then_some(peak)).collect();
    Ok((error_at_frames(&mut playback, &peaks, tolerance)?, error_at_any_moment(context, &mut playback, &peaks)?))
}

fn error_at_frames(playback: &mut Playback, peaks: &[Option<f64>], tolerance: f64) -> Result<Reading, Fault> {
    let take = playback.take;
    // Imported keys that are refitted count as frames when nothing else is measured between them.
    let counts = |sample: &usize| take.frames[*sample].1 || !playback.holds_between_frames();
    let frames: Vec<_> = (0..peaks.len()).filter(counts).collect();
    let peak = frames.iter().filter_map(|&sample| peaks[sample]).reduce(f64::max);
    let mut reading = Reading::new(tolerance);
    for sample in frames.into_iter().filter(|&sample| peak.is_none() || peaks[sample] == peak) {
        playback.measure(sample, &[], &mut reading)?;
    }
    Ok(reading)
}

/// Each sample's measured error, plus how far the motion beside it strays from a straight line.
fn error_at_any_moment(context: &Context, playback: &mut Playback, peaks: &[Option<f64>]) -> Result<f64, Fault> {
    let take = playback.take;
    if !context.holds_between_frames {
        return Ok(0.0);
    }
    let margin = |sample: usize| take.samples.margins[sample] * take.margin_unit;
    let recorded = peaks.iter().enumerate().filter_map(|(sample, peak)| Some((*peak)? + margin(sample)));
    if let Some(error) = recorded.reduce(f64::max) {
        return Ok(error);
    }
    let (mut error, mut reading) = (0.0, culprits_only(f64::INFINITY));
    for sample in 0..peaks.len() {
        reading.distance = (error - margin(sample)).max(0.0);
        playback.measure(sample, &[], &mut reading)?;
        error = f64::max(error, reading.distance + margin(sample));
    }
    Ok(error)
}

/// Shares key times between channels, unless the rounding of the added keys puts a frame out.
fn share_times(playback: &mut Playback, fittings: &[Fitting], clip: &mut Clip, tolerance: f64) -> Result<(), Fault> {
    let linear = fittings.iter().filter(|fitting| prune::can_be_cut(fitting, &clip.channels[fitting.place]));
    let places: Vec<_> = linear.map(|fitting| fitting.place).collect();
    let (mut shared, mut reading, frames) = (clip.clone(), culprits_only(tolerance), 0..playback.take.times().len());
    timelines::share(&mut shared, places);
    let changed: Vec<_> = shared
        .channels
        .iter()
        .zip(&clip.channels)
        .filter(|(new, old)| new != old)
        .map(|(new, _)| new.clone())
        .collect();
    for frame in frames.clone() {
        playback.measure(frame, &changed, &mut reading)?;
        if !reading.culprits.is_empty() {
            return Ok(());
        }
    }
    changed.iter().for_each(|channel| playback.play(channel, frames.clone(), true));
    *clip = shared;
    Ok(())
}
