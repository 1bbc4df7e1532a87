//! The properties that KHR_animation_pointer can animate.

use rigbake_scene::{Scene, Target};
use serde_json::Value;

use crate::accessor::Usage;
use crate::extensions::{POINTER, TEXTURE_TRANSFORM};
use crate::json::Json;
use crate::json::select::fits;
use crate::properties;

/// Paths within an object, with their defaults. An empty default is a single number that the file has to give.
type Table = &'static [(&'static str, &'static [f64])];

const CAMERA: Table = &[
    ("perspective/aspectRatio", &[]),
    ("perspective/yfov", &[]),
    ("perspective/zfar", &[]),
    ("perspective/znear", &[]),
    ("orthographic/xmag", &[]),
    ("orthographic/ymag", &[]),
    ("orthographic/zfar", &[]),
    ("orthographic/znear", &[]),
];

const LIGHT: Table = &[
    ("color", &[1.0; 3]),
    ("intensity", &[1.0]),
    ("range", &[]),
    ("spot/innerConeAngle", &[0.0]),
    ("spot/outerConeAngle", &[std::f64::consts::FRAC_PI_4]),
];

const NODE: Table = &[
    ("extensions/KHR_node_visibility/visible", &[1.0]),
    ("extensions/KHR_node_selectability/selectable", &[1.0]),
    ("extensions/KHR_node_hoverability/hoverable", &[1.0]),
];

const MATERIAL: Table = &[
    ("alphaCutoff", &[0.5]),
    ("emissiveFactor", &[0.0; 3]),
    ("normalTexture/scale", &[1.0]),
    ("occlusionTexture/strength", &[1.0]),
    ("pbrMetallicRoughness/baseColorFactor", &[1.0; 4]),
    ("pbrMetallicRoughness/metallicFactor", &[1.0]),
    ("pbrMetallicRoughness/roughnessFactor", &[1.0]),
    ("extensions/KHR_materials_anisotropy/anisotropyRotation", &[0.0]),
    ("extensions/KHR_materials_anisotropy/anisotropyStrength", &[0.0]),
    ("extensions/KHR_materials_clearcoat/clearcoatFactor", &[0.0]),
    ("extensions/KHR_materials_clearcoat/clearcoatNormalTexture/scale", &[1.0]),
    ("extensions/KHR_materials_clearcoat/clearcoatRoughnessFactor", &[0.0]),
    ("extensions/KHR_materials_diffuse_transmission/diffuseTransmissionColorFactor", &[1.0; 3]),
    ("extensions/KHR_materials_diffuse_transmission/diffuseTransmissionFactor", &[0.0]),
    ("extensions/KHR_materials_dispersion/dispersion", &[0.0]),
    ("extensions/KHR_materials_emissive_strength/emissiveStrength", &[1.0]),
    ("extensions/KHR_materials_ior/ior", &[1.5]),
    ("extensions/KHR_materials_iridescence/iridescenceFactor", &[0.0]),
    ("extensions/KHR_materials_iridescence/iridescenceIor", &[1.3]),
    ("extensions/KHR_materials_iridescence/iridescenceThicknessMaximum", &[400.0]),
    ("extensions/KHR_materials_iridescence/iridescenceThicknessMinimum", &[100.0]),
    ("extensions/KHR_materials_sheen/sheenColorFactor", &[0.0; 3]),
    ("extensions/KHR_materials_sheen/sheenRoughnessFactor", &[0.0]),
    ("extensions/KHR_materials_specular/specularColorFactor", &[1.0; 3]),
    ("extensions/KHR_materials_specular/specularFactor", &[1.0]),
    ("extensions/KHR_materials_transmission/transmissionFactor", &[0.0]),
    ("extensions/KHR_materials_volume/attenuationColor", &[1.0; 3]),
    ("extensions/KHR_materials_volume/attenuationDistance", &[]),
    ("extensions/KHR_materials_volume/thicknessFactor", &[0.0]),
];

const TRANSFORM: Table = &[("offset", &[0.0; 2]), ("rotation", &[0.0]), ("scale", &[1.0; 2])];

/// The list that a pointer starts in, the index there and the rest of the path.
pub(crate) fn split(pointer: &str) -> Option<(&str, usize, &str)> {
    let lists = ["/nodes", "/meshes", "/materials", "/cameras", "/extensions/KHR_lights_punctual/lights"];
    lists.into_iter().find_map(|list| {
        let (index, path) = pointer.strip_prefix(list)?.strip_prefix('/')?.split_once('/')?;
        Some((list, parse_index(index)?, path))
    })
}

/// Changes the index that a pointer starts with. `new_index` is given the list and the old index.
pub(crate) fn renumber(pointer: &mut String, new_index: impl Fn(&str, usize) -> usize) {
    if let Some((list, index, path)) = split(pointer) {
        *pointer = format!("{list}/{}/{path}", new_index(list, index));
    }
}

/// The node and the morph target of a pointer to one weight.
pub(crate) fn single_weight(pointer: &str) -> Option<(usize, usize)> {
    let ("/nodes", node, path) = split(pointer)? else { return None };
    Some((node, parse_index(path.strip_prefix("weights/")?)?))
}

/// The node of a channel, in JSON, that is a pointer to one of its weights.
pub(crate) fn single_weight_node(channel: &Value) -> Option<usize> {
    Some(single_weight(channel.at("target").extension(POINTER)?["pointer"].as_str()?)?.0)
}

/// JSON pointers allow no sign and no leading zero.
fn parse_index(text: &str) -> Option<usize> {
    text.parse().ok().filter(|index: &usize| index.to_string() == text)
}

/// The target for one of core glTF's four paths.
pub(crate) fn node_target(node: usize, path: &str) -> Option<Target> {
    match path {
        "translation" => Some(Target::Translation(node)),
        "rotation" => Some(Target::Rotation(node)),
        "scale" => Some(Target::Scale(node)),
        "weights" => Some(Target::Weights(node)),
        _ => None,
    }
}

/// What the keys of a target are stored as.
pub(crate) fn usage(target: &Target) -> Usage {
    let is_flag = |pointer| matches!(split(pointer), Some(("/nodes", _, path)) if look_up(NODE, path).is_some());
    match target {
        Target::Rotation(_) => Usage::Rotations,
        Target::Weights(_) => Usage::Weights,
        Target::Pointer(pointer) if is_flag(pointer) => Usage::Flags,
        _ => Usage::Keys,
    }
}

fn look_up(table: Table, path: &str) -> Option<&'static [f64]> {
    table.iter().find(|(known, _)| *known == path).map(|(_, default)| *default)
}

/// The default of the property at `path` within an item of `list`; `None` if it cannot be animated.
pub(crate) fn default(list: &str, path: &str) -> Option<&'static [f64]> {
    match (list, &path.split('/').collect::<Vec<_>>()[..]) {
        ("/materials", [.., texture, "extensions", TEXTURE_TRANSFORM, last]) if fits("*Texture", texture) => {
            look_up(TRANSFORM, last)
        }
        ("/materials", _) => look_up(MATERIAL, path),
        ("/cameras", _) => look_up(CAMERA, path),
        ("/nodes", _) => look_up(NODE, path),
        ("/meshes", _) => None,
        _ => look_up(LIGHT, path),
    }
}

/// Whether the objects that lead to a property are there, or are ones that mean the same when empty as when absent.
pub(crate) fn is_reachable(mut object: &Value, path: &str) -> bool {
    path.split('/').take(path.matches('/').count()).all(|step| {
        object = &object[step];
        object.is_object() || matches!(step, "extensions" | "pbrMetallicRoughness") || step.starts_with("KHR_")
    })
}

/// A property's rest value in `scene`, which is a changed clone of `source`, the scene of `root`.
pub(crate) fn value(root: &Value, source: &Scene, scene: &Scene, pointer: &str) -> Option<Vec<f64>> {
    let (list, index, path) = split(pointer)?;
    let kept = root.pointer(list).map_or(&Value::Null, |list| &list[index]);
    let object = match list {
        "/meshes" => return weights(&scene.meshes.get(index)?.weights, path),
        "/nodes" => {
            let rest = scene.nodes.get(index)?.rest;
            match path {
                "translation" => return Some(rest.translation.to_array().into()),
                "rotation" => return Some(rest.rotation.to_array().into()),
                "scale" => return Some(rest.scale.to_array().into()),
                _ if path.starts_with("weights") => return weights(scene.rest_weights(index), path),
                _ => kept.clone(),
            }
        }
        "/cameras" => properties::camera(kept, source.cameras.get(index), scene.cameras.get(index)?).ok()?,
        "/materials" => {
            properties::material(kept, source.materials.get(index), scene.materials.get(index)?, &mut |_| 0).ok()?
        }
        _ => properties::light(kept, source.lights.get(index), scene.lights.get(index)?).ok()?,
    };
    let default = default(list, path).filter(|_| is_reachable(&object, path))?;
    let stated = match path.split('/').fold(&object, |object, step| &object[step]) {
        Value::Null => default.to_vec(),
        Value::Bool(flag) => vec![f64::from(*flag)],
        numbers @ Value::Array(_) => numbers.numbers(default.len()).ok()?,
        number => vec![number.number().ok()?],
    };
    (stated.len() == default.len().max(1)).then_some(stated)
}

fn weights(all: &[f32], path: &str) -> Option<Vec<f64>> {
    let chosen = match path.strip_prefix("weights")? {
        "" => all,
        one => std::slice::from_ref(all.get(parse_index(one.strip_prefix('/')?)?)?),
    };
    (!chosen.is_empty()).then(|| chosen.iter().copied().map(f64::from).collect())
}
