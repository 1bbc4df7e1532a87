use std::sync::Arc;

use glam::DVec3;

use super::{Built, Constraint, Site, Solver, declare};
use crate::contact::MeshCollider;
use crate::params::{Args, Param, Type};
use crate::{Fault, Kind, Pose, Signal, Value};

pub(super) fn kind() -> Kind {
    let doc = "Rests a node on the plane or mesh straight below it, and lifts it out if it has sunk. \
               Off the edge of a mesh, the node is left as it is.";
    let keep_offset = "Whether to add the node's animated height above `level`, so that a foot still lifts.";
    let axis = "The node's own axis that `align` lays along the normal. Without it, the node tilts by the slope.";
    let params = vec![
        Param::new("mesh", Type::Node, "The ground. Without it, the ground is a plane.").optional(),
        MeshCollider::deformed_param(),
        Param::new("plane", Type::VECTOR_SIGNAL, "A point on the plane, in world space; the origin by default.")
            .optional(),
        Param::new("normal", Type::VECTOR_SIGNAL, "The plane's normal, in world space; `up` by default.").optional(),
        Param::new("up", Type::Axis, "The direction that the node moves along, in world space.").or("+y"),
        Param::new("offset", Type::NUMBER_SIGNAL, "Its height above the ground, along `up`, in world units.").or(0),
        Param::new("mode", Type::Choice(&["rest", "above"]), "\"above\" only keeps it from sinking.").or("rest"),
        Param::new("keep_offset", Type::Bool, keep_offset).or(false),
        Param::new("level", Type::NUMBER_SIGNAL, "The world height of the level ground that it was animated on.").or(0),
        Param::new("align", Type::Bool, "Whether to turn it with the ground's normal.").or(false),
        Param::new("axis", Type::Axis, axis).optional(),
    ];
    declare("on_top", doc, params, build)
}

enum Ground {
    Plane { point: Signal, normal: Signal },
    Mesh(Arc<MeshCollider>),
}

struct OnTop {
    node: usize,
    ground: Ground,
    up: DVec3,
    offset: Signal,
    only_lifts: bool,
    /// Present when the animated height is kept.
    level: Option<Signal>,
    align: bool,
    axis: Option<DVec3>,
}

fn build(args: &Args, site: &Site) -> Built {
    let up = args.get("up");
    let or = |given: Option<Signal>, default| given.unwrap_or_else(|| Value::Vector(default).into());
    let ground = match (args.get("mesh"), args.get("plane"), args.get("normal")) {
        (None, point, normal) => Ground::Plane { point: or(point, DVec3::ZERO), normal: or(normal, up) },
        (Some(mesh), None, None) => Ground::Mesh(site.contacts.collider(mesh, args)?),
        _ => return Err(Fault::new("the ground is both a mesh and a plane", "Give `mesh`, or `plane` and `normal`.")),
    };
    Ok(Solver::pure(OnTop {
        node: site.node,
        ground,
        up,
        offset: args.get("offset"),
        only_lifts: args.get::<String>("mode") == "above",
        level: args.get::<bool>("keep_offset").then(|| args.get("level")),
        align: args.get("align"),
        axis: args.get("axis"),
    }))
}

impl OnTop {
    /// How far along `up` the ground is from a point, and its normal there.
    fn ground_from(&self, pose: &Pose, from: DVec3) -> Result<Option<(f64, DVec3)>, Fault> {
        Ok(match &self.ground {
            Ground::Mesh(collider) => collider.at(pose)?.ground(from, self.up),
            Ground::Plane { point, normal } => {
                let (point, normal) = (point.vector(pose)?, normal.vector(pose)?.normalize_or_zero());
                let slope = normal.dot(self.up);
                if slope.abs() < 1e-9 {
                    return Err(Fault::new(
                        "the plane has no top",
                        "Give a `normal` that is neither zero nor square to `up`.",
                    ));
                }
                Some(((point - from).dot(normal) / slope, normal * slope.signum()))
            }
        })
    }
}

impl Constraint for OnTop {
    fn moves(&self) -> &[usize] {
        std::slice::from_ref(&self.node)
    }

    fn solve(&self, pose: &mut Pose) -> Result<f64, Fault> {
        let from = pose.world_position(self.node);
        let Some((ground, normal)) = self.ground_from(pose, from)? else { return Ok(0.0) };
        let mut rise = ground + self.offset.number(pose)?;
        if let Some(level) = &self.level {
            // Without its parents' constraints, or a body that follows the ground would count the ground twice.
            let above = pose.scene().nodes[self.node].parent.map(|parent| pose.animated_world(parent));
            let animated = above.unwrap_or_default().transform_point3(pose.local(self.node).translation);
            rise += animated.dot(self.up) - level.number(pose)?;
        }
        if self.only_lifts && rise < 0.0 {
            return Ok(0.0);
        }
        pose.set_world_position(self.node, from + self.up * rise);
        if self.align {
            let world = pose.world(self.node);
            let upright = self.axis.map_or(self.up, |axis| world.transform_vector3(axis).normalize_or_zero());
            pose.swing(self.node, world.translation + upright, world.translation + normal);
        }
        Ok(0.0)
    }
}
