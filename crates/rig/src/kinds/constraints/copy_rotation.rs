use glam::{BVec3, DQuat, DVec3};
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
    /// In each target's axes, with the axes on which the target is mirrored at rest.
    offsets: Vec<(DQuat, DVec3)>,
    axes: BVec3,
}

fn build(args: &Args, site: &Site) -> Built {
    let targets = Targets::new(args)?;
    let rest = |node| if args.get("keep_offset") { site.rest.world_trs(node).rotation } else { DQuat::IDENTITY };
    let signs = |node| site.rest.world_trs(node).scale.signum();
    let offsets =
        targets.each.iter().map(|&target| (rest(target).inverse() * rest(site.node), signs(target))).collect();
    Ok(Solver::pure(CopyRotation { node: site.node, targets, offsets, axes: axes(args, "axes") }))
}

impl Constraint for CopyRotation {
    fn moves(&self) -> &[usize] {
        std::slice::from_ref(&self.node)
    }

    fn sets_world_axes(&self) -> bool {
        true
    }

    fn solve(&self, pose: &mut Pose) -> Result<f64, Fault> {
        let own = pose.world_trs(self.node).rotation;
        let targets = self.targets.each.iter().zip(&self.offsets);
        let rotations = targets.map(|(&target, &(offset, rest_signs))| {
            let world = pose.world_trs(target);
            // A mirror that has come since rest shows the offset mirrored too.
            let mirror = world.scale.signum() * rest_signs;
            world.rotation * DQuat::from_vec4((offset.xyz() * mirror * mirror.element_product()).extend(offset.w))
        });
        let rotations = rotations.chain([own]);
        let wanted = weighted_mean(&rotations.zip(self.targets.fractions(pose)?).collect::<Vec<_>>()).unwrap_or(own);
        pose.set_world_rotation(self.node, select_rotation(self.axes, wanted, own));
        Ok(0.0)
    }
}
