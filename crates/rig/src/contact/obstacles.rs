//! The `colliders` of a constraint or a simulation: planes, spheres, capsules and meshes.

use std::sync::Arc;

use glam::DVec3;
use parry3d_f64::query::details::closest_points_segment_segment_with_locations_nD;

use super::Collider;
use super::Contacts;
use super::posed_mesh::PosedMesh;
use crate::params::{Arg, Args, FromArg, Param, Type};
use crate::{Fault, Pose, Signal};

/// Solids to stay out of.
pub(crate) struct Obstacles(Vec<Obstacle>);

enum Obstacle {
    Plane {
        point: Signal,
        normal: Signal,
    },
    /// A sphere has both ends at its centre.
    Capsule {
        ends: [Signal; 2],
        radius: Signal,
    },
    Mesh(Arc<Collider>),
}

/// An obstacle in one pose, in world space.
pub(crate) enum Solid {
    Plane { point: DVec3, normal: DVec3 },
    Capsule { ends: [DVec3; 2], radius: f64 },
    Mesh(Arc<PosedMesh>),
}

impl Obstacles {
    pub(crate) fn param() -> Param {
        let fields = vec![
            Param::new("plane", Type::VECTOR_SIGNAL, "A point on a plane."),
            Param::new("normal", Type::VECTOR_SIGNAL, "The plane's free side; +y by default."),
            Param::new("sphere", Type::VECTOR_SIGNAL, "The centre of a sphere."),
            Param::new("capsule", Type::array(Type::VECTOR_SIGNAL, 2), "The ends of a capsule."),
            Param::new("radius", Type::NUMBER_SIGNAL, "Of the sphere or capsule.").range(0.0, f64::INFINITY),
            Param::new("mesh", Type::Node, "A node with a mesh, whose front is the free side."),
            Collider::deformed_param(),
        ];
        let one = Type::OneOf(vec![Type::Node, Type::record(fields.into_iter().map(Param::optional).collect())]);
        Param::new("colliders", Type::list(one), "Solids to stay out of, in world space: nodes with meshes, or tables.")
            .or(Arg::record([]))
    }

    pub(crate) fn new(args: &Args, contacts: &Contacts) -> Result<Self, Fault> {
        let obstacles = args.get::<Vec<Arg>>("colliders").into_iter().zip(1..).map(|(given, number): (_, usize)| {
            let table = Args::from_arg(&given).unwrap_or_default();
            let names: Vec<_> = table.fields.keys().map(String::as_str).collect();
            Ok(match (usize::from_arg(&given).or(table.try_get("mesh")), &names[..]) {
                (Some(node), [] | ["mesh"] | ["deformed", "mesh"]) => Obstacle::Mesh(contacts.collider(node, &table)?),
                (_, ["plane"] | ["normal", "plane"]) => {
                    Obstacle::Plane { point: table.get("plane"), normal: table.try_get("normal").unwrap_or(crate::Value::Vector(DVec3::Y).into()) }
                }
                (_, ["radius", "sphere"]) => Obstacle::Capsule { ends: [table.get("sphere"), table.get("sphere")], radius: table.get("radius") },
                (_, ["capsule", "radius"]) => Obstacle::Capsule { ends: table.get("capsule"), radius: table.get("radius") },
                _ => {
                    let help = "Write { plane = point, normal = … }, { sphere = center, radius = … }, { capsule = { a, b }, radius = … } or a mesh.";
                    return Err(Fault::new(format!("collider {number} is not one whole shape"), help));
                }
            })
        });
        obstacles.collect::<Result<_, _>>().map(Self)
    }

    pub(crate) fn at(&self, pose: &Pose) -> Result<Vec<Solid>, Fault> {
        let solids = self.0.iter().map(|obstacle| {
            Ok(match obstacle {
                Obstacle::Plane { point, normal } => {
                    Solid::Plane { point: point.vector(pose)?, normal: normal.vector(pose)?.normalize_or(DVec3::Y) }
                }
                Obstacle::Capsule { ends: [a, b], radius } => {
                    Solid::Capsule { ends: [a.vector(pose)?, b.vector(pose)?], radius: radius.number(pose)? }
                }
                Obstacle::Mesh(collider) => Solid::Mesh(collider.at(pose)?),
            })
        });
        solids.collect()
    }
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
        let (normal, clearance) = match self {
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
        };
        (clearance < ball_radius).then_some((normal, ball_radius - clearance))
    }
}
