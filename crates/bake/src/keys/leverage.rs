use rigbake_scene::Target;

use super::{Take, Track};
use crate::bake::Context;
use crate::gauge::largest_scale;

/// For each track and frame, how far the track may stray in its own measure: its share of the tolerance, over the
/// world distance that one unit of it moves the farthest point that it carries.
pub(super) fn allowances(context: &Context, take: &Take, tracks: &[&Track], tolerance: f64) -> Vec<Vec<f64>> {
    let (scene, order) = (context.rig.scene(), context.rig.hierarchy().order());
    let budgets = budgets(context, tracks, tolerance);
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

/// Errors along a chain point every way, so they add about as their squares do.
fn budgets(context: &Context, tracks: &[&Track], tolerance: f64) -> Vec<f64> {
    let (scene, order) = (context.rig.scene(), context.rig.hierarchy().order());
    // First the tracks from the root down to each node, then the most on any chain through it.
    let mut on_chain = vec![0_usize; scene.nodes.len()];
    tracks.iter().filter_map(|track| track.target.node()).for_each(|node| on_chain[node] += 1);
    for &node in order {
        on_chain[node] += scene.nodes[node].parent.map_or(0, |parent| on_chain[parent]);
    }
    for &node in order.iter().rev() {
        if let Some(parent) = scene.nodes[node].parent {
            on_chain[parent] = on_chain[parent].max(on_chain[node]);
        }
    }
    let budget = |track: &&Track| match track.target.node() {
        Some(node) => tolerance / (on_chain[node] as f64).sqrt(),
        // A little is kept back for the rounding to single precision.
        None => 0.98 * context.tolerance / context.diagonal * track.range(),
    };
    tracks.iter().map(budget).collect()
}
