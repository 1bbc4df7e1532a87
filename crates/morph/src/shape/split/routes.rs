//! Shortest routes across a sheet, from one point of its outline to another.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use super::sheet::{Sheet, Stop};

/// A route crosses an edge no nearer to an end than this fraction of it, which keeps slivers out.
pub(super) const EDGE_MARGIN: f64 = 0.2;

/// How much longer a new edge counts than one that is there, for a route that should keep to edges.
const NEW_EDGE_COST: f64 = 1.5;

/// Enough to take the zigzag out of a route through the middles of edges.
const STRAIGHTENING_SWEEPS: usize = 8;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Style {
    /// From point to point. It uses up an inner point or edge, so it always leaves simpler sheets.
    AlongEdges,
    /// Across edges too.
    Straight,
}

struct Link {
    to: usize,
    length: f64,
    is_edge: bool,
}

/// The nodes are a sheet's points, and then the middles of its inner edges.
pub(super) struct Network<'a> {
    sheet: &'a Sheet,
    stops: Vec<Stop>,
    links: Vec<Vec<Link>>,
    on_outline: Vec<bool>,
}

/// The cheapest way to each node.
pub(super) struct Tree {
    pub(super) costs: Vec<f64>,
    previous: Vec<Option<usize>>,
}

impl Tree {
    /// The nodes from this one back to the start.
    fn back_from(&self, node: usize) -> Option<Vec<usize>> {
        self.previous[node].map(|_| std::iter::successors(Some(node), |&node| self.previous[node]).collect())
    }
}

impl<'a> Network<'a> {
    pub(super) fn new(sheet: &'a Sheet) -> Self {
        let mut stops: Vec<_> = (0..sheet.points.len() as u32).map(Stop::Point).collect();
        let (mut pairs, mut middles) = (Vec::new(), HashMap::new());
        for cell in &sheet.cells {
            let mut inner: Vec<usize> = Vec::new();
            for (index, [a, b]) in cell.edges().enumerate() {
                let diagonals = (0..index).filter(|&other| !cell.in_line(index, other));
                pairs.extend(diagonals.map(|other| (a as usize, cell.corners[other].point as usize, false)));
                if sheet.left_of([b, a]).is_none() {
                    continue;
                }
                let middle = *middles.entry([a.min(b), a.max(b)]).or_insert_with(|| {
                    pairs.push((a as usize, b as usize, true));
                    stops.push(Stop::Crossing([a, b], 0.5));
                    stops.len() - 1
                });
                let facing = cell.corners.iter().filter(|corner| corner.point != a && corner.point != b);
                let facing = facing.map(|corner| corner.point as usize).chain(inner.iter().copied());
                pairs.extend(facing.map(|other| (middle, other, false)));
                inner.push(middle);
            }
        }
        let mut links: Vec<_> = stops.iter().map(|_| Vec::new()).collect();
        for (a, b, is_edge) in pairs {
            let length = sheet.position(stops[a]).distance(sheet.position(stops[b]));
            links[a].push(Link { to: b, length, is_edge });
            links[b].push(Link { to: a, length, is_edge });
        }
        let mut on_outline = vec![false; stops.len()];
        sheet.outline.iter().for_each(|&point| on_outline[point as usize] = true);
        Self { sheet, stops, links, on_outline }
    }

    /// Dijkstra's search. A route ends where it meets the outline, and takes no link that has no cost.
    fn search(&self, starts: &[usize], cost: impl Fn(usize, &Link) -> Option<f64>) -> Tree {
        let mut tree = Tree { costs: vec![f64::INFINITY; self.stops.len()], previous: vec![None; self.stops.len()] };
        starts.iter().for_each(|&start| tree.costs[start] = 0.0);
        // Numbers that are not negative sort as their bits do.
        let mut waiting: BinaryHeap<_> = starts.iter().map(|&start| Reverse((0, start))).collect();
        while let Some(Reverse((bits, node))) = waiting.pop() {
            if bits != tree.costs[node].to_bits() {
                continue;
            }
            for link in &self.links[node] {
                let total = cost(node, link).map_or(f64::INFINITY, |cost| tree.costs[node] + cost);
                if total < tree.costs[link.to] {
                    (tree.costs[link.to], tree.previous[link.to]) = (total, Some(node));
                    waiting.extend((!self.on_outline[link.to]).then_some(Reverse((total.to_bits(), link.to))));
                }
            }
        }
        tree
    }

    fn cost_along_edges(&self, from: usize, link: &Link) -> Option<f64> {
        let uses_nothing_up = !link.is_edge && self.on_outline[from] && self.on_outline[link.to];
        let cost = link.length * if link.is_edge { 1.0 } else { NEW_EDGE_COST };
        (link.to < self.sheet.points.len() && !uses_nothing_up).then_some(cost)
    }

    pub(super) fn routes_from(&self, start: u32, style: Style) -> Tree {
        match style {
            Style::AlongEdges => self.search(&[start as usize], |from, link| self.cost_along_edges(from, link)),
            Style::Straight => self.search(&[start as usize], |_, link| Some(link.length)),
        }
    }

    pub(super) fn route(&self, tree: &Tree, to: u32) -> Option<Vec<Stop>> {
        let mut route: Vec<_> = tree.back_from(to as usize)?.into_iter().rev().map(|node| self.stops[node]).collect();
        for _ in 0..STRAIGHTENING_SWEEPS {
            for index in 1..route.len() - 1 {
                if let Stop::Crossing(edge, _) = route[index] {
                    route[index] = self.straight_crossing(edge, [route[index - 1], route[index + 1]]);
                }
            }
        }
        Some(route)
    }

    /// Where a line between two stops meets the edge between them, once their cells are unfolded into one plane.
    fn straight_crossing(&self, edge: [u32; 2], beside: [Stop; 2]) -> Stop {
        let [start, end] = edge.map(|point| self.sheet.points[point as usize]);
        let along = end - start;
        let offsets = beside.map(|stop| self.sheet.position(stop) - start);
        let [a, b] = offsets.map(|offset| offset.dot(along) / along.length_squared());
        let [height_a, height_b] = offsets.map(|offset| offset.cross(along).length());
        let fraction = a + (b - a) * height_a / (height_a + height_b);
        Stop::Crossing(edge, if fraction.is_nan() { 0.5 } else { fraction.clamp(EDGE_MARGIN, 1.0 - EDGE_MARGIN) })
    }

    /// The inner point that is farthest from the outline.
    pub(super) fn tip(&self) -> Option<usize> {
        let outline: Vec<_> = self.sheet.outline.iter().map(|&point| point as usize).collect();
        let depths = self.search(&outline, |_, link| Some(link.length)).costs;
        let inner = (0..self.sheet.points.len()).filter(|&point| !self.on_outline[point]);
        inner.max_by(|&a, &b| depths[a].total_cmp(&depths[b]))
    }

    /// A route up one side of a bulge and down the other. The shortest would go round its foot.
    pub(super) fn route_over(&self, tip: usize, [from, to]: [u32; 2]) -> Option<Vec<Stop>> {
        let up = self.routes_from(from, Style::AlongEdges).back_from(tip)?;
        let clearance = self.search(&up, |_, link| Some(link.length)).costs;
        let down = self.search(&[tip], |node, link| {
            let cost = self.cost_along_edges(node, link).filter(|_| clearance[link.to] > 0.0)?;
            Some(cost / (clearance[node] + clearance[link.to]))
        });
        let down = down.back_from(to as usize)?;
        Some(up.iter().rev().chain(down.iter().rev().skip(1)).map(|&node| self.stops[node]).collect())
    }
}
