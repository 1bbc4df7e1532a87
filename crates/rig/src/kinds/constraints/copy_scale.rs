use glam::{BVec3, DVec3};

use super::targets::{Targets, axes, axes_param, target_params};
use super::{Built, Constraint, Site, Solver, declare};
use crate::params::{Args, Type};
use crate::{Fault, Kind, Pose};

pub(super) fn kind() -> Kind {
    let mut params = target_params(Type::Node);
    params.push(axes_param("axes", "The node's own axes to scale."));
    declare("copy_scale", "Gives a node the world scale of a target, or the mean of several.", params, build)
}

struct CopyScale {
    node: usize,
    targets: Targets<usize>,
    ratios: Vec<DVec3>,
    axes: BVec3,
}

fn build(args: &Args, site: &Site) -> Built {
    let targets = Targets::new(args)?;
    let rest = |node| if args.get("keep_offset") { site.rest.world_trs(node).scale } else { DVec3::ONE };
    // A target that is flat at rest has no size to compare with, and counts as 1.
    let ratio = |&target: &usize| rest(site.node) / rest(target).map(|size| if size == 0.0 { 1.0 } else { size });
    let ratios = targets.each.iter().map(ratio).collect();
    Ok(Solver::pure(CopyScale { node: site.node, targets, ratios, axes: axes(args, "axes") }))
}

impl Constraint for CopyScale {
    fn moves(&self) -> &[usize] {
        std::slice::from_ref(&self.node)
    }

    fn sets_world_axes(&self) -> bool {
        true
    }

    fn solve(&self, pose: &mut Pose) -> Result<f64, Fault> {
        let own = pose.world_trs(self.node).scale;
        let targets = self.targets.each.iter().zip(&self.ratios);
        let scales = targets.map(|(&target, &ratio)| pose.world_trs(target).scale * ratio).chain([own]);
        let wanted = scales.zip(self.targets.fractions(pose)?).map(|(scale, fraction)| scale * fraction).sum();
        pose.set_world_scale(self.node, DVec3::select(self.axes, wanted, own));
        Ok(0.0)
    }
}
