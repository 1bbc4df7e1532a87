use super::{Ease, declare};
use crate::Kind;

pub(super) fn kind() -> Kind {
    declare("linear", "Constant speed.", vec![], |_| Ok(Ease::new(|t| t)))
}
