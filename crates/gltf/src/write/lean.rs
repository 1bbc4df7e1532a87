//! Shortens the JSON: no member that has its default, no bounds that glTF does not ask for, and no needless digits.
//! Extras and extensions stay as they are.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::accessor::shortest;
use crate::json::Json;
use crate::json::patch::set;
use crate::json::select::{select, select_mut};

/// Beyond this, a reader with double precision would see a short number as a visibly different one.
const LARGEST_SHORTENED: f64 = 65_536.0;

/// `keeps_bounds` is for a file with an extension that may need them.
pub(super) fn shorten(root: &mut Value, keeps_bounds: bool) {
    if !keeps_bounds {
        drop_bounds(root);
    }
    for list in ["accessors", "cameras", "materials", "meshes", "nodes"] {
        root.get_mut(list).into_iter().for_each(shorten_numbers);
    }
    let defaults = [
        ("accessors/*", json!({ "byteOffset": 0, "normalized": false })),
        ("accessors/*/sparse/*", json!({ "byteOffset": 0 })),
        ("bufferViews/*", json!({ "byteOffset": 0 })),
        ("animations/*/samplers/*", json!({ "interpolation": "LINEAR" })),
        ("meshes/*/primitives/*", json!({ "mode": 4 })),
        (
            "nodes/*",
            json!({
                "translation": [0, 0, 0], "rotation": [0, 0, 0, 1], "scale": [1, 1, 1],
                "matrix": [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1],
            }),
        ),
        ("materials/*", json!({ "alphaMode": "OPAQUE", "doubleSided": false, "emissiveFactor": [0, 0, 0] })),
        (
            "materials/*/pbrMetallicRoughness",
            json!({ "baseColorFactor": [1, 1, 1, 1], "metallicFactor": 1, "roughnessFactor": 1 }),
        ),
        ("materials/*/*Texture", json!({ "texCoord": 0, "scale": 1, "strength": 1 })),
        ("materials/*/pbrMetallicRoughness/*Texture", json!({ "texCoord": 0 })),
        ("samplers/*", json!({ "wrapS": 10497, "wrapT": 10497 })),
    ];
    for (path, defaults) in defaults {
        for members in select_mut(root, path).into_iter().filter_map(Value::as_object_mut) {
            members.retain(|key, value| defaults.get(key) != Some(value));
        }
    }
}

/// Only positions and key times need them.
fn drop_bounds(root: &mut Value) {
    let at = |paths: &[&str]| -> BTreeSet<usize> {
        paths.iter().flat_map(|path| select(root, path)).filter_map(|index| index.unsigned().ok()).collect()
    };
    let known = at(&[
        "meshes/*/primitives/*/attributes/*",
        "meshes/*/primitives/*/targets/*/*",
        "meshes/*/primitives/*/indices",
        "skins/*/inverseBindMatrices",
        "animations/*/samplers/*/output",
    ]);
    let needed = at(&[
        "meshes/*/primitives/*/attributes/POSITION",
        "meshes/*/primitives/*/targets/*/POSITION",
        "animations/*/samplers/*/input",
    ]);
    for &accessor in known.difference(&needed) {
        ["min", "max"].into_iter().for_each(|key| set(&mut root["accessors"][accessor], key, Value::Null));
    }
}

/// A number that is single precision, or within ±1, gets the fewest digits that give the same in single precision.
// The parser bounds the depth of this recursion.
fn shorten_numbers(value: &mut Value) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(shorten_numbers),
        Value::Object(members) => {
            let own = members.iter_mut().filter(|(key, _)| *key != "extras" && *key != "extensions");
            own.for_each(|(_, member)| shorten_numbers(member));
        }
        Value::Number(number) if number.is_f64() => {
            let number = number.as_f64().unwrap_or_default();
            if number.abs() <= 1.0 || (f64::from(number as f32) == number && number.abs() < LARGEST_SHORTENED) {
                *value = shortest(number as f32);
            }
        }
        _ => {}
    }
}
