use glam::Vec3;
use rigbake_math::warp::twist;

use super::extent::{self, Extent};
use super::{Built, Deformer, Frame, Site, declare};
use crate::params::{Args, Param, Type};
use crate::{Fault, Kind, Signal};

pub(super) fn kind() -> Kind {
    let params = vec![
        Param::new("axis", Type::Axis, "The line through the origin to turn about.").or("+y"),
        Param::new("angle", Type::NUMBER_SIGNAL, "The turn at `to`, in degrees, right-handed."),
        extent::from(),
        extent::to(),
        extent::profile("The fraction of `angle`; by default it grows evenly."),
    ];
    declare("twist", "Turns a mesh about an axis, more and more along it.", params, build)
}

struct Twist {
    extent: Extent,
    angle: Signal,
}

fn build(args: &Args, site: &Site) -> Built {
    Ok(Box::new(Twist { extent: Extent::new(args, site)?, angle: args.get("angle") }))
}

impl Deformer for Twist {
    fn deform(&self, frame: &Frame, points: &mut [Vec3]) -> Result<(), Fault> {
        twist(self.extent.span(frame.pose)?, self.angle.number(frame.pose)?.to_radians() as f32, points);
        Ok(())
    }
}
