use rigbake_math::ease::trapezoid;

use super::{cruise, declare};
use crate::Kind;

pub(super) fn kind() -> Kind {
    let doc = "Constant acceleration, constant speed, then constant deceleration.";
    declare("trapezoid", doc, cruise::params(), |args| cruise::build(trapezoid, args))
}
