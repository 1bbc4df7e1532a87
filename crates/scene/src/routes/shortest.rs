use std::cmp::Reverse;
use std::collections::BinaryHeap;

use glam::DVec3;

use super::{MeshGraph, SurfacePoint};

impl MeshGraph {
    /// The shortest way along edges between the corners nearest to two places; `None` when no edges join them.
    pub fn along_edges(&self, from: DVec3, to: DVec3) -> Option<Vec<SurfacePoint>> {
        let corner = |place: DVec3| {
            let distance = |point: &usize| self.points[*point].distance_squared(place);
            (0..self.points.len())
                .filter(|&point| !self.fans[point].is_empty())
                .min_by(|a, b| distance(a).total_cmp(&distance(b)))
        };
        let neighbours = |point: usize| self.fans[point].iter().flat_map(|&triangle| self.triangles[triangle]);
        let length = |a: usize, b: usize| self.points[a].distance(self.points[b]);
        let way = cheapest(self.points.len(), [corner(from)?, corner(to)?], neighbours, length)?;
        Some(way.into_iter().map(SurfacePoint::corner).collect())
    }
}

/// Dijkstra's search among `count` stops. No cost may be negative.
pub(super) fn cheapest<Stops: Iterator<Item = usize>>(
    count: usize,
    [from, to]: [usize; 2],
    neighbours: impl Fn(usize) -> Stops,
    cost: impl Fn(usize, usize) -> f64,
) -> Option<Vec<usize>> {
    let (mut totals, mut previous) = (vec![f64::INFINITY; count], vec![None; count]);
    totals[from] = 0.0;
    // The bits of numbers that are not negative sort as the numbers do.
    let mut queue = BinaryHeap::from([Reverse((0, from))]);
    while let Some(Reverse((bits, stop))) = queue.pop() {
        if stop == to {
            let mut way: Vec<_> = std::iter::successors(Some(to), |&stop| previous[stop]).collect();
            way.reverse();
            return Some(way);
        }
        if bits > totals[stop].to_bits() {
            continue;
        }
        for next in neighbours(stop) {
            let total = totals[stop] + cost(stop, next);
            if total < totals[next] {
                (totals[next], previous[next]) = (total, Some(stop));
                queue.push(Reverse((total.to_bits(), next)));
            }
        }
    }
    None
}
