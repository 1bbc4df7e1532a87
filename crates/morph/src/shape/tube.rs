//! A closed surface as a stack of slices.

use std::f64::consts::TAU;

use glam::{DMat3, DVec2, DVec3};
use parry3d_f64::bounding_volume::Aabb;
use parry3d_f64::partitioning::{Bvh, BvhBuildStrategy};
use rigbake_scene::Surface;

use super::kernel;
use super::radial::triangles_about;

/// A point whose angles miss a full turn by more than this is a corner, which the rings must meet.
const CORNER_DEFECT_RADIANS: f64 = 0.15;

/// The most rings, or rays, that one shape may ask for to meet its vertices.
const MARKS: usize = 130;

/// Works in a frame whose z is the axis. A fraction runs along the outline, from the middle of one cap to that of the other.
pub(super) struct Tube {
    frame: DMat3,
    triangles: Vec<[DVec3; 3]>,
    tree: Bvh,
    /// The lowest and highest z.
    ends: [f64; 2],
    /// In order: a fraction, its z, and how far out from the middle of the slice it is, from 0 to 1.
    outline: Vec<[f64; 3]>,
    /// The fractions, and the turns about the axis, at which it has vertices that matter.
    pub(super) ring_marks: Vec<f64>,
    pub(super) ray_marks: Vec<f64>,
}

/// One loop, anticlockwise round a point that sees all of it.
struct Slice {
    center: DVec2,
    /// From the centre.
    sides: Vec<[DVec2; 2]>,
}

impl Tube {
    /// `None` if some slice is not one star-shaped loop.
    pub(super) fn new(surface: &Surface, axis: DVec3) -> Option<Self> {
        let across = axis.any_orthonormal_vector();
        let frame = DMat3::from_cols(across, axis.cross(across), axis);
        let local = |point| frame.transpose() * point;
        let triangles: Vec<_> = triangles_about(surface, DVec3::ZERO).iter().map(|it| it.map(local)).collect();
        let boxes = triangles.iter().map(|&[a, b, c]| Aabb::new(a.min(b).min(c), a.max(b).max(c)));
        let tree = Bvh::from_iter(BvhBuildStrategy::Binned, boxes.enumerate());
        let ends @ [low, high] = [tree.root_aabb().mins.z, tree.root_aabb().maxs.z];
        let mut tube =
            Self { frame, triangles, tree, ends, outline: Vec::new(), ring_marks: Vec::new(), ray_marks: Vec::new() };

        let points = sharpest_first(surface).into_iter().map(|(point, is_sharp)| (local(point), is_sharp));
        let points: Vec<_> = points.collect();
        let levels = marks(points.iter().map(|&(point, is_sharp)| (point.z, is_sharp)), tube.margin());
        // A ledge has two outlines at one height.
        let beside = levels.iter().flat_map(|z| [z - tube.margin(), z + tube.margin()]).chain(ends);
        let mut heights: Vec<_> = beside.map(|z| (z.clamp(low, high), true)).collect();
        heights.extend((1..61).map(|step| (low + (high - low) * f64::from(step) / 61.0, false)));
        heights.sort_by(|a, b| a.0.total_cmp(&b.0));

        let (mut length, mut previous) = (0.0, DVec2::new(0.0, low));
        tube.outline.push([0.0, low, 0.0]);
        for (z, is_mark) in heights {
            let here = DVec2::new(tube.slice(z)?.radius(), z);
            length += here.distance(previous);
            previous = here;
            tube.outline.push([length, z, 1.0]);
            tube.ring_marks.extend(is_mark.then_some(length));
        }
        length += previous.x;
        tube.outline.push([length, high, 0.0]);
        tube.outline.iter_mut().map(|[fraction, ..]| fraction).chain(&mut tube.ring_marks).for_each(|it| *it /= length);

        let turns = points.iter().filter_map(|&(point, is_sharp)| {
            let out = point.truncate() - tube.slice(point.z)?.center;
            (out.length() > 1e-4 * length).then(|| (out.to_angle() / TAU, is_sharp))
        });
        tube.ray_marks = marks(turns, 1e-5);
        Some(tube)
    }

    /// Where unit rays from the middle meet the surface at a fraction, in the mesh's space.
    pub(super) fn ring(&self, fraction: f64, rays: &[DVec2]) -> Option<Vec<DVec3>> {
        let next = self.outline.partition_point(|stop| stop[0] < fraction).clamp(1, self.outline.len() - 1);
        let [from, to] = [next - 1, next].map(|stop| DVec3::from(self.outline[stop]));
        let [_, z, out] = from.lerp(to, (fraction - from.x) / (to.x - from.x).max(1e-300)).to_array();
        let slice = self.slice(z)?;
        Some(rays.iter().map(|&ray| self.frame * (slice.center + slice.hit(ray) * out).extend(z)).collect())
    }

    /// More than single precision roughens a flat cap by.
    fn margin(&self) -> f64 {
        let bounds = self.tree.root_aabb();
        5e-7 * bounds.mins.abs().max(bounds.maxs.abs()).length()
    }

    fn slice(&self, z: f64) -> Option<Slice> {
        let z = z.max(self.ends[0] + self.margin()).min(self.ends[1] - self.margin());
        let plane = Aabb::new(DVec2::MIN.extend(z), DVec2::MAX.extend(z));
        let sides = self.tree.intersect_aabb(&plane).filter_map(|index| {
            let [a, b, c] = self.triangles[index as usize];
            let cross = |edges: [(DVec3, DVec3); 3]| {
                let (below, above) = edges.into_iter().find(|(from, to)| from.z <= z && to.z > z)?;
                Some(below.lerp(above, (z - below.z) / (above.z - below.z)).truncate())
            };
            Some([cross([(b, a), (c, b), (a, c)])?, cross([(a, b), (b, c), (c, a)])?])
        });
        Slice::new(sides.collect(), self.margin())
    }
}

impl Slice {
    /// Sides shorter than `noise` may face any way.
    fn new(mut sides: Vec<[DVec2; 2]>, noise: f64) -> Option<Self> {
        let perimeter: f64 = sides.iter().map(|[a, b]| a.distance(*b)).sum();
        let guess = sides.iter().map(|[a, b]| a.midpoint(*b) * a.distance(*b)).sum::<DVec2>() / perimeter;
        let sound = sides.iter().filter(|[a, b]| a.distance(*b) > 4.0 * noise);
        let half_spaces: Vec<_> =
            sound.map(|&[a, b]| (a.extend(0.0), (a - b).perp().normalize().extend(0.0))).collect();
        let found = kernel::center(&half_spaces, guess.extend(0.0), perimeter / 2.0).map(DVec3::truncate);
        let area: f64 = sides.iter().map(|&[a, b]| (a - guess).perp_dot(b - guess)).sum();
        // At a tip or a ridge the loop is too thin to judge.
        let is_thin = area.abs() < 20.0 * noise * perimeter;
        let center = if is_thin { guess } else { found? };
        sides.iter_mut().flatten().for_each(|end| *end -= center);
        let winding: f64 = sides.iter().map(|&[a, b]| a.perp_dot(b).atan2(a.dot(b))).sum();
        (is_thin || (winding - TAU).abs() < 1.0).then_some(Self { center, sides })
    }

    /// Of a circle with the same area.
    fn radius(&self) -> f64 {
        (self.sides.iter().map(|[a, b]| a.perp_dot(*b)).sum::<f64>().abs() / TAU).sqrt()
    }

    fn hit(&self, ray: DVec2) -> DVec2 {
        let hits = self.sides.iter().filter_map(|&[a, b]| {
            let (before, after) = (a.perp_dot(ray), ray.perp_dot(b));
            let slack = 1e-9 * (before + after);
            (slack > 0.0 && before.min(after) >= -slack).then(|| a.lerp(b, before / (before + after)))
        });
        hits.max_by(|a, b| a.dot(ray).total_cmp(&b.dot(ray))).unwrap_or_default()
    }
}

/// Points by how far their angles fall short of a full turn, each with whether it is a corner. A fine mesh gives
/// only its sharpest.
fn sharpest_first(surface: &Surface) -> Vec<(DVec3, bool)> {
    let mut angles = vec![0.0; surface.points.len()];
    for (points, corners) in surface.triangles.iter().zip(triangles_about(surface, DVec3::ZERO)) {
        for (i, &point) in points.iter().enumerate() {
            angles[point as usize] +=
                (corners[(i + 1) % 3] - corners[i]).angle_between(corners[(i + 2) % 3] - corners[i]);
        }
    }
    let used = surface.points.iter().zip(angles).filter(|(_, angle)| *angle > 0.0);
    let mut points: Vec<_> = used.map(|(point, angle)| (point.as_dvec3(), (TAU - angle).abs())).collect();
    points.sort_by(|a, b| b.1.total_cmp(&a.1));
    points.into_iter().take(20 * MARKS).map(|(point, defect)| (point, defect > CORNER_DEFECT_RADIANS)).collect()
}

/// The distinct values if they are few, or else those of the corners, which come first.
fn marks(values: impl Iterator<Item = (f64, bool)>, same: f64) -> Vec<f64> {
    let mut kept: Vec<(f64, bool)> = Vec::new();
    for (value, is_sharp) in values {
        if kept.iter().all(|(known, _)| (known - value).abs() > same) {
            kept.push((value, is_sharp));
        }
        if kept.len() > MARKS {
            kept.retain(|(_, is_sharp)| *is_sharp);
            break;
        }
    }
    kept.into_iter().map(|(value, _)| value).collect()
}
