use glam::DQuat;
use rigbake_math::curve::{Linear, Slerp};

use super::declare;
use crate::{Kind, ValueType};

pub(super) fn kind() -> Kind {
    let doc = "Straight from key to key. Rotations turn the short way at constant speed (slerp).";
    declare("linear", doc, vec![], |keys, _| {
        Ok(match keys.value_type {
            ValueType::Rotation => Box::new(Slerp(keys.values.iter().copied().map(DQuat::from_vec4).collect())),
            _ => Box::new(Linear(keys.values.clone())),
        })
    })
}
