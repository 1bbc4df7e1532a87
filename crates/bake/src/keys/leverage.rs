use super::{Take, Track};
use crate::context::Context;

/// The part of the tolerance that even a track with no keys to save gets.
const LEAST_SHARE: f64 = 0.05;
/// Levers are worst cases, and a frame that turns out too far is tightened, so shares start a little large.
const OPTIMISM: f64 = 1.3;

/// For each frame, how far a track may stray in its own measure.
pub(super) struct Allowance {
    /// If it had the whole tolerance: that over the distance that one unit of it moves the farthest point it carries.
    pub(super) alone: Vec<f64>,
    /// Its part of that.
    pub(super) shared: Vec<f64>,
    /// The most that the track itself may stray from a straight line beside each sample. Empty when that is unknown.
    pub(super) bulge: Vec<f64>,
}

/// `tracks` are indices into the take's.
pub(super) fn allowances(context: &Context, take: &Take, tracks: &[usize], tolerance: f64) -> Vec<Allowance> {
    let wholes: Vec<_> = tracks.iter().map(|&track| whole(context, take, track, tolerance)).collect();
    let tracks: Vec<_> = tracks.iter().map(|&track| &take.tracks[track]).collect();
    let needs: Vec<_> = tracks.iter().zip(&wholes).map(|(track, whole)| need(track, take.times(), whole)).collect();
    let allowances = wholes.into_iter().zip(shares(context, &tracks, &needs)).map(|(whole, share)| {
        let margins = || whole.iter().zip(&take.samples.margins);
        let alone: Vec<_> = margins().map(|(whole, margin)| whole * (1.0 - margin)).collect();
        let bulge = margins().filter(|_| context.cubic_margin() > 0.0).map(|(whole, margin)| whole * margin).collect();
        Allowance { shared: alone.iter().map(|alone| alone * share).collect(), alone, bulge }
    });
    allowances.collect()
}

/// For each sample, the whole tolerance in a track's own measure.
fn whole(context: &Context, take: &Take, track: usize, tolerance: f64) -> Vec<f64> {
    let budget = match take.tracks[track].target.node() {
        Some(_) => tolerance,
        // A little is kept back for the rounding to single precision.
        None => 0.98 * context.tolerance / context.diagonal * take.tracks[track].range(),
    };
    take.levers(track).map(|lever| budget / lever.max(1e-12)).collect()
}

/// A track's claim on the tolerance. Keys fall with the root of the error allowed, and errors add as their squares do,
/// so the sum of keys is least when each share goes with the track's keys to the power 0.4.
fn need(track: &Track, times: &[f64], alone: &[f64]) -> f64 {
    let keys =
        track.bends(times).into_iter().zip(alone).map(|(bend, alone)| (bend / alone.max(1e-300)).sqrt().min(1.0));
    keys.sum::<f64>().powf(0.4).max(0.1)
}

/// Errors along a chain point every way, so they add about as their squares do.
fn shares(context: &Context, tracks: &[&Track], needs: &[f64]) -> Vec<f64> {
    let (scene, order) = (context.rig.scene(), context.rig.hierarchy().order());
    // First the squared needs from the root down to each node, then the most on any chain through it.
    let mut on_chain = vec![0.0_f64; scene.nodes.len()];
    for (track, need) in tracks.iter().zip(needs) {
        track.target.node().inspect(|&node| on_chain[node] += need * need);
    }
    for &node in order {
        on_chain[node] += scene.nodes[node].parent.map_or(0.0, |parent| on_chain[parent]);
    }
    for &node in order.iter().rev() {
        if let Some(parent) = scene.nodes[node].parent {
            on_chain[parent] = on_chain[parent].max(on_chain[node]);
        }
    }
    let share = |(track, need): (&&Track, &f64)| {
        track.target.node().map_or(1.0, |node| (OPTIMISM * need / on_chain[node].sqrt()).clamp(LEAST_SHARE, 1.0))
    };
    tracks.iter().zip(needs).map(share).collect()
}
