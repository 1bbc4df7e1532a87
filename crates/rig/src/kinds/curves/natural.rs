use rigbake_math::curve::natural;

use super::declare;
use crate::Kind;

pub(super) fn kind() -> Kind {
    let doc =
        "The smoothest curve through every key: its acceleration is continuous too. Moving one key changes all of it.";
    declare("natural", doc, vec![], |keys, _| Ok(Box::new(natural(&keys.times, &keys.values, keys.closed))))
}
