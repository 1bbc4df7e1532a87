//! The shortest route along a mesh's edges, by Dijkstra's algorithm.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use glam::DVec3;

use super::{MeshGraph, SurfacePoint};

impl MeshGraph {
    /// The shortest way along edges between the corners nearest to two positions; `None` when no edges join them.
    pub fn along_edges(&self, from: DVec3, to: DVec3) -> Option<Vec<SurfacePoint>> {
        let corner = |query: DVec3| {
            let distance = |point: &usize| self.points[*point].distance_squared(query);
            (0..self.points.len())
                .filter(|&point| !self.fans[point].is_empty())
                .min_by(|a, b| distance(a).total_cmp(&distance(b)))
        };
        let neighbours = |point: usize| self.fans[point].iter().flat_map(|&triangle| self.triangles[triangle]);
        let length = |a: usize, b: usize| self.points[a].distance(self.points[b]);
        let route = shortest_path(self.points.len(), [corner(from)?, corner(to)?], neighbours, length)?;
        Some(route.into_iter().map(SurfacePoint::corner).collect())
    }
}

/// Dijkstra's search among `count` stops. No cost may be negative.
pub(super) fn shortest_path<Neighbours: Iterator<Item = usize>>(
    count: usize,
    [from, to]: [usize; 2],
    neighbours: impl Fn(usize) -> Neighbours,
    cost: impl Fn(usize, usize) -> f64,
) -> Option<Vec<usize>> {
    let (mut totals, mut previous) = (vec![f64::INFINITY; count], vec![None; count]);
    totals[from] = 0.0;
    // The bits of numbers that are not negative sort as the numbers do.
    let mut queue = BinaryHeap::from([Reverse((0, from))]);
    while let Some(Reverse((bits, vertex))) = queue.pop() {
        if vertex == to {
            let mut route: Vec<_> = std::iter::successors(Some(to), |&vertex| previous[vertex]).collect();
            route.reverse();
            return Some(route);
        }
        if bits > totals[vertex].to_bits() {
            continue;
        }
        for next in neighbours(vertex) {
            let total = totals[vertex] + cost(vertex, next);
            if total < totals[next] {
                (totals[next], previous[next]) = (total, Some(vertex));
                queue.push(Reverse((total.to_bits(), next)));
            }
        }
    }
    None
}
