use glam::{BVec3, DVec3};

use super::targets::{Targets, axes, axes_param, target_params};
use super::{Built, Constraint, Site, Solver, declare};
use crate::params::{Args, Type};
use crate::{Fault, Kind, Pose, Signal};

pub(super) fn kind() -> Kind {
    let mut params = target_params(Type::VECTOR_SIGNAL);
    params.push(axes_param("axes", "The world axes to copy along."));
    declare("copy_position", "Puts a node at the world position of a target, or between several.", params, build)
}

struct CopyPosition {
    node: usize,
    targets: Targets<Signal>,
    /// In world space.
    offsets: Vec<DVec3>,
    axes: BVec3,
}

fn build(args: &Args, site: &Site) -> Built {
    let targets = Targets::<Signal>::new(args)?;
    let offset = |target: &Signal| {
        Ok(if args.get("keep_offset") {
            site.rest.world_position(site.node) - target.vector(site.rest)?
        } else {
            DVec3::ZERO
        })
    };
    let offsets = targets.each.iter().map(offset).collect::<Result<_, Fault>>()?;
    Ok(Solver::pure(CopyPosition { node: site.node, targets, offsets, axes: axes(args, "axes") }))
}

impl Constraint for CopyPosition {
    fn moves(&self) -> &[usize] {
        std::slice::from_ref(&self.node)
    }

    fn solve(&self, pose: &mut Pose) -> Result<f64, Fault> {
        let own = pose.world_position(self.node);
        let mut wanted = own;
        for ((target, offset), fraction) in
            self.targets.each.iter().zip(&self.offsets).zip(self.targets.fractions(pose)?)
        {
            wanted += (target.vector(pose)? + *offset - own) * fraction;
        }
        pose.set_world_position(self.node, DVec3::select(self.axes, wanted, own));
        Ok(0.0)
    }
}
