use glam::Vec3;
use rigbake_math::warp::noise;

use super::extent::{self, Extent};
use super::{Built, Deformer, Frame, Site, declare};
use crate::params::{Args, Param, Type};
use crate::{Fault, Kind, Signal};

pub(super) fn kind() -> Kind {
    let params = vec![
        Param::new("amplitude", Type::NUMBER_SIGNAL, "The most that a vertex moves along each of x, y and z."),
        Param::new("size", Type::NUMBER_SIGNAL, "The rough distance between bumps.").or(1).positive(),
        Param::new("offset", Type::VECTOR_SIGNAL, "Slides the pattern through the mesh.").or(glam::DVec3::ZERO),
        Param::new("evolution", Type::NUMBER_SIGNAL, "Changes the pattern smoothly; adding 1 gives a new one.").or(0),
        Param::new("seed", Type::Integer, "Chooses the pattern.").or(0).range(0.0, f64::from(u32::MAX)),
        Param::new("axis", Type::Axis, "The direction along which `profile` runs.").or("+y"),
        extent::from(),
        extent::to(),
        extent::profile("The fraction of `amplitude`; by default 1 everywhere."),
    ];
    declare("noise", "Roughens a mesh with smooth, repeatable noise.", params, build)
}

struct Noise {
    extent: Option<Extent>,
    amplitude: Signal,
    size: Signal,
    offset: Signal,
    evolution: Signal,
    seed: u32,
}

fn build(args: &Args, site: &Site) -> Built {
    // Only a profile needs an extent, so a flat sheet takes noise as it is.
    let extent = args.try_get::<std::sync::Arc<crate::Ease>>("profile").map(|_| Extent::new(args, site)).transpose()?;
    let [amplitude, size, offset, evolution] = ["amplitude", "size", "offset", "evolution"].map(|name| args.get(name));
    Ok(Box::new(Noise { extent, amplitude, size, offset, evolution, seed: args.get::<f64>("seed") as u32 }))
}

impl Deformer for Noise {
    fn deform(&self, frame: &Frame, points: &mut [Vec3]) -> Result<(), Fault> {
        let pose = frame.pose;
        let span = self.extent.as_ref().map(|extent| extent.span(pose)).transpose()?;
        let (amplitude, size) = (self.amplitude.number(pose)? as f32, self.size.number(pose)?);
        let (offset, evolution) = (self.offset.vector(pose)?, self.evolution.number(pose)?);
        for point in points {
            let coordinates = ((point.as_dvec3() - offset) / size).extend(evolution);
            *point += noise(self.seed, coordinates) * (amplitude * span.map_or(1.0, |span| span.strength(*point)));
        }
        Ok(())
    }
}
