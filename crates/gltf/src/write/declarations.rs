//! Keeps `extensionsUsed` and `extensionsRequired` true to the output.

use serde_json::Value;

use super::{Compression, Loader};
use crate::accessor::{self, Semantic};
use crate::bevy;
use crate::extensions::{self, DRACO, MESHOPT, POINTER, QUANTIZATION, SINGLE_ROOT};
use crate::json::Json;
use crate::json::patch::{remove_extension, set_list};
use crate::json::select::select;

/// Where the writer adds or removes extensions.
const EXTENSION_PATHS: [&str; 8] = [
    "extensions",
    "nodes/*/extensions",
    "meshes/*/primitives/*/extensions",
    "animations/*/channels/*/target/extensions",
    "materials/*/extensions",
    "materials/*/*Texture/extensions",
    "materials/*/pbrMetallicRoughness/*Texture/extensions",
    "materials/*/extensions/*/*Texture/extensions",
];

pub(super) fn write(root: &mut Value, compression: Compression, loader: Loader) {
    let roots = root["scenes"][root["scene"].unsigned().unwrap_or(0)]["nodes"].items();
    let has_single_root = matches!(roots, [only] if only.unsigned().is_ok_and(|node| node == 0));
    if !has_single_root {
        remove_extension(root, SINGLE_ROOT);
    }
    let holders = EXTENSION_PATHS.iter().flat_map(|path| select(root, path)).filter_map(Value::as_object);
    let present: std::collections::BTreeSet<_> = holders.flat_map(|holder| holder.keys().map(String::as_str)).collect();
    let is_gone = |name: &str| match name {
        DRACO | POINTER => !present.contains(name),
        QUANTIZATION => !is_quantized(root),
        SINGLE_ROOT => !has_single_root,
        _ => MESHOPT.contains(&name),
    };
    let remaining = |key| extensions::listed(root, key).filter(|name| !is_gone(name)).map(String::from).collect();
    let (mut used, mut required): (Vec<_>, Vec<_>) = (remaining("extensionsUsed"), remaining("extensionsRequired"));
    required.retain(|name| !(loader == Loader::Bevy && bevy::is_optional(name)));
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
    holders.flat_map(|path| select(root, path)).filter_map(Value::as_object).flatten().any(|(name, index)| {
        let accessor = index.unsigned().map_or(&Value::Null, |index| &root["accessors"][index]);
        accessor::is_quantized(Semantic::of(name), accessor)
    })
}
