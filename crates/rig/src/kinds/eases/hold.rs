use super::{Ease, declare};
use crate::Kind;

pub(super) fn kind() -> Kind {
    declare("hold", "Stays at the start, and jumps at the very end.", vec![], |_| Ok(Ease::new(f64::floor)))
}
