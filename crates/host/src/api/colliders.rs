//! What a plugin can ask of a "colliders" parameter.

use std::sync::Arc;

use rigbake_rig::extend::Solids;
use rigbake_rig::params::{Arg, Param, Type};

use super::Member;

pub(super) fn members() -> Vec<Member> {
    let point = || Param::new("point", Type::VECTOR, "In world space.");
    vec![
        Member::new("Colliders:push_out", "The nearest place where a ball is clear of them all.")
            .takes(point())
            .takes(Param::new("radius", Type::NUMBER, "Of the ball.").or(0).range(0.0, f64::INFINITY))
            .gives("Vector")
            .runs(|call, args| Ok(call.this::<Arc<Solids>>().push_out(args.get("point"), args.get("radius")).0.into())),
        Member::new(
            "Colliders:nearest",
            "The nearest place on their surfaces, if there are any. From inside, the distance is negative.",
        )
        .takes(point())
        .gives("{ position: Vector, normal: Vector, distance: number }?")
        .runs(|call, args| {
            let contact = call.this::<Arc<Solids>>().nearest(args.get("point"));
            let fields = contact.map(|it| {
                [("position", it.point.into()), ("normal", it.normal.into()), ("distance", it.distance.into())]
            });
            Ok(fields.map(Arg::record).into())
        }),
    ]
}
