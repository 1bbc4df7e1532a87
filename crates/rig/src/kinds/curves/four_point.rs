use rigbake_math::curve::Lagrange;

use super::declare;
use crate::Kind;

pub(super) fn kind() -> Kind {
    let doc = "Between each two keys, the cubic through the nearest four. Its slope may jump at a key.";
    declare("four_point", doc, vec![], |keys, _| Ok(Box::new(Lagrange::new(&keys.times, &keys.values, 4, keys.closed))))
}
