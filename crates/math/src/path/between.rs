//! Blending two paths by arc length.

use std::sync::Arc;

use glam::{DVec2, DVec3, DVec4};

use super::Path;
use crate::curve::Spline;

/// Bounds the splitting of a piece at a cusp, which no cubic fits.
const MOST_HALVINGS: usize = 10;
/// Where a cubic through four even points strays most: between each pair of them.
const ERROR_PROBES: [f64; 3] = [0.13, 0.5, 0.87];

/// For each segment, the cubic through four evenly spaced points.
struct Pieces(Vec<[DVec3; 4]>);

impl Spline for Pieces {
    fn at(&self, segment: usize, u: f64) -> DVec4 {
        cubic(self.0[segment], u).extend(0.0)
    }
}

fn cubic([a, b, c, d]: [DVec3; 4], u: f64) -> DVec3 {
    let (t, [first, second, third]) = (3.0 * u, [b - a, c - b, d - c]);
    a + t * (first + (t - 1.0) / 2.0 * (second - first + (t - 2.0) / 3.0 * (third - 2.0 * second + first)))
}

impl Path {
    /// This path at weight 0 and `other` at 1, to about a millionth of their length. Each pair is a progress on
    /// this path and the one on `other` that it goes to. `None` when the pairs are out of order.
    pub fn between(&self, other: &Self, weight: f64, pairs: &[DVec2]) -> Option<Self> {
        let closed = self.closed && other.closed;
        let knots = knots(pairs, closed)?;
        let tolerance =
            1e-6 * (self.length() + other.length()) + 1e-12 * (self.at(0.0).length() + other.at(0.0).length());
        let keys = [self, other].map(Self::key_progress);
        let (mut pieces, mut times) = (Vec::new(), vec![0.0]);
        for stretch in knots.windows(2).filter(|stretch| (stretch[1] - stretch[0]).element_sum() > 1e-12) {
            let (start, change) = (stretch[0], stretch[1] - stretch[0]);
            let point = |fraction: f64| {
                let progress = start + change * fraction;
                self.at_distance(progress.x * self.length())
                    .lerp(other.at_distance(progress.y * other.length()), weight)
            };
            // Pieces end at the keys of both, so corners stay sharp.
            let mut cuts = vec![0.0];
            for (side, keys) in keys.iter().enumerate() {
                let laps = keys.iter().flat_map(|key| [key - 1.0, *key, key + 1.0]);
                cuts.extend(
                    laps.map(|key| (key - start[side]) / change[side]).filter(|it| (0.0..1.0 - 1e-7).contains(it)),
                );
            }
            cuts.push(1.0);
            cuts.sort_by(f64::total_cmp);
            cuts.dedup_by(|next, kept| *next - *kept < 1e-8);
            let mut pending: Vec<_> = cuts.windows(2).rev().map(|cut| (cut[0], cut[1], 0)).collect();
            while let Some((from, to, depth)) = pending.pop() {
                let at = |u: f64| point(from + (to - from) * u);
                let piece = [0.0, 1.0 / 3.0, 2.0 / 3.0, 1.0].map(at);
                if depth < MOST_HALVINGS
                    && ERROR_PROBES.into_iter().any(|u| cubic(piece, u).distance(at(u)) > tolerance)
                {
                    pending.extend([(from.midpoint(to), to, depth + 1), (from, from.midpoint(to), depth + 1)]);
                } else {
                    pieces.push(piece);
                    times.push(times[times.len() - 1] + ((to - from) * change.element_sum()).max(1e-14));
                }
            }
        }
        Some(Self::new(Arc::new(Pieces(pieces)), &times, closed))
    }

    /// The fraction of its length at which each segment ends.
    fn key_progress(&self) -> Vec<f64> {
        let segments = self.spans.chunk_by(|a, b| a.segment == b.segment);
        segments.map(|spans| spans[spans.len() - 1].end_distance / self.length()).collect()
    }
}

/// Matching progress from the start of the first path to its end. Round closed paths, the second's may pass 0 or 1.
fn knots(pairs: &[DVec2], closed: bool) -> Option<Vec<DVec2>> {
    let mut pairs = pairs.to_vec();
    pairs.sort_by(|a, b| a.x.total_cmp(&b.x));
    let mut start = DVec2::ZERO;
    if let Some(&first) = pairs.first().filter(|_| closed) {
        pairs.iter_mut().filter(|pair| pair.y < first.y).for_each(|pair| pair.y += 1.0);
        let before = pairs[pairs.len() - 1] - 1.0;
        start = if first.x > before.x { first.lerp(before, first.x / (first.x - before.x)) } else { first };
    }
    let knots = [&[start], &pairs[..], &[start + 1.0]].concat();
    knots.windows(2).all(|pair| pair[1].cmpge(pair[0] - 1e-12).all()).then_some(knots)
}
