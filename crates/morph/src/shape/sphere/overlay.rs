//! Lays two charts over each other. Each pair of triangles that overlap gives a convex cell, and a cell's sides lead
//! to the pairs beside it, so the work is in proportion to the result.

use std::collections::{HashMap, HashSet};

use glam::DVec3;

use super::chart::Chart;
use super::solid::{Solid, height};
use crate::shape::Flaw;
use crate::shape::correspondence::{Correspondence, Face};

/// Two meshes of long thin triangles can cross as many times as the product of their sizes.
const MOST_FACES: usize = 4_000_000;

/// What a point of the overlay lies on, on one of the solids.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::shape) enum Location {
    Point(u32),
    /// The lower point first.
    Edge([u32; 2]),
    Triangle(u32),
}

/// Every pair holds the source's value and then the target's.
#[derive(Default)]
pub(in crate::shape) struct Overlay {
    pub(in crate::shape) points: Vec<[DVec3; 2]>,
    pub(in crate::shape) locations: Vec<[Location; 2]>,
    pub(in crate::shape) faces: Vec<[u32; 3]>,
    pub(in crate::shape) within: Vec<[u32; 2]>,
}

impl From<Overlay> for Correspondence {
    fn from(Overlay { points, faces, within, .. }: Overlay) -> Self {
        let faces = faces.into_iter().zip(within).map(|(corners, within)| Face { corners, within: within.map(Some) });
        Self { points, faces: faces.collect() }
    }
}

/// An edge of one of a cell's two triangles: which end it is of, and the corner it starts at.
type Border = (usize, usize);

struct Corner {
    arrives: Border,
    leaves: Border,
    locations: [Location; 2],
    point: [DVec3; 2],
}

impl Overlay {
    /// A solid laid over itself.
    pub(in crate::shape) fn of_twins(solid: &Solid) -> Self {
        Self {
            points: solid.points.iter().map(|&point| [point; 2]).collect(),
            locations: (0..solid.points.len() as u32).map(|point| [Location::Point(point); 2]).collect(),
            faces: solid.triangles.clone(),
            within: (0..solid.triangles.len() as u32).map(|triangle| [triangle; 2]).collect(),
        }
    }

    /// Fails with `Folded` if a point of one chart is exactly in line with an edge of the other.
    pub(super) fn of(charts: &[Chart; 2]) -> Result<Self, Flaw> {
        let start = charts[0].corners(0)[0];
        let holds_start = |&triangle: &u32| charts[1].weights(triangle, start).iter().all(|&weight| weight > 0);
        let first = [0, (0..charts[1].across.len() as u32).find(holds_start).ok_or(Flaw::Folded)?];
        let (mut waiting, mut seen) = (vec![first], HashSet::from([first]));
        let (mut overlay, mut numbers) = (Self::default(), HashMap::new());
        while let Some(pair) = waiting.pop() {
            let mut outline = Vec::with_capacity(6);
            for Corner { leaves: (end, edge), locations, point, .. } in cell(charts, pair).ok_or(Flaw::Folded)? {
                outline.push(*numbers.entry(locations).or_insert_with(|| {
                    overlay.points.push(point);
                    overlay.locations.push(locations);
                    overlay.points.len() as u32 - 1
                }));
                let mut beside = pair;
                beside[end] = charts[end].across[pair[end] as usize][edge];
                if seen.insert(beside) {
                    waiting.push(beside);
                }
            }
            overlay.fill(outline, pair, charts);
            if overlay.faces.len() > MOST_FACES {
                return Err(Flaw::TooManyCrossings);
            }
        }
        Ok(overlay)
    }

    /// Cuts a convex outline into the fan whose thinnest triangle is fattest.
    fn fill(&mut self, mut outline: Vec<u32>, pair: [u32; 2], charts: &[Chart; 2]) {
        let count = outline.len();
        let thinnest = |hub: usize| {
            let fan = (1..count - 1).map(|step| [0, step, step + 1].map(|offset| outline[(hub + offset) % count]));
            let heights =
                fan.flat_map(|face| [0, 1].map(|end| height(self.corners(face, end)) / charts[end].solid.safe_height));
            heights.fold(f64::INFINITY, f64::min).to_bits()
        };
        let hub = (0..count).max_by_key(|&hub| thinnest(hub)).unwrap_or(0);
        outline.rotate_left(hub);
        self.faces.extend(outline[1..].windows(2).map(|side| [outline[0], side[0], side[1]]));
        self.within.resize(self.faces.len(), pair);
    }

    pub(in crate::shape) fn corners(&self, face: [u32; 3], end: usize) -> [DVec3; 3] {
        face.map(|point| self.points[point as usize][end])
    }
}

/// The corners of the part that two triangles share, anticlockwise.
fn cell(charts: &[Chart; 2], pair: [u32; 2]) -> Option<Vec<Corner>> {
    // Indexed by end, by corner, and by edge of the other end's triangle.
    let depths = [0, 1]
        .map(|end| charts[end].corners(pair[end]).map(|position| charts[1 - end].weights(pair[1 - end], position)));
    if depths.as_flattened().as_flattened().contains(&0) {
        return None;
    }
    let numbers = [0, 1].map(|end| charts[end].solid.triangles[pair[end] as usize]);
    let points = [0, 1].map(|end| charts[end].solid.corners(pair[end] as usize));
    let next = |corner: usize| (corner + 1) % 3;

    let mut corners = Vec::with_capacity(6);
    for (end, corner) in [0, 1].into_iter().flat_map(|end| [(end, 0), (end, 1), (end, 2)]) {
        if depths[end][corner].iter().all(|&depth| depth > 0) {
            let ([ab, bc, ca], [a, b, c]) = (depths[end][corner].map(|depth| depth as f64), points[1 - end]);
            let mut locations = [Location::Point(numbers[end][corner]), Location::Triangle(pair[1 - end])];
            let mut point = [points[end][corner], (a * bc + b * ca + c * ab) / (ab + bc + ca)];
            locations.rotate_left(end);
            point.rotate_left(end);
            corners.push(Corner { arrives: (end, next(next(corner))), leaves: (end, corner), locations, point });
        }
    }
    for edges in (0..3).flat_map(|edge| [[edge, 0], [edge, 1], [edge, 2]]) {
        let spans = [0, 1].map(|end| [edges[end], next(edges[end])].map(|corner| depths[end][corner][edges[1 - end]]));
        let [[a, b], [c, d]] = spans.map(|span| span.map(|depth| depth > 0));
        // The last test tells a crossing from two arcs on opposite sides of the sphere.
        if a != b && c != d && a != c {
            let locations = [0, 1].map(|end| {
                let (from, to) = (numbers[end][edges[end]], numbers[end][next(edges[end])]);
                Location::Edge([from.min(to), from.max(to)])
            });
            let point = [0, 1].map(|end| {
                let [from, to] = spans[end].map(|depth| depth as f64);
                points[end][edges[end]].lerp(points[end][next(edges[end])], from / (from - to))
            });
            let (inward, outward) = (usize::from(a), usize::from(c));
            corners.push(Corner {
                arrives: (outward, edges[outward]),
                leaves: (inward, edges[inward]),
                locations,
                point,
            });
        }
    }
    for index in 1..corners.len() {
        let following = (index..corners.len()).find(|&other| corners[other].arrives == corners[index - 1].leaves)?;
        corners.swap(index, following);
    }
    (corners.len() >= 3).then_some(corners)
}
