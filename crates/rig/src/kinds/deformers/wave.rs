use glam::{DVec3, Vec3};
use rigbake_math::warp::wave;

use super::extent::{self, Extent};
use super::{Built, Deformer, Frame, Site, declare};
use crate::params::{Args, Param, Type};
use crate::{Fault, Kind, Signal};

pub(super) fn kind() -> Kind {
    let params = vec![
        Param::new("axis", Type::Axis, "The direction in which the wave travels.").or("+x"),
        Param::new("toward", Type::Axis, "The direction in which a crest moves the mesh.").or("+y"),
        Param::new("amplitude", Type::NUMBER_SIGNAL, "The height of a crest."),
        Param::new("wavelength", Type::NUMBER_SIGNAL, "The distance between crests.").or(1).positive(),
        Param::new(
            "phase",
            Type::NUMBER_SIGNAL,
            "In degrees: 360 moves it on by one wavelength. At 0 it rises from `from`.",
        )
        .or(0),
        extent::from(),
        extent::to(),
        extent::profile("The fraction of `amplitude`; by default 1 everywhere."),
    ];
    declare("wave", "Sends a sine wave through a mesh.", params, build)
}

struct Wave {
    extent: Extent,
    toward: DVec3,
    amplitude: Signal,
    wavelength: Signal,
    phase: Signal,
}

fn build(args: &Args, site: &Site) -> Built {
    let [amplitude, wavelength, phase] = ["amplitude", "wavelength", "phase"].map(|name| args.get(name));
    Ok(Box::new(Wave { extent: Extent::new(args, site)?, toward: args.get("toward"), amplitude, wavelength, phase }))
}

impl Deformer for Wave {
    fn deform(&self, frame: &Frame, points: &mut [Vec3]) -> Result<(), Fault> {
        let crest = (self.toward * self.amplitude.number(frame.pose)?).as_vec3();
        // Whole turns go before it becomes an f32, so that a long clip loses no precision.
        let phase = (self.phase.number(frame.pose)? % 360.0).to_radians() as f32;
        wave(self.extent.span(frame.pose)?, crest, self.wavelength.number(frame.pose)? as f32, phase, points);
        Ok(())
    }
}
