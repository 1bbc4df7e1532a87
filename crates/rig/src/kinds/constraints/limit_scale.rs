use glam::DVec3;
use rigbake_math::Trs;

use super::bounds::AxisBounds;
use super::{Built, Constraint, Site, Solver, declare};
use crate::params::Args;
use crate::{Fault, Kind, Pose};

pub(super) fn kind() -> Kind {
    let doc = "Keeps a node's scale within a range on each of its axes. A mirror in its parents or its rest pose is \
               kept, and does not count as negative.";
    let params = AxisBounds::params("its scale along", "`\"local\"` leaves out the scale of its parents.", "world");
    declare("limit_scale", doc, params, build)
}

struct LimitScale {
    node: usize,
    bounds: AxisBounds,
    rest_signs: DVec3,
}

fn build(args: &Args, site: &Site) -> Built {
    let rest_signs = site.rest.local(site.node).scale.signum();
    Ok(Solver::pure(LimitScale { node: site.node, bounds: AxisBounds::new(args)?.required()?, rest_signs }))
}

impl Constraint for LimitScale {
    fn moves(&self) -> &[usize] {
        std::slice::from_ref(&self.node)
    }

    fn sets_world_axes(&self) -> bool {
        !self.bounds.is_local
    }

    fn solve(&self, pose: &mut Pose) -> Result<f64, Fault> {
        if self.bounds.is_local {
            let local = pose.local(self.node);
            let scale = self.bounds.clamp(pose, local.scale * self.rest_signs)? * self.rest_signs;
            pose.set_local(self.node, Trs { scale, ..local });
        } else {
            let signs = self.rest_signs * pose.signs_above(self.node);
            pose.set_world_scale(self.node, self.bounds.clamp(pose, pose.world_trs(self.node).scale * signs)? * signs);
        }
        Ok(0.0)
    }
}
