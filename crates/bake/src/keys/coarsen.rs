//! For `optimize` with `quantize`: takes a bit from the keys of each rounded channel while the clip still plays within
//! the tolerance. Budgets allow for the worst case, but the rounding errors along a chain mostly cancel.

use std::cmp::Reverse;

use rigbake_rig::Fault;
use rigbake_scene::{Channel, Clip};

use super::channel_fit::ChannelFit;
use super::playback::{Playback, offenders_only};

/// All trials together measure each sample this often at most, on average, so that time grows as a playback's does.
const MOST_PLAYBACKS: usize = 48;
/// A coarser grid is tried up to this fraction of what the track could have if all others were exact.
const HIGHEST_COST: f64 = 1.5;
/// With fewer keys, a bit less saves next to nothing.
const LEAST_KEYS: usize = 8;

pub(super) fn coarsen(
    playback: &mut Playback,
    fits: &mut [ChannelFit],
    clip: &mut Clip,
    tolerance: f64,
) -> Result<(), Fault> {
    let times = playback.sampled.times();
    let (mut stats, mut effort) = (offenders_only(tolerance), MOST_PLAYBACKS * times.len());
    let mut open: Vec<_> = fits.iter_mut().filter(|fit| clip.channels[fit.index].times.len() >= LEAST_KEYS).collect();
    open.sort_by_key(|fit| Reverse(clip.channels[fit.index].times.len()));
    while !open.is_empty() {
        'fits: for fit in std::mem::take(&mut open) {
            let Some(rounding) = fit.rounding.as_mut().filter(|_| effort >= times.len()) else { continue };
            let Some(grid) = rounding.grid.coarser() else { continue };
            let trial = Channel { values: grid.round(&rounding.exact).into(), ..clip.channels[fit.index].clone() };
            let cost =
                |sample: usize| fit.track.distance_to(&trial, sample, times[sample]) / fit.budget.undivided[sample];
            let mut costs: Vec<_> = (0..times.len()).map(|sample| (cost(sample), sample)).collect();
            // The likeliest to fail come first.
            costs.sort_by(|a, b| b.0.total_cmp(&a.0));
            if costs[0].0 > HIGHEST_COST {
                continue;
            }
            for (_, sample) in costs {
                effort -= 1;
                playback.measure(sample, std::slice::from_ref(&trial), &mut stats)?;
                if !stats.offenders.is_empty() {
                    continue 'fits;
                }
            }
            playback.play(&trial, 0..times.len(), true);
            (clip.channels[fit.index], rounding.grid) = (trial, grid);
            open.push(fit);
        }
    }
    Ok(())
}
