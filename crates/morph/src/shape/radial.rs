//! Rays from a centre. Each triangle of the source is cut by the cones over the target's, so both ends are exact.

use std::collections::HashMap;
use std::f64::consts::PI;

use glam::{DVec3, I64Vec3};
use parry3d_f64::bounding_volume::Aabb;
use parry3d_f64::partitioning::{Bvh, BvhBuildStrategy};
use rigbake_scene::{Bounds, Surface};

use super::correspondence::{Correspondence, Face};
use super::{Flaw, ShapeError, Side, kernel};

/// Rays within this many radians are one. Single precision parts edges that were meant to coincide by less.
const SNAP: f64 = 1e-5;

pub(super) fn correspond(surfaces: [&Surface; 2], given: [Option<DVec3>; 2]) -> Result<Correspondence, ShapeError> {
    let find =
        |end: usize| center(surfaces[end], given[end]).map_err(|flaw| ShapeError { side: Side::BOTH[end], flaw });
    let centers = [find(0)?, find(1)?];
    let [source, target] = [0, 1].map(|end| triangles_about(surfaces[end], centers[end]));
    let tree = Bvh::from_iter(BvhBuildStrategy::Binned, target.iter().map(cone_bounds).enumerate());
    let (mut rays, mut points, mut faces) = (Rays::default(), Vec::new(), Vec::new());
    for (from, index) in source.iter().zip(0..) {
        for other in tree.intersect_aabb(&cone_bounds(from)) {
            let to @ [a, b, c] = target[other as usize];
            // Rounding can turn a sliver over. Its piece is turned with it, so that the result stays closed.
            let sign = a.dot(b.cross(c)).signum();
            let sides = [b.cross(c), c.cross(a), a.cross(b)].map(|side| side * sign);
            let piece = sides.iter().fold(from.to_vec(), |piece, side| clip(&piece, *side));
            if piece.len() < 3 {
                continue;
            }
            let mut ring = Vec::new();
            for corner in piece {
                ring.push(rays.find(corner).unwrap_or_else(|| {
                    let barycentric = sides.map(|side| side.dot(corner).max(f64::MIN_POSITIVE.sqrt()));
                    let hit = (0..3).map(|i| to[i] * barycentric[i]).sum::<DVec3>() / barycentric.iter().sum::<f64>();
                    points.push([corner + centers[0], hit + centers[1]]);
                    rays.add(corner)
                }));
            }
            ring.dedup();
            if ring.first() == ring.last() {
                ring.pop();
            }
            if sign < 0.0 {
                ring.reverse();
            }
            let fan = (2..ring.len()).map(|last| [ring[0], ring[last - 1], ring[last]]);
            let fan = fan.filter(|[a, b, c]| a != b && a != c);
            faces.extend(fan.map(|corners| Face { corners, within: [Some(index), Some(other)] }));
        }
    }
    // A corner wins over any crossing that shares its ray.
    for (end, surface) in surfaces.into_iter().enumerate() {
        for corner in surface.triangles.iter().flatten().map(|&point| surface.points[point as usize].as_dvec3()) {
            if let Some(ray) = rays.find(corner - centers[end]) {
                points[ray as usize][end] = corner;
            }
        }
    }
    Ok(Correspondence { points, faces })
}

pub(super) fn triangles_about(surface: &Surface, center: DVec3) -> Vec<[DVec3; 3]> {
    let position = |point: u32| surface.points[point as usize].as_dvec3() - center;
    surface.triangles.iter().map(|corners| corners.map(position)).collect()
}

/// A point that sees all of a closed surface.
fn center(surface: &Surface, given: Option<DVec3>) -> Result<DVec3, Flaw> {
    let size = Bounds::of(surface.points.iter().map(|point| point.as_dvec3())).ok_or(Flaw::Empty)?.diagonal();
    let (mut half_spaces, mut moment, mut total) = (Vec::new(), DVec3::ZERO, 0.0);
    for [a, b, c] in triangles_about(surface, DVec3::ZERO) {
        let (area, middle) = ((b - a).cross(c - a), (a + b + c) / 3.0);
        moment += middle * area.length();
        total += area.length();
        // A sliver's normal is mostly rounding.
        if area.length() > SNAP * size * a.distance(b).max(b.distance(c)).max(c.distance(a)) {
            half_spaces.push((middle, area.normalize()));
        }
    }
    // A surface that passes through itself can face away from a point and still go round it twice.
    let wraps_once = |center: &DVec3| {
        let half_angles = triangles_about(surface, *center).into_iter().map(|corners| {
            let [a, b, c] = corners.map(DVec3::normalize);
            a.dot(b.cross(c)).atan2(1.0 + a.dot(b) + b.dot(c) + c.dot(a))
        });
        (half_angles.sum::<f64>() - 2.0 * PI).abs() < 1.0
    };
    let found = || kernel::center(&half_spaces, moment / total, size).filter(wraps_once).ok_or(Flaw::NotStarShaped);
    match given {
        Some(given) if kernel::clearance(&half_spaces, given).0 > 1e-7 * size && wraps_once(&given) => Ok(given),
        Some(_) => found().and_then(|better| Err(Flaw::HiddenFromCenter { better })),
        None => found(),
    }
}

/// Holds the directions of all of a triangle's points.
fn cone_bounds(corners: &[DVec3; 3]) -> Aabb {
    let [a, b, c] = corners.map(DVec3::normalize);
    let longest = a.distance_squared(b).max(b.distance_squared(c)).max(c.distance_squared(a));
    // How far the unit sphere can rise above a flat triangle with such sides.
    let bulge = 1.0 - (1.0 - longest / 3.0).max(0.0).sqrt() + 1e-9;
    Aabb::new(a.min(b).min(c) - bulge, a.max(b).max(c) + bulge)
}

/// The part of a convex polygon in front of a plane through the origin.
fn clip(polygon: &[DVec3], normal: DVec3) -> Vec<DVec3> {
    let mut kept = Vec::new();
    for (&from, &to) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
        let (start, end) = (from.dot(normal), to.dot(normal));
        if start >= 0.0 {
            kept.push(from);
        }
        if (start >= 0.0) != (end >= 0.0) {
            kept.push(from.lerp(to, start / (start - end)));
        }
    }
    kept
}

/// Numbers directions, giving those within [`SNAP`] one number.
#[derive(Default)]
struct Rays {
    directions: Vec<DVec3>,
    cells: HashMap<I64Vec3, Vec<u32>>,
}

impl Rays {
    fn cell(direction: DVec3) -> I64Vec3 {
        (direction / (64.0 * SNAP)).round().as_i64vec3()
    }

    /// The earliest that is near, so that adding more never changes an answer.
    fn find(&self, toward: DVec3) -> Option<u32> {
        let direction = toward.normalize();
        let [low, high] = [direction - SNAP, direction + SNAP].map(Self::cell);
        let cells = (low.x..=high.x)
            .flat_map(|x| (low.y..=high.y).flat_map(move |y| (low.z..=high.z).map(move |z| I64Vec3::new(x, y, z))));
        let rays = cells.filter_map(|cell| self.cells.get(&cell)).flatten().copied();
        rays.filter(|&ray| self.directions[ray as usize].distance(direction) <= SNAP).min()
    }

    fn add(&mut self, toward: DVec3) -> u32 {
        let ray = self.directions.len() as u32;
        self.directions.push(toward.normalize());
        self.cells.entry(Self::cell(toward.normalize())).or_default().push(ray);
        ray
    }
}
