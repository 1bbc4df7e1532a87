use rigbake_math::curve::spherical::Way;

use super::declare;
use crate::Kind;

pub(super) fn kind() -> Kind {
    let doc = "Rotations whose axis swings and whose angle changes, each evenly.";
    declare("axis_angle", doc, vec![], |keys, _| keys.spherical(Way::AxisAngle))
}
