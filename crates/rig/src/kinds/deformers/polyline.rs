use glam::Vec3;
use rigbake_math::warp;

use super::plane::{self, Plane};
use super::{Built, Deformer, Frame, Site, declare};
use crate::params::{Args, Param, Type};
use crate::{Fault, Kind, Signal};

pub(super) fn kind() -> Kind {
    let params = vec![
        plane::param(),
        Param::new(
            "rest",
            Type::list(Type::VECTOR_SIGNAL),
            "The line through the undeformed mesh: points in the deformer's space, or nodes.",
        ),
        Param::new("points", Type::list(Type::VECTOR_SIGNAL), "Where each point of `rest` goes."),
    ];
    declare(
        "polyline",
        "Bends a mesh in a plane by a skeleton line. The bisectors of its corners divide the mesh among its segments.",
        params,
        build,
    )
}

struct Polyline {
    plane: Plane,
    rest: Vec<Signal>,
    moved: Vec<Signal>,
}

fn build(args: &Args, _: &Site) -> Built {
    let (plane, rest, moved): (_, Vec<Signal>, Vec<Signal>) = (Plane::new(args), args.get("rest"), args.get("points"));
    if rest.len() < 2 || rest.len() != moved.len() {
        let message = format!("`rest` has {} points and `points` has {}", rest.len(), moved.len());
        return Err(Fault::new(message, "Give both the same number, two or more."));
    }
    Ok(Box::new(Polyline { plane, rest, moved }))
}

impl Deformer for Polyline {
    fn deform(&self, frame: &Frame, points: &mut [Vec3]) -> Result<(), Fault> {
        let Some(line) = warp::Polyline::new(&self.plane.read(&self.rest, frame)?) else {
            return Err(Fault::new(
                "`rest` repeats a point or doubles back",
                "Keep its points apart in the `plane`, and turn by no more than 150° at each.",
            ));
        };
        self.plane.displace(points, line.change(&self.plane.read(&self.moved, frame)?));
        Ok(())
    }
}
