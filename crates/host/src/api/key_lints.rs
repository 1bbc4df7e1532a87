//! Keys that are valid, but cannot do what was most likely meant.

use glam::DVec4;
use rigbake_rig::params::{Args, to_value};
use rigbake_rig::{Blueprint, Fault, Property, Role, Slot, ValueType};
use rigbake_scene::AlphaMode;

/// A key that clamping moves by less than this, relative to its size, is at the edge of its range and not a mistake.
const CLAMP_SLACK: f64 = 0.01;

/// A warning, if one is due. The keys have already been checked against their property's type.
pub(super) fn lint_keys(blueprint: &Blueprint, property: Property, keys: &[Args]) -> Option<Fault> {
    let value_type = property.value_type();
    let values = || {
        let values = keys.iter().filter_map(|key| to_value(&key.get("value"), Some(value_type), "").ok());
        values.map(|value| value.lanes()).collect::<Vec<_>>()
    };
    if value_type == ValueType::Rotation {
        return whole_turn(&values());
    }
    let Slot::Variable(index) = property.slot else { return None };
    let variable = Some(&blueprint.variables[index]).filter(|variable| matches!(variable.role, Role::Pointer(_)))?;
    let (values, first) = (values(), property.component.unwrap_or(0));
    let components =
        || values.iter().flat_map(|value| (first..).zip(value.to_array().into_iter().take(value_type.width())));

    for (component, given) in components() {
        let held = (given / property.unit).clamp(variable.min[component], variable.max[component]) * property.unit;
        if (held - given).abs() > CLAMP_SLACK * (1.0 + held.abs()) {
            let message = format!("a key of {} is {given}, which is held at {}", variable.name, held as f32);
            let help = match property.slot_type {
                ValueType::Color => "Colours run from 0 to 1. Divide by 255, or write \"#rrggbb\".",
                _ => "Keep the keys within the range that glTF allows.",
            };
            return Some(Fault::new(message, help));
        }
    }
    let material = variable.name.strip_prefix("/materials/")?.strip_suffix("/pbrMetallicRoughness/baseColorFactor")?;
    let material = blueprint.scene.materials.get(material.parse::<usize>().ok()?)?;
    (material.alpha_mode == AlphaMode::Opaque && components().any(|(component, given)| component == 3 && given < 1.0))
        .then(|| {
            let help = "Give the material an alpha below 1 where it is made, or export it with alpha blending.";
            Fault::new("these keys fade a material that is opaque, so engines will not show it", help)
        })
}

/// Catches keys that are all one rotation but differ in sign, as the quaternions of 0° and 360° do.
fn whole_turn(rotations: &[DVec4]) -> Option<Fault> {
    let dots = || rotations.iter().map(|rotation| rotation.dot(rotations[0]));
    (dots().all(|dot| dot.abs() > 1.0 - 1e-9) && dots().any(|dot| dot < 0.0)).then(|| {
        let help = "Rotation keys go the short way. To spin, key angles, as in clip:key(node.euler.y, { { 0, 0 }, { 1, 360 } }).";
        Fault::new("these keys are a whole turn apart, so nothing turns", help)
    })
}
