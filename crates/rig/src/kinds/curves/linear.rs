use rigbake_math::curve::{Linear, spherical::Way};

use super::declare;
use crate::Kind;

pub(super) fn kind() -> Kind {
    let doc = "Straight from key to key. Rotations turn the short way at constant speed (slerp).";
    declare("linear", doc, vec![], |keys, _| {
        if keys.are_rotations() { keys.spherical(Way::Slerp) } else { Ok(Box::new(Linear(keys.values.clone()))) }
    })
}
