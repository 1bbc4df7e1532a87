use rigbake_math::curve::Step;

use super::declare;
use crate::Kind;

pub(super) fn kind() -> Kind {
    declare("step", "Holds each value until the next key.", vec![], |keys, _| Ok(Box::new(Step(keys.values.clone()))))
}
