use glam::{DVec3, Vec3};

use super::{Built, Deformer, Frame, Site, declare};
use crate::params::{Args, Param, Type};
use crate::{Fault, Kind, Signal};

pub(super) fn kind() -> Kind {
    let params = vec![
        Param::new("offset", Type::VECTOR_SIGNAL, "How far the seed moves, in the deformer's space."),
        Param::new("vertex", Type::Integer, "The seed, counted from 1 through all the mesh's primitives.")
            .optional()
            .range(1.0, f64::INFINITY),
        Param::new("near", Type::VECTOR, "Takes as the seed the vertex nearest to this point at rest.").optional(),
        Param::new("n", Type::Integer, "How many edges from the seed the pull reaches.").or(3).range(0.0, 1e6),
        Param::new("k", Type::NUMBER_SIGNAL, "The shape: 0 is a cone, more is rounder and less is sharper.").or(0),
    ];
    declare("warp", "Moves one vertex, and pulls along those within some edges of it.", params, build)
}

struct Warp {
    /// The points at 0, 1, 2… edges from the seed.
    rings: Vec<Vec<u32>>,
    n: f64,
    k: Signal,
    offset: Signal,
}

fn build(args: &Args, site: &Site) -> Built {
    let (seed, neighbours) = (seed(args, site)?, site.surface.neighbours());
    let mut is_reached = vec![false; neighbours.len()];
    is_reached[seed as usize] = true;
    let mut rings = vec![vec![seed]];
    for ring in 0..args.get::<usize>("n") {
        let around = rings[ring].iter().flat_map(|&point| &neighbours[point as usize]).copied();
        let next: Vec<_> = around.filter(|&point| !std::mem::replace(&mut is_reached[point as usize], true)).collect();
        if next.is_empty() {
            break;
        }
        rings.push(next);
    }
    Ok(Box::new(Warp { rings, n: args.get("n"), k: args.get("k"), offset: args.get("offset") }))
}

fn seed(args: &Args, site: &Site) -> Result<u32, Fault> {
    let point_of = &site.surface.point_of;
    match (args.get::<Option<usize>>("vertex"), args.get::<Option<DVec3>>("near")) {
        (Some(vertex), None) => point_of.get(vertex - 1).copied().ok_or_else(|| {
            let message = format!("`vertex` is {vertex}, but the mesh has {} vertices", point_of.len());
            Fault::new(message, "Give a lower one, or a point as `near`.")
        }),
        (None, Some(near)) => {
            let distances = site.points.iter().map(|point| point.as_dvec3().distance_squared(near)).zip(0..);
            let nearest = distances.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, point)| point);
            nearest.ok_or_else(|| Fault::new("the mesh has no vertices", "Deform another mesh."))
        }
        _ => Err(Fault::new("it needs exactly one seed", "Give either `vertex` or `near`.")),
    }
}

impl Deformer for Warp {
    fn deform(&self, frame: &Frame, points: &mut [Vec3]) -> Result<(), Fault> {
        let (offset, k) = (self.offset.vector(frame.pose)?, self.k.number(frame.pose)?);
        for (edges, ring) in self.rings.iter().enumerate() {
            let out = edges as f64 / (self.n + 1.0);
            let weight = if k >= 0.0 { 1.0 - out.powf(k + 1.0) } else { (1.0 - out).powf(1.0 - k) };
            ring.iter().for_each(|&point| points[point as usize] += (offset * weight).as_vec3());
        }
        Ok(())
    }

    fn is_field(&self) -> bool {
        false
    }
}
