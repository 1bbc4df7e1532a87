//! A plane, capsule or mesh in one pose, and how deep a ball or a bone is in it.

use std::sync::Arc;

use glam::DVec3;
use parry3d_f64::query::details::closest_points_segment_segment_with_locations_nD;

use super::posed_mesh::PosedMesh;

/// A collider in one pose, in world space.
pub(crate) enum Solid {
    Plane { point: DVec3, normal: DVec3 },
    Capsule { ends: [DVec3; 2], radius: f64 },
    Mesh(Arc<PosedMesh>),
}

/// How many points along a bone are tried against a mesh.
const POINTS_ALONG_BONE: u32 = 8;

impl Solid {
    /// For a bone that turns about `pivot`, and overlaps it short of its end: the direction and the distance for that
    /// end to move. A bone cannot free its own pivot, so it only keeps from going deeper than the pivot is.
    pub(crate) fn overlap_along(&self, pivot: DVec3, end: DVec3, bone_radius: f64) -> Option<(DVec3, f64)> {
        let pivot_depth = || self.overlap(pivot, bone_radius).map_or(0.0, |(_, depth)| depth);
        let at = |t: f64| self.overlap(pivot.lerp(end, t), bone_radius).map(|(normal, depth)| (normal, depth, t));
        let (normal, depth, t) = match self {
            // A line is deepest in a plane at one of its ends.
            Self::Plane { .. } => return None,
            Self::Capsule { ends: [a, b], .. } => {
                let (on_bone, _) = closest_points_segment_segment_with_locations_nD((&pivot, &end), (a, b));
                at(on_bone.barycentric_coordinates()[1])?
            }
            Self::Mesh(_) => {
                let fractions = (1..POINTS_ALONG_BONE).map(|point| f64::from(point) / f64::from(POINTS_ALONG_BONE));
                fractions.filter_map(at).max_by(|a, b| a.1.total_cmp(&b.1))?
            }
        };
        let excess = depth - pivot_depth();
        (excess > 1e-9 * pivot.distance(end) && t > 0.0).then(|| (normal, excess / t))
    }

    /// For a ball that overlaps it: the unit direction that frees the ball soonest, and how far it must go.
    pub(crate) fn overlap(&self, center: DVec3, ball_radius: f64) -> Option<(DVec3, f64)> {
        let (normal, clearance) = self.clearance(center, ball_radius)?;
        (clearance < ball_radius).then_some((normal, ball_radius - clearance))
    }

    /// The way out from a ball's centre, and how far outside that is. `None` beyond the rim of an open mesh.
    pub(crate) fn clearance(&self, center: DVec3, ball_radius: f64) -> Option<(DVec3, f64)> {
        Some(match self {
            Self::Plane { point, normal } => (*normal, (center - point).dot(*normal)),
            Self::Capsule { ends: [a, b], radius } => {
                let along = b - a;
                let t = if along.length_squared() == 0.0 {
                    0.0
                } else {
                    ((center - a).dot(along) / along.length_squared()).clamp(0.0, 1.0)
                };
                let away = center - (a + along * t);
                (
                    away.normalize_or(along.try_normalize().map_or(DVec3::Y, |along| along.any_orthonormal_vector())),
                    away.length() - radius,
                )
            }
            Self::Mesh(mesh) => {
                let contact = mesh.closest(center, f64::MAX)?;
                let height = (center - contact.point).dot(contact.normal);
                // Beyond the rim of an open mesh there is nothing to be under.
                if (center - contact.point - contact.normal * height).length() > ball_radius + 1e-3 * contact.distance {
                    return None;
                }
                (contact.normal, height)
            }
        })
    }
}
