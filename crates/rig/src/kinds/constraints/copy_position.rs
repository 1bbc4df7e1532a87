use glam::{BVec3, DVec3};
use rigbake_math::invert;

use super::targets::{Targets, axes, axes_param, target_params};
use super::{Built, Constraint, Site, Solver, declare};
use crate::params::{Args, Type};
use crate::{Fault, Kind, Pose, Signal, Slot};

pub(super) fn kind() -> Kind {
    let mut params = target_params(Type::VECTOR_SIGNAL);
    params.push(axes_param("axes", "The world axes to copy along."));
    declare("copy_position", "Puts a node at the world position of a target, or between several.", params, build)
}

struct CopyPosition {
    node: usize,
    targets: Targets<Signal>,
    offsets: Vec<Offset>,
    axes: BVec3,
}

/// From a target to the node.
struct Offset {
    /// The nearest node above both, which turns and scales the offset with them. Without one it is in the world.
    carrier: Option<usize>,
    shift: DVec3,
}

impl Offset {
    const NONE: Self = Self { carrier: None, shift: DVec3::ZERO };

    fn at_rest(target: &Signal, site: &Site) -> Result<Self, Fault> {
        let shift = site.rest.world_position(site.node) - target.vector(site.rest)?;
        let Some(Slot::WorldPosition(target)) = target.as_property().map(|property| property.slot) else {
            return Ok(Self { carrier: None, shift });
        };
        let mut above = site.scene.lineage(site.node).skip(1);
        let carrier = above.find(|&above| site.hierarchy.contains(above, target));
        Ok(match carrier.and_then(|carrier| invert(&site.rest.world(carrier))) {
            Some(to_carrier) => Self { carrier, shift: to_carrier.transform_vector3(shift) },
            None => Self { carrier: None, shift },
        })
    }

    fn in_world(&self, pose: &Pose) -> DVec3 {
        self.carrier.map_or(self.shift, |carrier| pose.world(carrier).transform_vector3(self.shift))
    }
}

fn build(args: &Args, site: &Site) -> Built {
    let targets = Targets::<Signal>::new(args)?;
    let offset = |target| if args.get("keep_offset") { Offset::at_rest(target, site) } else { Ok(Offset::NONE) };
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
            wanted += (target.vector(pose)? + offset.in_world(pose) - own) * fraction;
        }
        pose.set_world_position(self.node, DVec3::select(self.axes, wanted, own));
        Ok(0.0)
    }
}
