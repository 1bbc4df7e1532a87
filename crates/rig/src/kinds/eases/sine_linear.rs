use rigbake_math::ease::sine_linear;

use super::{cruise, declare};
use crate::Kind;

pub(super) fn kind() -> Kind {
    let doc = "Speeds up along a sine, keeps its speed, and slows along a sine.";
    declare("sine_linear", doc, cruise::params(), |args| cruise::build(sine_linear, args))
}
