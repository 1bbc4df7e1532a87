use std::sync::Arc;

use glam::Vec3;
use rigbake_math::invert;

use super::{Built, Deformer, Frame, Site, declare};
use crate::contact::MeshCollider;
use crate::params::{Args, Param, Type};
use crate::{Fault, Kind, Signal};

pub(super) fn kind() -> Kind {
    let params = vec![
        Param::new("target", Type::Node, "The mesh to lie on."),
        MeshCollider::deformed_param(),
        Param::new(
            "method",
            Type::Choice(&["nearest", "normal"]),
            "Whether a vertex goes to the nearest point, or the shorter way along its normal. One that misses stays.",
        )
        .or("nearest"),
        Param::new("offset", Type::NUMBER_SIGNAL, "How far in front of the target to stop, in world units.").or(0),
        Param::new("max_distance", Type::NUMBER, "A vertex with further to go stays. In world units.")
            .optional()
            .positive(),
    ];
    let doc = "Lays the mesh on another. To wrap a skinned mesh as it is posed, use stage = \"after_skin\".";
    declare("shrinkwrap", doc, params, build)
}

struct Shrinkwrap {
    target: Arc<MeshCollider>,
    is_along_normal: bool,
    offset: Signal,
    reach: f64,
}

fn build(args: &Args, site: &Site) -> Built {
    let target = args.get("target");
    if target == site.node {
        return Err(Fault::new("`target` is the mesh itself", "Give another mesh to wrap it onto."));
    }
    let is_along_normal = args.get::<String>("method") == "normal";
    if is_along_normal && site.surface.triangles.is_empty() {
        return Err(Fault::new("the mesh has no triangles, and so no normals", "Use method = \"nearest\"."));
    }
    let (offset, reach) = (args.get("offset"), args.get::<Option<f64>>("max_distance").unwrap_or(f64::MAX));
    Ok(Box::new(Shrinkwrap { target: site.contacts.collider(target, args)?, is_along_normal, offset, reach }))
}

impl Deformer for Shrinkwrap {
    fn deform(&self, frame: &Frame, points: &mut [Vec3]) -> Result<(), Fault> {
        let Some(to_world) = invert(&frame.from_world) else { return Ok(()) };
        let (target, offset) = (self.target.at(frame.pose)?, self.offset.number(frame.pose)?);
        let normal_to_world = frame.from_world.matrix3.transpose();
        for (index, point) in points.iter_mut().enumerate() {
            let from = to_world.transform_point3(point.as_dvec3());
            let contact = if self.is_along_normal {
                (normal_to_world * frame.normals[index].as_dvec3()).try_normalize().and_then(|normal| {
                    let behind = target.cast(from, -normal, self.reach);
                    target.cast(from, normal, behind.map_or(self.reach, |behind| behind.distance)).or(behind)
                })
            } else {
                target.closest(from, self.reach)
            };
            if let Some(contact) = contact {
                *point = frame.from_world.transform_point3(contact.point + contact.normal * offset).as_vec3();
            }
        }
        Ok(())
    }

    fn needs_normals(&self) -> bool {
        self.is_along_normal
    }

    fn is_field(&self) -> bool {
        !self.is_along_normal
    }
}
