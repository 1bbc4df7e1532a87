//! Divides the tolerance among a clip's tracks. Each track's part is then turned from a length in the world into its
//! own unit, by how far it moves the farthest point that it carries.

use super::{SampledClip, Track};
use crate::context::Context;

/// A property such as a colour is not played back and tightened, so a little is kept for rounding to single precision.
const BEFORE_ROUNDING: f64 = 0.98;

/// The part of the tolerance that even a track with no keys to save gets.
const LEAST_FRACTION: f64 = 0.05;
/// Levers are worst cases, and a frame that turns out too far is tightened, so fractions start a little large.
const OPTIMISM: f64 = 1.3;
/// How far to each side a sample that is out tightens the others. A longer reach takes fewer rounds, and more keys.
const NEAR_SECONDS: f64 = 0.2;

/// For each sample, how far a track may stray in its own measure.
pub(super) struct ErrorBudget {
    /// If no other track had any error.
    pub(super) undivided: Vec<f64>,
    /// Its own part of that, given the other tracks on its chain.
    pub(super) allotted: Vec<f64>,
    /// The most that the track itself may stray from a straight line beside each sample. Empty when that is unknown.
    pub(super) bulge: Vec<f64>,
}

impl ErrorBudget {
    /// What is allotted at a sample, as a fraction of the whole.
    pub(super) fn fraction(&self, sample: usize) -> f64 {
        self.allotted[sample] / self.undivided[sample]
    }

    /// Holds the samples near one to a fraction of the whole. Where samples are close, a refit would otherwise just move
    /// the excess to the next one, round after round.
    pub(super) fn cap_around(&mut self, times: &[f64], sample: usize, fraction: f64) {
        let [first, end] =
            [-NEAR_SECONDS, NEAR_SECONDS].map(|gap| times.partition_point(|time| *time < times[sample] + gap));
        for near in first..end {
            self.allotted[near] = self.allotted[near].min(fraction * self.undivided[near]);
        }
    }
}

/// `tracks` are indices among the sampled clip's.
pub(super) fn budgets(context: &Context, sampled: &SampledClip, tracks: &[usize], tolerance: f64) -> Vec<ErrorBudget> {
    let wholes: Vec<_> = tracks.iter().map(|&track| whole(context, sampled, track, tolerance)).collect();
    let tracks: Vec<_> = tracks.iter().map(|&track| &sampled.tracks[track]).collect();
    let needs: Vec<_> = tracks.iter().zip(&wholes).map(|(track, whole)| need(track, sampled.times(), whole)).collect();
    let budgets = wholes.into_iter().zip(fractions(context, &tracks, &needs)).map(|(whole, fraction)| {
        let margins = || whole.iter().zip(&sampled.samples.margins);
        let undivided: Vec<_> = margins().map(|(whole, margin)| whole * (1.0 - margin)).collect();
        let bulge = margins().filter(|_| context.cubic_margin() > 0.0).map(|(whole, margin)| whole * margin).collect();
        ErrorBudget { allotted: undivided.iter().map(|budget| budget * fraction).collect(), undivided, bulge }
    });
    budgets.collect()
}

/// For each sample, the whole tolerance in a track's own measure.
fn whole(context: &Context, sampled: &SampledClip, track: usize, tolerance: f64) -> Vec<f64> {
    let budget = match sampled.tracks[track].target.node() {
        Some(_) => tolerance,
        None => BEFORE_ROUNDING * context.tolerance / context.diagonal * sampled.tracks[track].range(),
    };
    sampled.levers(track).map(|lever| budget / lever.max(1e-12)).collect()
}

/// How much of the tolerance a track deserves. Its keys fall with the square root of its budget, and errors add as their
/// squares do, so the total is least when each budget goes with the track's count of keys to the power 0.4.
fn need(track: &Track, times: &[f64], whole: &[f64]) -> f64 {
    let keys = track
        .curvatures(times)
        .into_iter()
        .zip(whole)
        .map(|(curvature, whole)| (curvature / whole.max(1e-300)).sqrt().min(1.0));
    keys.sum::<f64>().powf(0.4).max(0.1)
}

/// Each track's fraction of the tolerance. Errors along a chain point every way, so they add about as their squares do.
fn fractions(context: &Context, tracks: &[&Track], needs: &[f64]) -> Vec<f64> {
    let (scene, order) = (context.rig.scene(), context.rig.hierarchy().order());
    // First the squared needs from the root down to each node, then the most on any chain through it.
    let mut on_chain = vec![0.0_f64; scene.nodes.len()];
    for (track, need) in tracks.iter().zip(needs) {
        if let Some(node) = track.target.node() {
            on_chain[node] += need * need;
        }
    }
    for &node in order {
        on_chain[node] += scene.nodes[node].parent.map_or(0.0, |parent| on_chain[parent]);
    }
    for &node in order.iter().rev() {
        if let Some(parent) = scene.nodes[node].parent {
            on_chain[parent] = on_chain[parent].max(on_chain[node]);
        }
    }
    let fraction = |(track, need): (&&Track, &f64)| {
        track.target.node().map_or(1.0, |node| (OPTIMISM * need / on_chain[node].sqrt()).clamp(LEAST_FRACTION, 1.0))
    };
    tracks.iter().zip(needs).map(fraction).collect()
}
