use rigbake_math::curve::{Hermite, catmull_rom_slopes};

use super::declare_with_key_fields;
use crate::Kind;

pub(super) fn kind() -> Kind {
    let doc = "Cubics with the slopes that you give. A key takes `tangent`, or `tangent_in` and `tangent_out` where they differ, \
               as at a bounce. Those left out are Catmull-Rom's.";
    declare_with_key_fields("hermite", doc, vec![], &["tangent", "tangent_in", "tangent_out"], |keys, _| {
        let smooth = catmull_rom_slopes(&keys.times, &keys.values, keys.closed);
        let slopes = |side| {
            let slopes = smooth
                .iter()
                .enumerate()
                .map(|(key, smooth)| Ok(keys.lanes(key, side)?.or(keys.lanes(key, "tangent")?).unwrap_or(*smooth)));
            slopes.collect::<Result<Vec<_>, crate::Fault>>()
        };
        Ok(Box::new(Hermite::new(&keys.times, &keys.values, &slopes("tangent_in")?, &slopes("tangent_out")?)))
    })
}
