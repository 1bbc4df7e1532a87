use rigbake_math::ease::elastic;

use super::{Ease, declare};
use crate::Kind;
use crate::params::{Param, Type};

pub(super) fn kind() -> Kind {
    let params = vec![
        Param::new("swings", Type::NUMBER, "Full swings at an end.").or(3).range(0.0, 100.0),
        Param::new("decay", Type::NUMBER, "How fast the swings die away.").or(7).range(0.01, 100.0),
    ];
    declare("elastic", "Winds up about the start, and rings like a spring about the end.", params, |args| {
        let (swings, decay) = (args.get("swings"), args.get("decay"));
        Ok(Ease::new(move |t| elastic(swings, decay, t)))
    })
}
