use std::collections::HashMap;
use std::sync::Arc;

use glam::{DVec3, Vec3};
use rigbake_math::invert;
use rigbake_math::path::{Frame as Axes, Heading, Lean, Steering, Up};

use super::{Built, Deformer, Frame, Site, declare};
use crate::kinds::curves::riding::{Progress, own_axes, up_param};
use crate::params::{Args, Param, Type};
use crate::signals::Inputs;
use crate::{Fault, Kind, Path, Signal};

pub(super) fn kind() -> Kind {
    let stretch = "Whether to make the rest mesh as long as the path. Its low end then stands for its origin.";
    let world_up = "A direction in world space. By default, the one in which `up` points before bending.";
    let frame = "\"transport\" starts level and twists the least it can; \"up\" stays level.";
    let mut params = Progress::params("the mesh's origin");
    params.extend([
        Param::new("axis", Type::Axis, "The line through the origin that is laid on the path.").or("+y"),
        up_param(),
        Param::new("world_up", Type::VECTOR_SIGNAL, world_up).optional(),
        Param::new("frame", Type::Choice(&["transport", "up"]), frame).or("transport"),
        Param::new("stretch", Type::Bool, stretch).or(false),
        Param::new("bank", Type::NUMBER_SIGNAL, "Leans it into turns, as for \"follow_path\".").or(0),
        Param::new("roll", Type::NUMBER_SIGNAL, "A turn about the path, in degrees.").or(0),
    ]);
    let doc = "Bends a mesh along a path, which is in world space, and straight on past an open end.";
    declare("path", doc, params, build)
}

struct AlongPath {
    path: Arc<Path>,
    progress: Progress,
    own: Axes,
    world_up: Option<Signal>,
    lean: Lean,
    /// The rest mesh's ends along the axis, if it stretches.
    ends: Option<(f64, f64)>,
    bank: Signal,
    roll: Signal,
}

fn build(args: &Args, site: &Site) -> Built {
    let own = own_axes(args.get("axis"), args)?;
    let heights = site.points.iter().map(|point| point.as_dvec3().dot(own.forward));
    let (low, high) = heights.fold((f64::MAX, f64::MIN), |(low, high), at| (low.min(at), high.max(at)));
    let ends = args.get::<bool>("stretch").then_some((low, high));
    if ends.is_some() && high - low <= 1e-6 * high.abs() {
        return Err(Fault::new("the mesh is flat along `axis`", "Choose another `axis`, or leave `stretch` out."));
    }
    Ok(Box::new(AlongPath {
        path: args.get("path"),
        progress: Progress::new(args)?,
        own,
        world_up: args.get("world_up"),
        lean: if args.get::<String>("frame") == "up" { Lean::Level } else { Lean::Transport },
        ends,
        bank: args.get("bank"),
        roll: args.get("roll"),
    }))
}

impl Deformer for AlongPath {
    fn also_reads(&self, inputs: &mut Inputs) {
        inputs.is_in_world = true;
    }

    fn deform(&self, frame: &Frame, points: &mut [Vec3]) -> Result<(), Fault> {
        let Some(to_world) = invert(&frame.from_world).map(|back| back.matrix3) else { return Ok(()) };
        let (pose, shape) = (frame.pose, self.path.at(frame.pose)?);
        // Measuring in the world keeps the mesh's scale, and any mirror, as they are.
        let (forward, scale) = (to_world * self.own.forward).normalize_and_length();
        let unbent = Axes { forward, up: (to_world * self.own.up).reject_from(forward).normalize() };
        let up = self.world_up.as_ref().map_or(Ok(unbent.up), |up| up.vector(pose))?;
        let steering = Steering { heading: Heading::Tangent, up: Up::Direction(up), lean: self.lean };
        let start = self.progress.distance(pose, &shape)?;
        let (bank, roll) = (self.bank.number(pose)?, self.roll.number(pose)?.to_radians());
        let (low, scale) = match self.ends {
            Some((low, high)) if shape.length() > 0.0 => (low, shape.length() / (high - low)),
            _ => (0.0, scale),
        };
        // Finding a frame on the path is the costly part, and a whole ring of vertices has the same one.
        let mut sections: HashMap<u64, (DVec3, Axes)> = HashMap::new();
        for point in points {
            let height = point.as_dvec3().dot(self.own.forward);
            let (centre, axes) = *sections.entry(height.to_bits()).or_insert_with(|| {
                let distance = start + (height - low) * scale;
                match shape.frame(&steering, distance) {
                    Some(axes) => (shape.extended(distance), axes.rolled(roll + shape.bank(&axes, distance, bank))),
                    None => (shape.at(0.0) + forward * distance, unbent.rolled(roll)),
                }
            });
            let out = to_world * (point.as_dvec3() - self.own.forward * height);
            let bent =
                axes.side() * out.dot(unbent.side()) + axes.up * out.dot(unbent.up) + axes.forward * out.dot(forward);
            *point = frame.from_world.transform_point3(centre + bent).as_vec3();
        }
        Ok(())
    }
}
