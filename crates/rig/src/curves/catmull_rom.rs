use rigbake_math::curve::catmull_rom;

use super::declare;
use crate::Kind;

pub(super) fn kind() -> Kind {
    let doc = "A smooth curve through every key. Its slope at a key is that of the line between the key's neighbours.";
    declare("catmull_rom", doc, vec![], |keys, _| Ok(Box::new(catmull_rom(&keys.times, &keys.values, keys.closed))))
}
