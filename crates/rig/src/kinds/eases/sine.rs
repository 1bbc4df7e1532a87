use rigbake_math::ease::sine;

use super::{Ease, declare};
use crate::Kind;

pub(super) fn kind() -> Kind {
    declare("sine", "Starts and stops gently, along half a cosine wave.", vec![], |_| Ok(Ease::new(sine)))
}
