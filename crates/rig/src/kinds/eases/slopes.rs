use rigbake_math::ease::slopes;

use super::{Ease, declare};
use crate::Kind;
use crate::params::{Param, Type};

pub(super) fn kind() -> Kind {
    let params = vec![
        Param::new("m", Type::NUMBER, "The speed at the start, where 1 is the average.").or(0).range(-1e3, 1e3),
        Param::new("n", Type::NUMBER, "The speed at the end.").or(0).range(-1e3, 1e3),
    ];
    declare(
        "slopes",
        "A cubic with the speeds that you give at its ends. It never reverses while both are from 0 to 3.",
        params,
        |args| {
            let (m, n) = (args.get("m"), args.get("n"));
            Ok(Ease::new(move |t| slopes(m, n, t)))
        },
    )
}
