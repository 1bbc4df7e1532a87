use rigbake_math::ease::bounce;

use super::{Ease, declare};
use crate::Kind;
use crate::params::{Param, Type};

pub(super) fn kind() -> Kind {
    let params = vec![
        Param::new("bounces", Type::Integer, "Hops at an end.").or(3).range(0.0, 100.0),
        Param::new("restitution", Type::NUMBER, "The fraction of its speed that each bounce keeps.")
            .or(0.5)
            .range(0.0, 1.0),
    ];
    declare("bounce", "Hops off the start, and bounces on the end like a dropped ball.", params, |args| {
        let (bounces, restitution) = (args.get("bounces"), args.get("restitution"));
        Ok(Ease::new(move |t| bounce(bounces, restitution, t)))
    })
}
