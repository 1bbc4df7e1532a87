use std::sync::Arc;

use glam::DVec3;

use super::{Built, Constraint, Site, Solver, declare};
use crate::params::{Args, Param, Type};
use crate::{Fault, Kind, Path, Pose};

pub(super) fn kind() -> Kind {
    let axis = "A world direction along which the node stays where it is, as far as the path reaches. \
        Without it, the node goes to the nearest point.";
    let params = vec![
        Param::new("path", Type::Object("Path"), "From rig.path."),
        Param::new("axis", Type::Axis, axis).optional(),
    ];
    declare("clamp_to_path", "Moves a node onto a path, without turning it.", params, build)
}

struct ClampToPath {
    node: usize,
    path: Arc<Path>,
    axis: Option<DVec3>,
}

fn build(args: &Args, site: &Site) -> Built {
    Ok(Solver::pure(ClampToPath { node: site.node, path: args.get("path"), axis: args.get("axis") }))
}

impl Constraint for ClampToPath {
    fn moves(&self) -> &[usize] {
        std::slice::from_ref(&self.node)
    }

    fn solve(&self, pose: &mut Pose) -> Result<f64, Fault> {
        let (shape, position) = (self.path.at(pose)?, pose.world_position(self.node));
        let clamped = self.axis.map_or_else(|| shape.nearest(position), |axis| shape.abreast(position, axis));
        pose.set_world_position(self.node, clamped);
        Ok(0.0)
    }
}
