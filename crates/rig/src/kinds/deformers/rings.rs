use glam::{DVec3, Vec3};
use rigbake_math::warp::rings;

use super::{Built, Deformer, Frame, Site, declare};
use crate::params::{Args, Param, Type};
use crate::{Fault, Kind, Signal};

pub(super) fn kind() -> Kind {
    let params = vec![
        Param::new("center", Type::VECTOR_SIGNAL, "Where they start, in the deformer's space.").or(DVec3::ZERO),
        Param::new("axis", Type::Axis, "They spread out from the line along this.").or("+y"),
        Param::new("amplitude", Type::NUMBER_SIGNAL, "The height of a crest, along the normal."),
        Param::new("wavelength", Type::NUMBER_SIGNAL, "The distance between crests.").or(1).positive(),
        Param::new("phase", Type::NUMBER_SIGNAL, "In degrees: 360 moves them out by one wavelength.").or(0),
    ];
    declare("rings", "Spreads rings over a surface, as a stone does on a pond.", params, build)
}

struct Rings {
    center: Signal,
    axis: DVec3,
    /// Amplitude, wavelength and phase.
    wave: [Signal; 3],
}

fn build(args: &Args, _: &Site) -> Built {
    let wave = ["amplitude", "wavelength", "phase"].map(|name| args.get(name));
    Ok(Box::new(Rings { center: args.get("center"), axis: args.get("axis"), wave }))
}

impl Deformer for Rings {
    fn deform(&self, frame: &Frame, points: &mut [Vec3]) -> Result<(), Fault> {
        let [amplitude, wavelength, phase] = self.wave.each_ref().map(|signal| signal.number(frame.pose));
        let wave = [amplitude?, wavelength?, (phase? % 360.0).to_radians()].map(|number| number as f32);
        rings(self.center.vector(frame.pose)?.as_vec3(), self.axis.as_vec3(), wave, points, frame.normals);
        Ok(())
    }

    fn needs_normals(&self) -> bool {
        true
    }
}
