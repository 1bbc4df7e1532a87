use rigbake_math::curve::spherical::Way;

use super::declare;
use crate::Kind;

pub(super) fn kind() -> Kind {
    let doc = "Rotations along the same arc as slerp, a little faster in the middle.";
    declare("nlerp", doc, vec![], |keys, _| keys.spherical(Way::Nlerp))
}
