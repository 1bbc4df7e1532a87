use rigbake_rig::Fault;
use rigbake_scene::Clip;

use super::fitting::Fitting;
use super::playback::{Playback, culprits_only};
use super::take::Take;
use super::{prune, timelines};
use crate::context::Context;
use crate::gauge::Reading;

const MOST_ROUNDS: usize = 16;

/// Fits, plays and tightens until no frame is out or nothing more can be done, and gives the last measurement.
pub(super) fn settle(
    context: &Context,
    take: &Take,
    clip: &mut Clip,
    fittings: &mut [Fitting],
    tolerance: f64,
) -> Result<Reading, Fault> {
    let (scene, mut reading) = (context.rig.scene(), Reading::new(tolerance));
    if fittings.is_empty() {
        return Ok(reading);
    }
    fittings.iter_mut().for_each(|fitting| fitting.fit(context, &take.times, clip));
    let mut playback = Playback::new(context, take, &clip.channels);
    let (mut blame, mut screening) = (vec![0.0; scene.nodes.len()], culprits_only(tolerance));
    // Each frame's error where it is above `floor`, which spares a last playback of all frames to find the greatest.
    let floor = 0.7 * tolerance;
    let mut peaks = vec![floor; take.times.len()];
    for round in 0..MOST_ROUNDS {
        for (frame, &time) in take.times.iter().enumerate() {
            if !playback.is_stale[frame] {
                continue;
            }
            screening.distance = floor;
            playback.measure(frame, &[], &mut screening)?;
            peaks[frame] = screening.distance;
            playback.is_stale[frame] = !screening.culprits.is_empty();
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
                    fitting.tighten(&clip.channels[fitting.place], (frame, time), blame[node] / tolerance, round);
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
            fitting.fit(context, &take.times, clip);
            playback.play(&clip.channels[fitting.place], 0..take.times.len());
        }
    }
    let peak = peaks.iter().copied().fold(floor, f64::max);
    let is_known = peak > floor && !context.optimize && context.rig.stacks().is_empty();
    let is_needed = |&frame: &usize| !is_known || peaks[frame] == peak;
    let frames = if playback.is_stale.contains(&true) {
        Vec::from_iter(0..peaks.len())
    } else {
        (0..peaks.len()).filter(is_needed).collect()
    };
    frames.into_iter().try_for_each(|frame| playback.measure(frame, &[], &mut reading))?;
    Ok(reading)
}

/// Shares key times between channels, unless the rounding of the added keys puts a frame out.
fn share_times(playback: &mut Playback, fittings: &[Fitting], clip: &mut Clip, tolerance: f64) -> Result<(), Fault> {
    let linear = fittings.iter().filter(|fitting| prune::can_be_cut(fitting, &clip.channels[fitting.place]));
    let places: Vec<_> = linear.map(|fitting| fitting.place).collect();
    let (mut shared, mut reading, frames) = (clip.clone(), culprits_only(tolerance), 0..playback.take.times.len());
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
    changed.iter().for_each(|channel| playback.play(channel, frames.clone()));
    *clip = shared;
    Ok(())
}
