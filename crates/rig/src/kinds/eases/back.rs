use rigbake_math::ease::back;

use super::{Ease, declare};
use crate::Kind;
use crate::params::{Param, Type};

pub(super) fn kind() -> Kind {
    let params = vec![
        Param::new(
            "overshoot",
            Type::NUMBER,
            "How strongly. The default goes 5% past each end, or 10% in a form with one end.",
        )
        .or(1.70158)
        .range(0.0, 100.0),
    ];
    declare("back", "Draws back before it starts, and passes the end before it stops.", params, |args| {
        let overshoot = args.get("overshoot");
        Ok(Ease::new(move |t| back(overshoot, t)))
    })
}
