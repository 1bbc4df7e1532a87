use rigbake_math::curve::monotone;

use super::declare;
use crate::Kind;

pub(super) fn kind() -> Kind {
    let doc = "A smooth curve that never overshoots its keys.";
    declare("monotone", doc, vec![], |keys, _| Ok(Box::new(monotone(&keys.times, &keys.values, keys.closed))))
}
