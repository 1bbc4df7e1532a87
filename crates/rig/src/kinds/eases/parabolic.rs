use rigbake_math::ease::parabolic;

use super::{Ease, declare};
use crate::Kind;

pub(super) fn kind() -> Kind {
    declare("parabolic", "Constant acceleration, then constant deceleration.", vec![], |_| Ok(Ease::new(parabolic)))
}
