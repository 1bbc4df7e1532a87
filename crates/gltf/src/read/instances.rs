//! The transforms of EXT_mesh_gpu_instancing, at which a bake measures its error.

use std::collections::BTreeMap;
use std::sync::Arc;

use glam::{DAffine3, DQuat, DVec3, DVec4, Vec3, Vec4};
use serde_json::Value;

use super::accessors::Accessor;
use super::context::Context;
use crate::document::Storage;
use crate::extensions::INSTANCING;
use crate::json::Json;

/// By node. A node whose instances cannot be made out is not listed.
pub(super) fn read(
    root: &Value,
    accessors: &[Accessor],
    storage: &Storage,
    context: &mut Context,
) -> BTreeMap<usize, Arc<[DAffine3]>> {
    let nodes = root["nodes"].items().iter().enumerate();
    nodes
        .filter_map(|(index, node)| {
            Some((index, transforms(&node.extension(INSTANCING)?["attributes"], accessors, storage, context)?))
        })
        .collect()
}

fn transforms(
    attributes: &Value,
    accessors: &[Accessor],
    storage: &Storage,
    context: &mut Context,
) -> Option<Arc<[DAffine3]>> {
    let find = |reference: &Value| accessors.get(reference.unsigned().ok()?);
    let count = find(attributes.as_object()?.values().next()?)?.count;
    context.reserve(count, size_of::<DAffine3>(), attributes).ok()?;
    let column = |name: &str, default: &[f32]| match attributes.get(name) {
        Some(reference) => {
            let accessor = find(reference).filter(|it| it.count == count && it.width() == default.len())?;
            accessor.floats(storage, reference).ok().filter(|values| values.iter().all(|value| value.is_finite()))
        }
        None => Some(default.repeat(count)),
    };
    let (translations, scales) = (column("TRANSLATION", &[0.0; 3])?, column("SCALE", &[1.0; 3])?);
    let rotations = column("ROTATION", &[0.0, 0.0, 0.0, 1.0])?;
    let transform = |index: usize| {
        let vector = |values: &[f32]| -> DVec3 { Vec3::from_slice(&values[3 * index..]).into() };
        let rotation = Vec4::from_slice(&rotations[4 * index..]).as_dvec4().normalize_or(DVec4::W);
        DAffine3::from_scale_rotation_translation(vector(&scales), DQuat::from_vec4(rotation), vector(&translations))
    };
    Some((0..count).map(transform).collect())
}
