use rigbake_math::curve::spherical::Way;
use rigbake_math::curve::{catmull_rom, parabolic};

use super::declare;
use crate::Kind;
use crate::params::{Param, Type};

pub(super) fn kind() -> Kind {
    let doc = "A smooth curve through every key. Its slope at a key is that of the line between the key's neighbours. \
               Rotations stay on the sphere.";
    let centripetal = Param::new(
        "centripetal",
        Type::Bool,
        "For a path: spaces its points so that close ones make no loops or cusps.",
    );
    declare("catmull_rom", doc, vec![centripetal.or(false)], |keys, args| {
        if keys.are_rotations() {
            return keys.spherical(Way::CatmullRom);
        }
        let spline = if args.get("centripetal") { parabolic } else { catmull_rom };
        Ok(Box::new(spline(&keys.times, &keys.values, keys.closed)))
    })
}
