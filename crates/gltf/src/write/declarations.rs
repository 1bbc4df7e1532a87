//! Keeps `extensionsUsed` and `extensionsRequired` true to the output.

use serde_json::Value;

use super::patch::{remove_extension, set_list};
use super::{Compression, Reader};
use crate::accessor::{self, Semantic};
use crate::bevy;
use crate::extensions::{self, DRACO, MESHOPT, POINTER, QUANTIZATION, SINGLE_ROOT};
use crate::json::Json;
use crate::references::select;

/// Where the writer adds or removes extensions.
const PLACES: [&str; 8] = [
    "extensions",
    "nodes/*/extensions",
    "meshes/*/primitives/*/extensions",
    "animations/*/channels/*/target/extensions",
    "materials/*/extensions",
    "materials/*/*Texture/extensions",
    "materials/*/pbrMetallicRoughness/*Texture/extensions",
    "materials/*/extensions/*/*Texture/extensions",
];

pub(super) fn write(root: &mut Value, compression: Compression, reader: Reader) {
    let roots = root["scenes"][root["scene"].whole().unwrap_or(0)]["nodes"].items();
    let has_single_root = matches!(roots, [only] if only.whole().is_ok_and(|node| node == 0));
    if !has_single_root {
        remove_extension(root, SINGLE_ROOT);
    }
    let holders = PLACES.iter().flat_map(|place| select(root, place)).filter_map(Value::as_object);
    let present: std::collections::BTreeSet<_> = holders.flat_map(|holder| holder.keys().map(String::as_str)).collect();
    let is_gone = |name: &str| match name {
        DRACO | POINTER => !present.contains(name),
        QUANTIZATION => !is_quantized(root),
        SINGLE_ROOT => !has_single_root,
        _ => MESHOPT.contains(&name),
    };
    let remaining = |key| extensions::listed(root, key).filter(|name| !is_gone(name)).map(String::from).collect();
    let (mut used, mut required): (Vec<_>, Vec<_>) = (remaining("extensionsUsed"), remaining("extensionsRequired"));
    required.retain(|name| !(reader == Reader::Bevy && bevy::is_optional(name)));
    let mut unlisted = present.clone();
    used.iter().for_each(|name| _ = unlisted.remove(name.as_str()));
    used.extend(unlisted.into_iter().map(String::from));
    let needs = [
        (QUANTIZATION, compression.quantize && is_quantized(root)),
        (MESHOPT[0], root["buffers"][1].extension(MESHOPT[0]).is_some()),
    ];
    for (name, _) in needs.into_iter().filter(|(_, is_needed)| *is_needed) {
        for list in [&mut used, &mut required] {
            if !list.iter().any(|listed| listed == name) {
                list.push(name.into());
            }
        }
    }
    set_list(root, "extensionsUsed", used);
    set_list(root, "extensionsRequired", required);
}

/// Whether any attribute has a type that core glTF does not allow.
fn is_quantized(root: &Value) -> bool {
    let holders = ["meshes/*/primitives/*/attributes", "meshes/*/primitives/*/targets/*"].into_iter();
    holders.flat_map(|place| select(root, place)).filter_map(Value::as_object).flatten().any(|(name, index)| {
        let accessor = index.whole().map_or(&Value::Null, |index| &root["accessors"][index]);
        accessor::is_quantized(Semantic::of(name), accessor)
    })
}
