use glam::Vec3;
use rigbake_math::warp::squash;

use super::extent::{self, Extent};
use super::{Built, Deformer, Frame, Site, declare};
use crate::params::{Args, Param, Type};
use crate::{Fault, Kind, Signal};

pub(super) fn kind() -> Kind {
    let params = vec![
        Param::new("axis", Type::Axis, "The line through the origin to squash along.").or("+y"),
        Param::new("factor", Type::NUMBER_SIGNAL, "The scale along the axis: below 1 squashes, and above 1 stretches.")
            .range(0.001, 1000.0),
        extent::from(),
        extent::to(),
        extent::profile("The power to which `factor` is raised; by default 1 everywhere."),
    ];
    declare("squash", "Squashes or stretches a mesh away from the plane at `from`, keeping its volume.", params, build)
}

struct Squash {
    extent: Extent,
    factor: Signal,
}

fn build(args: &Args, site: &Site) -> Built {
    Ok(Box::new(Squash { extent: Extent::new(args, site)?, factor: args.get("factor") }))
}

impl Deformer for Squash {
    fn deform(&self, frame: &Frame, points: &mut [Vec3]) -> Result<(), Fault> {
        squash(self.extent.span(frame.pose)?, self.factor.number(frame.pose)? as f32, points);
        Ok(())
    }
}
