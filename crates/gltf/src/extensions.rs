//! Which extensions Rigbake knows, and what the others might refer to.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::json::Json;

pub(crate) const DRACO: &str = "KHR_draco_mesh_compression";
pub(crate) const FEATURES: &str = "EXT_mesh_features";
pub(crate) const INSTANCING: &str = "EXT_mesh_gpu_instancing";
pub(crate) const INTERACTIVITY: &str = "KHR_interactivity";
pub(crate) const LIGHTS: &str = "KHR_lights_punctual";
pub(crate) const MANIFOLD: &str = "EXT_mesh_manifold";
pub(crate) const MESHOPT: [&str; 2] = ["EXT_meshopt_compression", "KHR_meshopt_compression"];
pub(crate) const OUTLINE: &str = "CESIUM_primitive_outline";
pub(crate) const POINTER: &str = "KHR_animation_pointer";
pub(crate) const QUANTIZATION: &str = "KHR_mesh_quantization";
/// Makes Godot build node 0 alone, as the root of its scene.
pub(crate) const SINGLE_ROOT: &str = "GODOT_single_root";
pub(crate) const TEXTURE_TRANSFORM: &str = "KHR_texture_transform";
pub(crate) const UNLIT: &str = "KHR_materials_unlit";

/// Every accessor, view and buffer index that these hold is in the table of `references`.
const KNOWN: &[&str] = &[
    DRACO,
    INSTANCING,
    LIGHTS,
    MANIFOLD,
    UNLIT,
    MESHOPT[0],
    MESHOPT[1],
    POINTER,
    QUANTIZATION,
    SINGLE_ROOT,
    TEXTURE_TRANSFORM,
    OUTLINE,
    "EXT_lights_ies",
    "EXT_lights_image_based",
    "EXT_texture_astc",
    "EXT_texture_avif",
    "EXT_texture_webp",
    "KHR_gaussian_splatting",
    "KHR_materials_anisotropy",
    "KHR_materials_clearcoat",
    "KHR_materials_diffuse_transmission",
    "KHR_materials_dispersion",
    "KHR_materials_emissive_strength",
    "KHR_materials_ior",
    "KHR_materials_iridescence",
    "KHR_materials_pbrSpecularGlossiness",
    "KHR_materials_sheen",
    "KHR_materials_specular",
    "KHR_materials_transmission",
    "KHR_materials_variants",
    "KHR_materials_volume",
    "KHR_node_hoverability",
    "KHR_node_selectability",
    "KHR_node_visibility",
    "KHR_texture_basisu",
    "KHR_xmp",
    "KHR_xmp_json_ld",
    "MSFT_lod",
    "MSFT_texture_dds",
];

/// Extensions whose indices are followed too, but whose content is one whole, so that two files' cannot be merged.
const INDIVISIBLE: &[&str] = &[
    INTERACTIVITY,
    "VRM",
    "VRMC_materials_hdr_emissiveMultiplier",
    "VRMC_materials_mtoon",
    "VRMC_node_constraint",
    "VRMC_springBone",
    "VRMC_springBone_extended_collider",
    "VRMC_vrm",
    "VRMC_vrm_animation",
];

fn is_followed(name: &str) -> bool {
    is_known(name) || INDIVISIBLE.contains(&name)
}

/// The extension of a material that forbids it to have `added` too.
pub(crate) fn excluding(material: &Value, added: &str) -> Option<&'static str> {
    const GLOSSINESS: &str = "KHR_materials_pbrSpecularGlossiness";
    let excludes = |name: &&str| {
        material.extension(name).is_some() && (*name == UNLIT || added != "KHR_materials_emissive_strength")
    };
    [UNLIT, GLOSSINESS].into_iter().find(excludes).filter(|_| material.extension(added).is_none())
}

pub(crate) fn is_known(name: &str) -> bool {
    KNOWN.contains(&name)
}

/// The names in `extensionsUsed` or `extensionsRequired`.
pub(crate) fn listed<'a>(root: &'a Value, key: &str) -> impl Iterator<Item = &'a str> {
    root[key].items().iter().filter_map(Value::as_str)
}

/// What a document holds that Rigbake does not know.
#[derive(Clone, Debug, Default)]
pub(crate) struct UnknownExtensions {
    pub(crate) is_present: bool,
    /// Every whole number inside an unknown extension. Any of them may be an accessor's or a view's index.
    pub(crate) numbers: BTreeSet<usize>,
    /// The names of the extensions that hold such numbers.
    pub(crate) number_holders: BTreeSet<String>,
    /// The names of those that seem to name animations by their indices.
    pub(crate) clip_users: BTreeSet<String>,
    /// The names of those that point straight into a buffer, whose bytes move when it is packed again.
    pub(crate) buffer_users: BTreeSet<String>,
}

impl UnknownExtensions {
    pub(crate) fn of(root: &Value) -> Self {
        let is_present = listed(root, "extensionsUsed").any(|name| !is_followed(name));
        let mut unknown = Self { is_present, ..Self::default() };
        unknown.search(root);
        unknown
    }

    // The parser bounds the depth of these recursions.
    fn search(&mut self, value: &Value) {
        value.items().iter().for_each(|item| self.search(item));
        for (key, member) in value.as_object().into_iter().flatten().filter(|(key, _)| *key != "extras") {
            match member {
                Value::Object(extensions) if key == "extensions" => {
                    for (name, content) in extensions {
                        if is_followed(name) { self.search(content) } else { self.note(name, content) }
                    }
                }
                Value::Object(_) | Value::Array(_) => self.search(member),
                _ => {}
            }
        }
    }

    fn note_numbers(&mut self, name: &str, numbers: impl IntoIterator<Item = usize>) {
        for number in numbers {
            self.numbers.insert(number);
            self.number_holders.insert(name.into());
        }
    }

    fn note(&mut self, name: &str, value: &Value) {
        self.is_present = true;
        match value {
            Value::Number(_) => self.note_numbers(name, value.unsigned().ok()),
            Value::String(text) if text.starts_with('/') => {
                if text.starts_with("/animations/") {
                    self.clip_users.insert(name.into());
                }
                self.note_numbers(name, text.split('/').filter_map(|step| step.parse::<usize>().ok()));
            }
            Value::Array(items) => items.iter().for_each(|item| self.note(name, item)),
            Value::Object(members) => {
                if value["buffer"].is_number() {
                    self.buffer_users.insert(name.into());
                }
                let is_of_clips = |key: &str| ["anim", "clip"].iter().any(|word| key.to_lowercase().contains(word));
                let is_index = |value: &Value| value.unsigned().is_ok() || value[0].unsigned().is_ok();
                if members.iter().any(|(key, member)| is_index(member) && (is_of_clips(key) || is_of_clips(name))) {
                    self.clip_users.insert(name.into());
                }
                members.values().for_each(|member| self.note(name, member));
            }
            _ => {}
        }
    }
}
