//! Reads a skin.

use rigbake_scene::Skin;
use serde_json::Value;

use super::arrays::Arrays;
use crate::accessor::Usage;
use crate::json::{Checked, Json};

pub(super) fn read(json: &Value, arrays: &mut Arrays) -> Checked<Skin> {
    let joints: Vec<usize> = json.list("joints")?.iter().map(Json::unsigned).collect::<Checked<_>>()?;
    if joints.is_empty() {
        return Err(json.fault("the skin has no joints"));
    }
    let mut inverse_binds = None;
    if let Some(reference) = json.get("inverseBindMatrices") {
        let matrices = arrays.floats(reference, Usage::InverseBinds)?.values;
        let needed = matrices.get(..16 * joints.len()).ok_or_else(|| {
            reference.fault(format!("there are {} matrices for {} joints", matrices.len() / 16, joints.len()))
        })?;
        // glTF allows spare matrices, which would be taken for those of joints that are added later.
        inverse_binds = Some(if needed.len() == matrices.len() { matrices } else { needed.into() });
    }
    Ok(Skin { name: json.name(), joints, inverse_binds })
}
