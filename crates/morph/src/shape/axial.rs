//! Slices along an axis, and rays in each slice. The result is a grid of rings, closed by a point at each end.

use std::f64::consts::TAU;

use glam::{DVec2, DVec3};
use rigbake_scene::Surface;

use super::correspondence::{Correspondence, Face};
use super::tube::Tube;
use super::{Flaw, ShapeError, Side};

/// No gap between rings, or between rays, is more than one part in this many.
const STEPS: f64 = 48.0;

pub(super) fn correspond(surfaces: [&Surface; 2], axis: Option<DVec3>) -> Result<Correspondence, ShapeError> {
    if let Some(axis) = axis {
        return along(surfaces, axis);
    }
    let proportions = surfaces.map(|surface| {
        let points = || surface.points.iter().map(|point| point.as_dvec3());
        (points().fold(DVec3::MIN, DVec3::max) - points().fold(DVec3::MAX, DVec3::min)).normalize_or_zero()
    });
    let mut axes = [DVec3::Y, DVec3::X, DVec3::Z];
    axes.sort_by_key(|axis| (-100.0 * axis.dot(proportions[0] + proportions[1])).round() as i32);
    along(surfaces, axes[0]).or_else(|error| axes[1..].iter().find_map(|&axis| along(surfaces, axis).ok()).ok_or(error))
}

fn along(surfaces: [&Surface; 2], axis: DVec3) -> Result<Correspondence, ShapeError> {
    let unsuited = |end: usize| ShapeError { side: Side::BOTH[end], flaw: Flaw::NotTubular };
    let tube = |end: usize| Tube::new(surfaces[end], axis).ok_or_else(|| unsuited(end));
    let tubes = [tube(0)?, tube(1)?];
    let mut fractions = filled(tubes.iter().flat_map(|tube| tube.ring_marks.clone()).chain([0.0]).collect());
    fractions.push(1.0);
    let turns = filled(tubes.iter().flat_map(|tube| tube.ray_marks.clone()).collect());
    let rays: Vec<_> = turns.iter().map(|turn| DVec2::from_angle(turn * TAU)).collect();

    let (last, count) = (fractions.len() - 1, rays.len());
    let mut points = Vec::new();
    for (ring, &fraction) in fractions.iter().enumerate() {
        let rays = if ring == 0 || ring == last { &rays[..1] } else { &rays };
        let cut = |end: usize| tubes[end].ring(fraction, rays).ok_or_else(|| unsuited(end));
        points.extend(cut(0)?.into_iter().zip(cut(1)?).map(<[DVec3; 2]>::from));
    }
    let point = |ring: usize, ray: usize| match ring {
        0 => 0,
        _ => (1 + (ring - 1) * count + if ring == last { 0 } else { ray % count }) as u32,
    };
    let cells = (0..last).flat_map(|ring| (0..count).map(move |ray| (ring, ray)));
    let triangles = cells.flat_map(|(ring, ray)| {
        let [a, b, c, d] = [point(ring, ray), point(ring, ray + 1), point(ring + 1, ray + 1), point(ring + 1, ray)];
        [[a, b, c], [a, c, d]]
    });
    let faces = triangles.filter(|[a, b, c]| a != b && b != c).map(|corners| Face { corners, within: [None; 2] });
    Ok(Correspondence { points, faces: faces.collect() })
}

/// Marks round a cycle of length 1, in order, without repeats, and with more in the wide gaps.
fn filled(mut marks: Vec<f64>) -> Vec<f64> {
    const SAME: f64 = 1e-4;
    marks.sort_by(f64::total_cmp);
    marks.dedup_by(|next, kept| *next - *kept < SAME);
    let first = marks.first().copied().unwrap_or_default();
    marks.retain(|&mark| mark > first && mark < first + 1.0 - SAME);
    let marks = [&[first], &marks[..], &[first + 1.0]].concat();
    let gaps = marks.windows(2).flat_map(|pair| {
        let steps = ((pair[1] - pair[0]) * STEPS - 1e-3).ceil().max(1.0);
        (0..steps as u32).map(move |step| pair[0] + (pair[1] - pair[0]) * f64::from(step) / steps)
    });
    gaps.collect()
}
