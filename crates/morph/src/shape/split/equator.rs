//! The first cut, which parts each surface into a front, towards +z, and a back.

use std::collections::{BTreeMap, HashMap};

use glam::DVec3;

use super::piece::Piece;
use super::routes::EDGE_MARGIN;
use super::seams::Seams;
use super::sheet::{Sheet, Stop};
use crate::shape::sphere::solid::{Solid, area_vector};
use crate::shape::{Flaw, ShapeError, Side};

/// How many evenly spaced points of the two loops are compared to line them up, and so how many turns are tried.
const SAMPLES: usize = 256;

/// A plane may meet a surface in many loops. Only the longest few can be the one that parts it most evenly.
const MOST_LOOPS: usize = 8;

pub(super) fn front_and_back(solids: &[Solid; 2], seams: &mut Seams) -> Result<[Piece; 2], ShapeError> {
    let cut = |end: usize| equator(&solids[end]).ok_or(ShapeError { side: Side::BOTH[end], flaw: Flaw::NoDepth });
    let ((source, source_loop), (mut target, target_loop)) = (cut(0)?, cut(1)?);
    let turn = best_turn(&samples(&source, &source_loop), &samples(&target, &target_loop));
    let paths = [source_loop, started_at(&mut target, target_loop, turn)];
    let mut sheets = [source, target];
    let mut outline = vec![seams.stitch(&sheets, [paths[0][0], paths[1][0]])];
    outline.extend(seams.sew(&mut sheets, &paths));
    let front = Piece::within(&sheets, &outline);
    outline.reverse();
    Ok([front, Piece::within(&sheets, &outline)])
}

/// The surface with a closed path round its middle. The front is on the left of the path.
fn equator(solid: &Solid) -> Option<(Sheet, Vec<u32>)> {
    let mut loops = slice(solid, middle_depth(solid));
    loops.sort_by_key(|stops| std::cmp::Reverse(stops.len()));
    let traced = loops.into_iter().take(MOST_LOOPS).filter_map(|stops| {
        let mut sheet = Sheet::whole(solid);
        let mut path = sheet.trace(&snapped(stops))?;
        sheet.join(path[path.len() - 1], path[0])?;
        path.push(path[0]);
        let [front, back] = sheet.areas_beside(&path);
        Some((front.min(back), sheet, path))
    });
    traced.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, sheet, path)| (sheet, path))
}

/// The z of the surface's centre of area.
fn middle_depth(solid: &Solid) -> f64 {
    let (mut moment, mut total) = (0.0, 0.0);
    for corners in (0..solid.triangles.len()).map(|triangle| solid.corners(triangle)) {
        let area = area_vector(corners).length();
        moment += area * corners.iter().map(|corner| corner.z).sum::<f64>() / 3.0;
        total += area;
    }
    moment / total
}

/// The loops in which a plane meets the surface, as edges from front to back and the fraction along each.
fn slice(solid: &Solid, depth: f64) -> Vec<Vec<([u32; 2], f64)>> {
    let height = |point: u32| solid.points[point as usize].z - depth;
    let mut next = BTreeMap::new();
    for &[a, b, c] in &solid.triangles {
        let edges = [[a, b], [b, c], [c, a]].into_iter();
        let is_falling = |&[from, to]: &[u32; 2]| height(from) > 0.0 && height(to) <= 0.0;
        next.extend(edges.clone().find(is_falling).zip(edges.map(|[from, to]| [to, from]).find(is_falling)));
    }
    let mut loops = Vec::new();
    while let Some((&first, _)) = next.first_key_value() {
        let (mut edge, mut crossings) = (first, Vec::new());
        while let Some(following) = next.remove(&edge) {
            crossings.push((edge, height(edge[0]) / (height(edge[0]) - height(edge[1]))));
            edge = following;
        }
        loops.push(crossings);
    }
    loops
}

/// The loop, led through the points that it nearly meets and kept clear of the rest, so that it leaves no slivers.
fn snapped(crossings: Vec<([u32; 2], f64)>) -> Vec<Stop> {
    let count = crossings.len();
    let mut crossings_at = HashMap::<u32, Vec<usize>>::new();
    let mut near = Vec::new();
    for (index, &(edge, fraction)) in crossings.iter().enumerate() {
        edge.iter().for_each(|&point| crossings_at.entry(point).or_default().push(index));
        near.extend([(fraction, edge[0]), (1.0 - fraction, edge[1])].into_iter().filter(|it| it.0 < EDGE_MARGIN));
    }
    near.sort_by(|a, b| a.0.total_cmp(&b.0));
    let clear = |(edge, fraction): (_, f64)| Some(Stop::Crossing(edge, fraction.clamp(EDGE_MARGIN, 1.0 - EDGE_MARGIN)));
    let (mut stops, mut remaining) = (Vec::from_iter(crossings.into_iter().map(clear)), count);
    for (_, point) in near {
        let mut indices = crossings_at.remove(&point).unwrap_or_default();
        indices.retain(|&index| matches!(stops[index], Some(Stop::Crossing(..))));
        // A loop that comes by twice would touch itself there.
        let visits = indices.iter().filter(|&&index| !indices.contains(&((index + 1) % count))).count();
        if visits == 1 && remaining - indices.len() >= 3 {
            indices.iter().for_each(|&index| stops[index] = None);
            stops[indices[0]] = Some(Stop::Point(point));
            remaining -= indices.len() - 1;
        }
    }
    stops.into_iter().flatten().collect()
}

/// The edge of a path that is a fraction of the way along it, and the fraction along that edge.
fn locate(lengths: &[f64], fraction: f64) -> (usize, f64) {
    let length = fraction * lengths[lengths.len() - 1];
    let index = lengths.partition_point(|&it| it <= length).clamp(1, lengths.len() - 1) - 1;
    (index, (length - lengths[index]) / (lengths[index + 1] - lengths[index]).max(f64::MIN_POSITIVE))
}

/// Evenly spaced points of a closed path, about their own centre.
fn samples(sheet: &Sheet, path: &[u32]) -> Vec<DVec3> {
    let lengths = sheet.lengths(path);
    let points = (0..SAMPLES).map(|sample| {
        let (index, fraction) = locate(&lengths, sample as f64 / SAMPLES as f64);
        sheet.position(Stop::Crossing([path[index], path[index + 1]], fraction))
    });
    let centre = points.clone().sum::<DVec3>() / SAMPLES as f64;
    points.map(|point| point - centre).collect()
}

/// The fraction of the way round the target's loop at which to start, for points to travel least.
fn best_turn(source: &[DVec3], target: &[DVec3]) -> f64 {
    let fit = |turn: usize| source.iter().zip(target.iter().cycle().skip(turn)).map(|(a, b)| a.dot(*b)).sum::<f64>();
    let best = (0..SAMPLES).map(|turn| (fit(turn), turn)).max_by(|a, b| a.0.total_cmp(&b.0));
    best.map_or(0.0, |(_, turn)| turn as f64 / SAMPLES as f64)
}

fn started_at(sheet: &mut Sheet, mut path: Vec<u32>, turn: f64) -> Vec<u32> {
    let (index, fraction) = locate(&sheet.lengths(&path), turn);
    if (EDGE_MARGIN..1.0 - EDGE_MARGIN).contains(&fraction) {
        let edge = [path[index], path[index + 1]];
        path.insert(index + 1, sheet.insert(edge, sheet.position(Stop::Crossing(edge, fraction))));
    }
    path.pop();
    path.rotate_left(index + usize::from(fraction >= EDGE_MARGIN));
    path.push(path[0]);
    path
}
