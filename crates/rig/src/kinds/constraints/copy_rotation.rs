use glam::{BVec3, DQuat};
use rigbake_math::orientation::weighted_mean;

use super::targets::{Targets, axes, axes_param, select_rotation, target_params};
use super::{Built, Constraint, Site, Solver, declare};
use crate::params::{Args, Type};
use crate::{Fault, Kind, Pose};

pub(super) fn kind() -> Kind {
    let mut params = target_params(Type::Node);
    params
        .push(axes_param("axes", "The world axes to copy turns about: `\"y\"` is the heading, and `\"xz\"` the tilt."));
    declare("copy_rotation", "Gives a node the world rotation of a target, or the mean of several.", params, build)
}

struct CopyRotation {
    node: usize,
    targets: Targets<usize>,
    /// In each target's axes.
    offsets: Vec<DQuat>,
    axes: BVec3,
}

fn build(args: &Args, site: &Site) -> Built {
    let targets = Targets::new(args)?;
    let rest = |node| if args.get("keep_offset") { site.rest.world_trs(node).rotation } else { DQuat::IDENTITY };
    let offsets = targets.each.iter().map(|&target| rest(target).inverse() * rest(site.node)).collect();
    Ok(Solver::pure(CopyRotation { node: site.node, targets, offsets, axes: axes(args, "axes") }))
}

impl Constraint for CopyRotation {
    fn moves(&self) -> &[usize] {
        std::slice::from_ref(&self.node)
    }

    fn solve(&self, pose: &mut Pose) -> Result<f64, Fault> {
        let own = pose.world_trs(self.node).rotation;
        let targets = self.targets.each.iter().zip(&self.offsets);
        let rotations = targets.map(|(&target, &offset)| pose.world_trs(target).rotation * offset).chain([own]);
        let wanted = weighted_mean(&rotations.zip(self.targets.fractions(pose)?).collect::<Vec<_>>()).unwrap_or(own);
        pose.set_world_rotation(self.node, select_rotation(self.axes, wanted, own));
        Ok(0.0)
    }
}
