use glam::Vec3;
use rigbake_math::warp::taper;

use super::extent::{self, Extent};
use super::{Built, Deformer, Frame, Site, declare};
use crate::params::{Args, Param, Type};
use crate::{Fault, Kind, Signal};

pub(super) fn kind() -> Kind {
    let params = vec![
        Param::new("axis", Type::Axis, "The line through the origin to scale about.").or("+y"),
        Param::new("factor", Type::NUMBER_SIGNAL, "The scale of the cross-section at `to`. It is 1 at `from`."),
        extent::from(),
        extent::to(),
        extent::profile("The fraction of the way from 1 to `factor`; by default it grows evenly."),
    ];
    declare("taper", "Narrows or widens a mesh along an axis.", params, build)
}

struct Taper {
    extent: Extent,
    factor: Signal,
}

fn build(args: &Args, site: &Site) -> Built {
    Ok(Box::new(Taper { extent: Extent::new(args, site)?, factor: args.get("factor") }))
}

impl Deformer for Taper {
    fn deform(&self, frame: &Frame, points: &mut [Vec3]) -> Result<(), Fault> {
        taper(self.extent.span(frame.pose)?, self.factor.number(frame.pose)? as f32, points);
        Ok(())
    }
}
