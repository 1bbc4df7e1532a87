use rigbake_math::ease::bezier;

use super::{Ease, declare};
use crate::Kind;
use crate::params::{Param, Type};

pub(super) fn kind() -> Kind {
    let params = vec![
        Param::new("x1", Type::NUMBER, "The first handle's time.").or(0.25).range(0.0, 1.0),
        Param::new("y1", Type::NUMBER, "The first handle's value.").or(0.1).range(-1e3, 1e3),
        Param::new("x2", Type::NUMBER, "The second handle's time.").or(0.25).range(0.0, 1.0),
        Param::new("y2", Type::NUMBER, "The second handle's value.").or(1).range(-1e3, 1e3),
    ];
    declare(
        "bezier",
        "A curve with two handles, as in CSS's `cubic-bezier`. The defaults are CSS's `ease`.",
        params,
        |args| {
            let handles = ["x1", "y1", "x2", "y2"].map(|name| args.get(name));
            Ok(Ease::new(move |t| bezier(handles, t)))
        },
    )
}
