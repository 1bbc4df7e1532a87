use rigbake_math::Trs;

use super::bounds::AxisBounds;
use super::{Built, Constraint, Site, Solver, declare};
use crate::params::Args;
use crate::{Fault, Kind, Pose};

pub(super) fn kind() -> Kind {
    let params =
        AxisBounds::params("its position along", "`\"local\"` limits the position in its parent's space.", "world");
    declare("limit_position", "Keeps a node within a range on each axis.", params, build)
}

struct LimitPosition {
    node: usize,
    bounds: AxisBounds,
}

fn build(args: &Args, site: &Site) -> Built {
    Ok(Solver::pure(LimitPosition { node: site.node, bounds: AxisBounds::new(args)?.required()? }))
}

impl Constraint for LimitPosition {
    fn moves(&self) -> &[usize] {
        std::slice::from_ref(&self.node)
    }

    fn solve(&self, pose: &mut Pose) -> Result<f64, Fault> {
        if self.bounds.is_local {
            let local = pose.local(self.node);
            pose.set_local(self.node, Trs { translation: self.bounds.clamp(pose, local.translation)?, ..local });
        } else {
            pose.set_world_position(self.node, self.bounds.clamp(pose, pose.world_position(self.node))?);
        }
        Ok(0.0)
    }
}
