use rigbake_math::curve::spherical::Way;

use super::declare;
use crate::Kind;

pub(super) fn kind() -> Kind {
    let doc = "A smooth curve through rotations, by spherical quadrangles.";
    declare("squad", doc, vec![], |keys, _| keys.spherical(Way::Squad))
}
