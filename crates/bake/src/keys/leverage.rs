use rigbake_scene::Target;

use super::{Take, Track};
use crate::context::Context;
use crate::gauge::largest_scale;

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
}

pub(super) fn allowances(context: &Context, take: &Take, tracks: &[&Track], tolerance: f64) -> Vec<Allowance> {
    let alone = alone(context, take, tracks, tolerance);
    let needs: Vec<_> = tracks.iter().zip(&alone).map(|(track, alone)| need(track, &take.times, alone)).collect();
    let allowances = alone.into_iter().zip(shares(context, tracks, &needs));
    allowances
        .map(|(alone, share)| Allowance { shared: alone.iter().map(|whole| whole * share).collect(), alone })
        .collect()
}

fn alone(context: &Context, take: &Take, tracks: &[&Track], tolerance: f64) -> Vec<Vec<f64>> {
    let (scene, order) = (context.rig.scene(), context.rig.hierarchy().order());
    let budget = |track: &&Track| match track.target.node() {
        Some(_) => tolerance,
        // A little is kept back for the rounding to single precision.
        None => 0.98 * context.tolerance / context.diagonal * track.range(),
    };
    let budgets: Vec<_> = tracks.iter().map(budget).collect();
    let mut allowances = vec![Vec::with_capacity(take.times.len()); tracks.len()];
    let mut radii = vec![0.0_f64; scene.nodes.len()];
    for frame in 0..if tracks.is_empty() { 0 } else { take.times.len() } {
        let worlds = take.worlds(frame);
        radii.fill(context.gauge.probe_length);
        for &node in order.iter().rev().filter(|&&node| context.gauge.exported[node]) {
            radii[node] = radii[node].max(context.local_radii[node] * largest_scale(&worlds[node]));
            if let Some(parent) = scene.nodes[node].parent {
                radii[parent] =
                    radii[parent].max(radii[node] + worlds[node].translation.distance(worlds[parent].translation));
            }
        }
        for ((track, budget), allowance) in tracks.iter().zip(&budgets).zip(&mut allowances) {
            let leverage = match track.target {
                Target::Translation(node) => {
                    scene.nodes[node].parent.map_or(1.0, |parent| largest_scale(&worlds[parent]))
                }
                Target::Rotation(node) | Target::Scale(node) => radii[node],
                _ => 1.0,
            };
            allowance.push(budget / leverage.max(1e-12));
        }
    }
    allowances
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
