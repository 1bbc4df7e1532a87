//! Nearest-point and ray queries on triangles, through a bounding volume hierarchy.

use std::cell::RefCell;

use glam::DVec3;
use parry3d_f64::bounding_volume::Aabb;
use parry3d_f64::partitioning::{Bvh, BvhBuildStrategy};
use parry3d_f64::query::{PointQuery, Ray};
use parry3d_f64::shape::Triangle;

/// As a fraction of a triangle's size, how near counts as touching. It is above the rounding of single precision.
const SLACK: f64 = 1e-5;

/// A point on a surface, in world space.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Contact {
    /// Where it is.
    pub point: DVec3,
    /// Unit, and out of the front.
    pub normal: DVec3,
    /// From where the query started.
    pub distance: f64,
}

/// Triangles in world space, where distances are true whatever the node's scale. Those with no area are left out.
pub(crate) struct PosedMesh {
    faces: Vec<Face>,
    tree: Bvh,
    /// Pairs of a welded point and a face that has it as a corner, sorted, to find the faces round a point.
    fans: Vec<(u32, u32)>,
}

struct Face {
    corners: [DVec3; 3],
    points: [u32; 3],
    normal: DVec3,
    /// [`SLACK`] as a distance.
    slack: f64,
}

impl PosedMesh {
    /// Takes each triangle's corners, anticlockwise from the front, and their welded points.
    pub(super) fn new(triangles: impl Iterator<Item = ([DVec3; 3], [u32; 3])>) -> Self {
        let faces = triangles.filter_map(|(corners @ [a, b, c], points)| {
            let (area, size) = ((b - a).cross(c - a), a.distance(b).max(a.distance(c)));
            let is_sound = area.is_finite() && area.length() > 1e-10 * size * size;
            is_sound.then(|| Face { corners, points, normal: area.normalize(), slack: SLACK * size })
        });
        let faces: Vec<_> = faces.collect();
        let boxes = faces
            .iter()
            .map(|&Face { corners: [a, b, c], slack, .. }| Aabb::new(a.min(b).min(c) - slack, a.max(b).max(c) + slack));
        let tree = Bvh::from_iter(BvhBuildStrategy::Binned, boxes.enumerate());
        let fans = faces.iter().zip(0..).flat_map(|(face, index)| face.points.map(|point| (point, index)));
        let mut fans: Vec<_> = fans.collect();
        fans.sort_unstable();
        Self { faces, tree, fans }
    }

    /// The nearest point within `reach`. Round an edge or a corner the normal turns smoothly with `from`.
    pub(crate) fn closest(&self, from: DVec3, reach: f64) -> Option<Contact> {
        let (index, (distance, projection)) = self.tree.project_point(from, reach, |index, _| {
            let [a, b, c] = self.faces[index as usize].corners;
            Some(Triangle::new(a, b, c).project_local_point(from, true))
        })?;
        let (face, point) = (&self.faces[index as usize], projection.point);
        let (mut normal, is_rim) = self.normal_at(face, point);
        // Past the rim of an open surface, the way to `from` runs along the surface and not out of it.
        if distance > face.slack && !is_rim {
            let away = (from - point) / distance;
            normal = away * away.dot(normal).signum();
        }
        Some(Contact { point, normal, distance })
    }

    /// The first point within `reach` along a unit direction, on a front or a back.
    pub(crate) fn cast(&self, from: DVec3, direction: DVec3, reach: f64) -> Option<Contact> {
        let meet = |index: u32, _| self.faces[index as usize].meet(from, direction);
        let (index, distance) = self.tree.cast_ray(&Ray::new(from, direction), reach, meet)?;
        let point = from + direction * distance;
        Some(Contact { point, normal: self.normal_at(&self.faces[index as usize], point).0, distance })
    }

    /// How far along a unit `up` the ground is from a point, and its normal. That is the top of the solid which the
    /// point is in, or else the first top below it, or else the first above.
    pub(crate) fn ground(&self, from: DVec3, up: DVec3) -> Option<(f64, DVec3)> {
        let crossings = RefCell::new(Vec::new());
        for direction in [up, -up] {
            // No hit is reported to the tree, so that it offers every face on the line.
            self.tree.cast_ray(&Ray::new(from, direction), f64::MAX, |index, _| {
                let face = &self.faces[index as usize];
                if face.meet(from, direction).is_some() {
                    let height = (face.corners[0] - from).dot(face.normal) / up.dot(face.normal);
                    crossings.borrow_mut().push((height, up.dot(face.normal) > 0.0, face));
                }
                None::<f64>
            });
        }
        let mut crossings = crossings.into_inner();
        // Where one solid stands on another, the lower ends before the upper starts.
        let order = |&(height, is_top, face): &(f64, bool, &Face)| if is_top { height - face.slack } else { height };
        crossings.sort_by(|a, b| order(a).total_cmp(&order(b)));
        crossings.dedup_by(|a, b| a.1 == b.1 && (a.0 - b.0).abs() <= a.2.slack);
        let (mut depth, mut bottom, mut found) = (0usize, 0.0, None::<(f64, &Face)>);
        for &(height, is_top, face) in &crossings {
            if depth == 0 {
                bottom = height;
            }
            depth = if is_top { depth.saturating_sub(1) } else { depth + 1 };
            if depth == 0 && found.is_none_or(|(top, _)| bottom <= top.max(0.0) + face.slack) {
                found = Some((height, face));
            }
        }
        // A sheet that faces down is still ground.
        let nearest = || crossings.iter().min_by(|a, b| a.0.abs().total_cmp(&b.0.abs())).map(|near| (near.0, near.2));
        let (height, face) = found.or_else(nearest)?;
        // At the rim of a step, the mean normal would lean toward the riser.
        Some((height, face.normal * face.normal.dot(up).signum()))
    }

    /// The mean normal of the faces that touch a point, and whether it is on the rim of an open surface.
    /// Weighting by angle makes it tell front from back even at a sharp corner.
    fn normal_at(&self, face: &Face, position: DVec3) -> (DVec3, bool) {
        let barycentric = face.barycentric(position);
        let mut near = (0..3).filter(|&corner| barycentric[corner] > SLACK).map(|corner| face.points[corner]);
        let (Some(point), other, None) = (near.next(), near.next(), near.next()) else { return (face.normal, false) };
        let fan = self.fans[self.fans.partition_point(|(found, _)| *found < point)..].iter();
        let fan = fan.take_while(|(found, _)| *found == point).map(|(_, index)| &self.faces[*index as usize]);
        let (mut sum, mut count, mut unpaired) = (DVec3::ZERO, 0, 0);
        for face in fan.filter(|face| other.is_none_or(|other| face.points.contains(&other))) {
            let corner = face.points.iter().position(|found| *found == point).unwrap_or_default();
            let (next, last) = ((corner + 1) % 3, (corner + 2) % 3);
            let [a, b] = [next, last].map(|end| face.corners[end] - face.corners[corner]);
            sum += face.normal * if other.is_some() { 1.0 } else { a.angle_between(b) };
            count += 1;
            // In a closed fan every neighbour comes twice, and cancels.
            unpaired ^= face.points[next] ^ face.points[last];
        }
        (sum.normalize_or(face.normal), if other.is_some() { count < 2 } else { unpaired != 0 })
    }
}

impl Face {
    fn barycentric(&self, position: DVec3) -> DVec3 {
        let [a, b, c] = self.corners.map(|corner| corner - position);
        let areas = DVec3::from([b.cross(c), c.cross(a), a.cross(b)].map(|area| area.dot(self.normal)));
        areas / areas.element_sum()
    }

    /// Unlike parry's own test this has slack, so that a ray cannot slip between two faces.
    fn meet(&self, from: DVec3, direction: DVec3) -> Option<f64> {
        let slope = direction.dot(self.normal);
        let distance = (self.corners[0] - from).dot(self.normal) / slope;
        let is_ahead = slope.abs() > 1e-9 && distance >= -self.slack;
        (is_ahead && self.barycentric(from + direction * distance).cmpge(DVec3::splat(-SLACK)).all())
            .then_some(distance.max(0.0))
    }
}
