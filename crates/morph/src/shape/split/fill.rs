//! Fills flat pieces with triangles that have area on both surfaces.

use glam::DVec3;

use super::piece::Piece;
use super::seams::Seams;
use crate::shape::sphere::overlay::{Location, Overlay};
use crate::shape::sphere::solid::{Solid, height};

/// The search for the best diagonals takes cubic time, so larger outlines are fanned from their centre.
const MOST_CORNERS: usize = 32;

/// A new point in the centre is worth it when it makes the thinnest triangle this many times fatter.
const CENTRE_GAIN: f64 = 4.0;

pub(super) fn triangulate(pieces: &[Piece], mut seams: Seams, solids: &[Solid; 2]) -> Overlay {
    let mut overlay = Overlay::default();
    for piece in pieces {
        let outline = seams.completed(&piece.outline);
        overlay.faces.extend(fill(&outline, &mut seams));
        overlay.within.resize(overlay.faces.len(), piece.sheets.each_ref().map(|sheet| sheet.cells[0].triangle));
    }
    overlay.points = seams.points;
    overlay.locations = locations(&overlay, solids);
    overlay
}

/// The outline is convex at both ends, but its points may be in line at either.
fn fill(outline: &[u32], seams: &mut Seams) -> Vec<[u32; 3]> {
    let count = outline.len();
    let corners: Vec<_> = outline.iter().map(|&point| seams.points[point as usize]).collect();
    let centre = [0, 1].map(|end| corners.iter().map(|corner| corner[end]).sum::<DVec3>() / count as f64);
    let heights = |face: [[DVec3; 2]; 3]| [0, 1].map(|end| height(face.map(|corner| corner[end])));
    let fan = (0..count).map(|index| heights([centre, corners[index], corners[(index + 1) % count]]));
    let fan = fan.fold([f64::INFINITY; 2], |a, b| [a[0].min(b[0]), a[1].min(b[1])]);
    let against_fan = |face: [usize; 3]| {
        let heights = heights(face.map(|index| corners[index]));
        (heights[0] / fan[0].max(f64::MIN_POSITIVE)).min(heights[1] / fan[1].max(f64::MIN_POSITIVE))
    };
    match (count <= MOST_CORNERS).then(|| best_diagonals(count, against_fan)) {
        Some((thinnest, faces)) if thinnest * CENTRE_GAIN >= 1.0 => {
            faces.into_iter().map(|face| face.map(|index| outline[index])).collect()
        }
        _ => {
            let centre = seams.add(centre);
            (0..count).map(|index| [centre, outline[index], outline[(index + 1) % count]]).collect()
        }
    }
}

/// The triangles of a convex polygon whose worst is best, and its quality, by dynamic programming.
fn best_diagonals(count: usize, quality: impl Fn([usize; 3]) -> f64) -> (f64, Vec<[usize; 3]>) {
    // For the corners from one index to another: the worst quality, and the apex of the triangle on those two.
    let mut best = vec![vec![(f64::INFINITY, 0); count]; count];
    for (from, to) in (2..count).flat_map(|span| (0..count - span).map(move |from| (from, from + span))) {
        let worst = |apex: usize| quality([from, apex, to]).min(best[from][apex].0).min(best[apex][to].0);
        let apexes = (from + 1..to).map(|apex| (worst(apex), apex));
        best[from][to] = apexes.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default();
    }
    let (mut faces, mut waiting) = (Vec::new(), vec![(0, count - 1)]);
    while let Some((from, to)) = waiting.pop() {
        if to - from > 1 {
            let apex = best[from][to].1;
            faces.push([from, apex, to]);
            waiting.extend([(from, apex), (apex, to)]);
        }
    }
    (best[0][count - 1].0, faces)
}

/// What each point lies on follows from the corners that the triangles around it have in common.
fn locations(overlay: &Overlay, solids: &[Solid; 2]) -> Vec<[Location; 2]> {
    let mut locations = vec![[None; 2]; overlay.points.len()];
    for (face, within) in overlay.faces.iter().zip(&overlay.within) {
        for (point, end) in face.iter().flat_map(|&point| [(point, 0), (point, 1)]) {
            let corners = solids[end].triangles[within[end] as usize];
            let (_, common) = locations[point as usize][end].get_or_insert((within[end], corners.map(Some)));
            *common = common.map(|corner| corner.filter(|corner| corners.contains(corner)));
        }
    }
    let location = |found: Option<(u32, [Option<u32>; 3])>| {
        let (triangle, common) = found.unwrap_or_default();
        match common.into_iter().flatten().collect::<Vec<_>>()[..] {
            [point] => Location::Point(point),
            [a, b] => Location::Edge([a.min(b), a.max(b)]),
            _ => Location::Triangle(triangle),
        }
    };
    locations.into_iter().map(|ends| ends.map(location)).collect()
}
