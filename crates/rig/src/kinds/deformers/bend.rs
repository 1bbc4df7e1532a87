use glam::{DVec3, Vec3};
use rigbake_math::warp::bend;

use super::extent::{self, Extent};
use super::{Built, Deformer, Frame, Site, declare};
use crate::params::{Args, Param, Type};
use crate::{Fault, Kind, Signal};

pub(super) fn kind() -> Kind {
    let params = vec![
        Param::new("axis", Type::Axis, "The centre line, through the origin.").or("+y"),
        Param::new("toward", Type::Axis, "The side to which a positive angle bends.").or("+z"),
        Param::new("angle", Type::NUMBER_SIGNAL, "The turn at `to`, in degrees."),
        extent::from(),
        extent::to(),
        extent::profile("The fraction of `angle` turned so far; by default it grows evenly, which makes an arc."),
    ];
    declare(
        "bend",
        "Curls a mesh. Its centre line keeps its length, and the part beyond `to` stays rigid.",
        params,
        build,
    )
}

struct Bend {
    extent: Extent,
    toward: Vec3,
    angle: Signal,
}

fn build(args: &Args, site: &Site) -> Built {
    let across = args.get::<DVec3>("toward").reject_from(args.get("axis"));
    if across.length() < 1e-6 {
        return Err(Fault::new("`toward` is in line with `axis`", "Choose a `toward` across `axis`."));
    }
    Ok(Box::new(Bend {
        extent: Extent::new(args, site)?,
        toward: across.normalize().as_vec3(),
        angle: args.get("angle"),
    }))
}

impl Deformer for Bend {
    fn deform(&self, frame: &Frame, points: &mut [Vec3]) -> Result<(), Fault> {
        let angle = self.angle.number(frame.pose)?.to_radians() as f32;
        bend(self.extent.span(frame.pose)?, self.toward, angle, points);
        Ok(())
    }
}
