//! The `colliders` of a constraint or a simulation: planes, spheres, capsules and meshes.

use std::sync::Arc;

use glam::DVec3;

use super::Contacts;
use super::MeshCollider;
use super::{Solid, Solids};
use crate::params::{Arg, Args, FromArg, Param, Type};
use crate::{Fault, Pose, Signal};

/// Solids to stay out of.
pub struct Colliders(Vec<Collider>);

enum Collider {
    Plane {
        point: Signal,
        normal: Signal,
    },
    /// A sphere has both ends at its centre.
    Capsule {
        ends: [Signal; 2],
        radius: Signal,
    },
    Mesh(Arc<MeshCollider>),
}

impl Colliders {
    pub(crate) fn param() -> Param {
        let doc = "Solids to stay out of, in world space: nodes with meshes, or tables.";
        Param::new("colliders", Self::list_type(), doc).or(Arg::record([]))
    }

    pub(crate) fn list_type() -> Type {
        let fields = vec![
            Param::new("plane", Type::VECTOR_SIGNAL, "A point on a plane."),
            Param::new("normal", Type::VECTOR_SIGNAL, "The plane's free side; +y by default."),
            Param::new("sphere", Type::VECTOR_SIGNAL, "The centre of a sphere."),
            Param::new("capsule", Type::array(Type::VECTOR_SIGNAL, 2), "The ends of a capsule."),
            Param::new("radius", Type::NUMBER_SIGNAL, "Of the sphere or capsule.").range(0.0, f64::INFINITY),
            Param::new("mesh", Type::Node, "A node with a mesh, whose front is the free side."),
            MeshCollider::deformed_param(),
        ];
        let one = Type::OneOf(vec![Type::Node, Type::record(fields.into_iter().map(Param::optional).collect())]);
        Type::list(one)
    }

    pub(crate) fn new(args: &Args, name: &str, contacts: &Contacts) -> Result<Self, Fault> {
        let colliders = args.try_get::<Vec<Arg>>(name).unwrap_or_default().into_iter().zip(1..).map(|(given, number): (_, usize)| {
            let table = Args::from_arg(&given).unwrap_or_default();
            let names: Vec<_> = table.fields.keys().map(String::as_str).collect();
            Ok(match (usize::from_arg(&given).or(table.try_get("mesh")), &names[..]) {
                (Some(node), [] | ["mesh"] | ["deformed", "mesh"]) => Collider::Mesh(contacts.collider(node, &table)?),
                (_, ["plane"] | ["normal", "plane"]) => {
                    Collider::Plane { point: table.get("plane"), normal: table.try_get("normal").unwrap_or(crate::Value::Vector(DVec3::Y).into()) }
                }
                (_, ["radius", "sphere"]) => Collider::Capsule { ends: [table.get("sphere"), table.get("sphere")], radius: table.get("radius") },
                (_, ["capsule", "radius"]) => Collider::Capsule { ends: table.get("capsule"), radius: table.get("radius") },
                _ => {
                    let help = "Write { plane = point, normal = … }, { sphere = center, radius = … }, { capsule = { a, b }, radius = … } or a mesh.";
                    return Err(Fault::new(format!("collider {number} is not one whole shape"), help));
                }
            })
        });
        colliders.collect::<Result<_, _>>().map(Self)
    }

    /// Where they are in a pose.
    pub fn at(&self, pose: &Pose) -> Result<Solids, Fault> {
        let solids = self.0.iter().map(|collider| {
            Ok(match collider {
                Collider::Plane { point, normal } => {
                    Solid::Plane { point: point.vector(pose)?, normal: normal.vector(pose)?.normalize_or(DVec3::Y) }
                }
                Collider::Capsule { ends: [a, b], radius } => {
                    Solid::Capsule { ends: [a.vector(pose)?, b.vector(pose)?], radius: radius.number(pose)? }
                }
                Collider::Mesh(collider) => Solid::Mesh(collider.at(pose)?),
            })
        });
        solids.collect::<Result<_, _>>().map(Solids)
    }
}
