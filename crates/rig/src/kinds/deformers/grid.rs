use glam::{DVec2, Vec3};
use rigbake_math::warp;

use super::plane::{self, Plane};
use super::{Built, Deformer, Frame, Site, declare};
use crate::params::{Args, Param, Type};
use crate::{Fault, Kind, Signal};

pub(super) fn kind() -> Kind {
    let params = vec![
        plane::param(),
        Param::new(
            "points",
            Type::list(Type::list(Type::VECTOR_SIGNAL)),
            "Rows of control points in the deformer's space, or nodes. Each row runs along the plane's first \
             axis. At rest they are spread evenly from `min` to `max`.",
        ),
        Param::new("min", Type::VECTOR, "The grid's low corner at rest; by default the mesh's.").optional(),
        Param::new("max", Type::VECTOR, "The grid's high corner at rest; by default the mesh's.").optional(),
    ];
    declare(
        "grid",
        "Warps a mesh in a plane by a grid of bilinear cells. What is outside the grid follows its border.",
        params,
        build,
    )
}

struct Grid {
    plane: Plane,
    cells: warp::Grid,
    controls: Vec<Signal>,
}

fn build(args: &Args, site: &Site) -> Built {
    let (plane, rows): (_, Vec<Vec<Signal>>) = (Plane::new(args), args.get("points"));
    let size = [rows.first().map_or(0, Vec::len), rows.len()];
    if size[0] < 2 || size[1] < 2 || rows.iter().any(|row| row.len() != size[0]) {
        return Err(Fault::new(
            "`points` is not a grid",
            "Give two or more rows of the same length, each with two or more points.",
        ));
    }
    let corner = |name, pick: fn(DVec2, DVec2) -> DVec2| {
        let of_mesh = || site.points.iter().map(|point| plane.project(point.as_dvec3())).reduce(pick);
        args.try_get(name).map(|given| plane.project(given)).or_else(of_mesh).unwrap_or_default()
    };
    let (min, max) = (corner("min", DVec2::min), corner("max", DVec2::max));
    if (max - min).min_element() <= 1e-6 * (max - min).max_element() {
        return Err(Fault::new(
            "the grid has no area in its plane",
            "Choose another `plane`, or give a `min` that is below `max` on both of its axes.",
        ));
    }
    Ok(Box::new(Grid { plane, cells: warp::Grid { min, max, size }, controls: rows.concat() }))
}

impl Deformer for Grid {
    fn deform(&self, frame: &Frame, points: &mut [Vec3]) -> Result<(), Fault> {
        self.plane.displace(points, self.cells.change(&self.plane.read(&self.controls, frame)?));
        Ok(())
    }
}
