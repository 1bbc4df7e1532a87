use rigbake_math::ease::cubic;

use super::{Ease, declare};
use crate::Kind;

pub(super) fn kind() -> Kind {
    declare("cubic", "Starts and stops gently, along 3t² − 2t³.", vec![], |_| Ok(Ease::new(cubic)))
}
