//! Curves in space.

use std::sync::Arc;

use glam::DVec4;
use rigbake_math::curve::CubicBasis;
use rigbake_rig::params::{Arg, Args, Param, Type};
use rigbake_rig::{Family, Fault, Path, Value};

use super::stacks::{kind_name, kind_params};
use super::{Call, Member};

const BASES: [(&str, CubicBasis); 5] = [
    ("power", CubicBasis::Power),
    ("hermite", CubicBasis::Hermite),
    ("bezier", CubicBasis::Bezier),
    ("catmull_rom", CubicBasis::CatmullRom),
    ("bspline", CubicBasis::BSpline),
];
const BASIS_NAMES: [&str; 5] = [BASES[0].0, BASES[1].0, BASES[2].0, BASES[3].0, BASES[4].0];

pub(super) fn members() -> Vec<Member> {
    let parameter = || Param::new("u", Type::NUMBER, "From 0 to 1, evenly from point to point.");
    let distance = || Param::new("distance", Type::NUMBER, "From the start. It wraps round a closed path.");
    let four = "One segment. For \"hermite\" they are the two ends, then the two slopes; for \"power\", the coefficients from the constant up.";
    vec![
        Member::new("rig.path", "A curve in world space.")
            .takes(kind_name(Family::Curve))
            .takes(Param::new("points", Path::points_type(), "Each a point, or a table that starts with one."))
            .takes(kind_params(Family::Curve))
            .gives("Path")
            .runs(|call, args| {
                let (kind, points): (String, Vec<Arg>) = (args.get("kind"), args.get("points"));
                Ok(Arg::object(Path::build(&call.session.registry(), &kind, args.get("params"), &points)?))
            }),
        Member::new("Path:at", "The point at a parameter.")
            .takes(parameter())
            .gives("Vector")
            .runs(|call, args| Ok(shape(call)?.at(args.get("u")).into())),
        Member::new("Path:length", "Its length.").gives("number").runs(|call, _| Ok(shape(call)?.length().into())),
        Member::new("Path:at_distance", "The point at a distance along it.")
            .takes(distance())
            .gives("Vector")
            .runs(|call, args| Ok(shape(call)?.at_distance(args.get("distance")).into())),
        Member::new("Path:tangent", "The unit direction of travel at a distance; zero on a path of no length.")
            .takes(distance())
            .gives("Vector")
            .runs(|call, args| Ok(shape(call)?.tangent(args.get("distance")).unwrap_or_default().into())),
        Member::new("Path:nearest", "The point on it that is nearest to another.")
            .takes(Param::new("point", Type::VECTOR, "In world space."))
            .gives("Vector")
            .runs(|call, args| Ok(shape(call)?.nearest(args.get("point")).into())),
        Member::new("Path:split", "The parts before and after a parameter.")
            .takes(parameter().range(0.0, 1.0))
            .gives("Path[]")
            .runs(|call, args| {
                let (shape, u) = (shape(call)?, args.get("u"));
                Ok(Arg::list([shape.part(0.0, u), shape.part(u, 1.0)].map(|part| Arg::object(Path::still(part)))))
            }),
        Member::new("Path:flatten", "Points on it such that the lines between them stay near it.")
            .takes(Param::new("tolerance", Type::NUMBER, "How near.").positive())
            .gives("Vector[]")
            .runs(|call, args| Ok(Arg::list(shape(call)?.flatten(args.get("tolerance"))))),
        Member::new("rig.convert_cubic", "The four values that give the same cubic segment in another basis.")
            .takes(Param::new(
                "values",
                Type::OneOf(vec![Type::array(Type::NUMBER, 4), Type::array(Type::VECTOR, 4)]),
                four,
            ))
            .takes(Param::new("from", Type::Choice(&BASIS_NAMES), ""))
            .takes(Param::new("to", Type::Choice(&BASIS_NAMES), ""))
            .gives("any[]")
            .runs(convert),
    ]
}

fn shape(call: &Call) -> Result<Arc<rigbake_math::path::Path>, Fault> {
    call.this::<Arc<Path>>().fixed()
}

fn convert(_: &mut Call, args: &Args) -> Result<Arg, Fault> {
    let values: [Value; 4] = args.get("values");
    let [from, to] = ["from", "to"].map(|name| {
        BASES.iter().find(|(known, _)| *known == args.get::<String>(name)).map_or(CubicBasis::Power, |found| found.1)
    });
    let converted: [DVec4; 4] = from.convert(values.map(|value| value.lanes()), to);
    Ok(Arg::list(converted.map(|lanes| values[0].value_type().from_lanes(lanes))))
}
