use glam::DVec3;

use super::bounds::Bounds;
use super::{Built, Constraint, Site, Solver, declare};
use crate::params::{Args, Param, Type};
use crate::{Fault, Kind, Pose, Signal};

pub(super) fn kind() -> Kind {
    let end = |name, doc| Param::new(name, Type::NUMBER_SIGNAL, doc).optional().range(0.0, f64::INFINITY);
    let params = vec![
        Param::new("target", Type::VECTOR_SIGNAL, "The point to measure from, in world space."),
        end("min", "The nearest that the node may come, in world units."),
        end("max", "The farthest that the node may go, in world units."),
    ];
    declare("limit_distance", "Keeps a node within a range of distances from a target.", params, build)
}

struct LimitDistance {
    node: usize,
    target: Signal,
    bounds: Bounds,
    /// The way out for a node that is right on the target.
    rest_direction: DVec3,
}

fn build(args: &Args, site: &Site) -> Built {
    let (target, bounds): (Signal, _) = (args.get("target"), Bounds::new(args)?);
    if bounds.is_free() {
        return Err(Fault::new("it limits nothing", "Give `min`, `max` or both."));
    }
    let rest_direction = direction(target.vector(site.rest)?, site.rest.world_position(site.node)).unwrap_or(DVec3::Y);
    Ok(Solver::pure(LimitDistance { node: site.node, target, bounds, rest_direction }))
}

/// `None` when the points differ only by rounding, which would point a new way in each frame.
fn direction(from: DVec3, to: DVec3) -> Option<DVec3> {
    (to - from).try_normalize().filter(|_| from.distance(to) > 1e-12 * from.length().max(1.0))
}

impl Constraint for LimitDistance {
    fn moves(&self) -> &[usize] {
        std::slice::from_ref(&self.node)
    }

    fn solve(&self, pose: &mut Pose) -> Result<f64, Fault> {
        let (center, own) = (self.target.vector(pose)?, pose.world_position(self.node));
        let distance = self.bounds.clamp(pose, own.distance(center))?;
        pose.set_world_position(self.node, center + direction(center, own).unwrap_or(self.rest_direction) * distance);
        Ok(0.0)
    }
}
