//! The values of materials and samplers.

use serde_json::Value;

use super::sweep::{Mender, Verdict};
use super::values::Rule::{self, Code, Flag, Number, Object, Positive, Vector, Whole, Word};
use super::values::{ANY, FRACTION, NOT_NEGATIVE};
use crate::extensions::{POINTER, UNLIT, listed};
use crate::json::Json;
use crate::json::patch::{member, set};

/// Where a material names a texture.
pub(super) const TEXTURE_USES: [&str; 3] =
    ["materials/*/*Texture", "materials/*/pbrMetallicRoughness/*Texture", "materials/*/extensions/*/*Texture"];

const CORE: &[(&str, Rule)] = &[
    ("alphaMode", Word(&["OPAQUE", "MASK", "BLEND"])),
    ("alphaCutoff", Number(NOT_NEGATIVE)),
    ("doubleSided", Flag),
    ("emissiveFactor", Vector(3, FRACTION)),
    ("normalTexture/scale", Number(ANY)),
    ("occlusionTexture/strength", Number(FRACTION)),
    ("pbrMetallicRoughness", Object),
    ("pbrMetallicRoughness/baseColorFactor", Vector(4, FRACTION)),
    ("pbrMetallicRoughness/metallicFactor", Number(FRACTION)),
    ("pbrMetallicRoughness/roughnessFactor", Number(FRACTION)),
];

const EXTENDED: &[(&str, Rule)] = &[
    ("KHR_materials_anisotropy/anisotropyStrength", Number(FRACTION)),
    ("KHR_materials_clearcoat/clearcoatFactor", Number(FRACTION)),
    ("KHR_materials_clearcoat/clearcoatRoughnessFactor", Number(FRACTION)),
    ("KHR_materials_dispersion/dispersion", Number(NOT_NEGATIVE)),
    ("KHR_materials_emissive_strength/emissiveStrength", Number(NOT_NEGATIVE)),
    ("KHR_materials_iridescence/iridescenceFactor", Number(FRACTION)),
    ("KHR_materials_iridescence/iridescenceIor", Number((1.0, f64::INFINITY))),
    ("KHR_materials_pbrSpecularGlossiness/diffuseFactor", Vector(4, FRACTION)),
    ("KHR_materials_pbrSpecularGlossiness/glossinessFactor", Number(FRACTION)),
    ("KHR_materials_pbrSpecularGlossiness/specularFactor", Vector(3, FRACTION)),
    ("KHR_materials_sheen/sheenColorFactor", Vector(3, FRACTION)),
    ("KHR_materials_sheen/sheenRoughnessFactor", Number(FRACTION)),
    ("KHR_materials_specular/specularColorFactor", Vector(3, NOT_NEGATIVE)),
    ("KHR_materials_specular/specularFactor", Number(FRACTION)),
    ("KHR_materials_transmission/transmissionFactor", Number(FRACTION)),
    ("KHR_materials_volume/attenuationColor", Vector(3, FRACTION)),
    ("KHR_materials_volume/attenuationDistance", Positive),
    ("KHR_materials_volume/thicknessFactor", Number(NOT_NEGATIVE)),
];

const TEXTURE_USE: &[(&str, Rule)] = &[
    ("texCoord", Whole),
    ("extensions/KHR_texture_transform", Object),
    ("extensions/KHR_texture_transform/offset", Vector(2, ANY)),
    ("extensions/KHR_texture_transform/rotation", Number(ANY)),
    ("extensions/KHR_texture_transform/scale", Vector(2, ANY)),
    ("extensions/KHR_texture_transform/texCoord", Whole),
];

const WRAP: Rule = Code(&[33071, 33648, 10497]);
const SAMPLER: &[(&str, Rule)] = &[
    ("magFilter", Code(&[9728, 9729])),
    ("minFilter", Code(&[9728, 9729, 9984, 9985, 9986, 9987])),
    ("wrapS", WRAP),
    ("wrapT", WRAP),
];

pub(super) fn mend(mender: &mut Mender) {
    // Keys of the emissive colour would be multiplied by a new strength too.
    if !listed(mender.root, "extensionsUsed").any(|name| name == POINTER) {
        mender.sweep("materials/*", move_glow_into_strength);
    }
    mender.enforce("materials/*", CORE);
    mender.enforce("materials/*/extensions", EXTENDED);
    mender.sweep("materials/*/extensions/KHR_materials_ior/ior", |ior| {
        Verdict::remove_if(!ior.number().is_ok_and(|ior| ior == 0.0 || ior >= 1.0), "is neither 0 nor at least 1")
    });
    TEXTURE_USES.iter().for_each(|path| mender.enforce(path, TEXTURE_USE));
    mender.enforce("samplers/*", SAMPLER);
}

/// Engines show an emissive colour above 1 as brighter, which clamping would lose.
fn move_glow_into_strength(material: &mut Value) -> Verdict {
    let Ok(color) = material.vector_or("emissiveFactor", [0.0; 3]) else { return Verdict::Sound };
    let peak = color.into_iter().fold(0.0, f64::max);
    if peak <= 1.0 || material.extension(UNLIT).is_some() {
        return Verdict::Sound;
    }
    set(material, "emissiveFactor", color.map(|channel| channel / peak).to_vec());
    let extension = member(member(material, "extensions"), "KHR_materials_emissive_strength");
    let strength = extension["emissiveStrength"].number().unwrap_or(1.0);
    set(extension, "emissiveStrength", strength * peak);
    Verdict::Changed("has an emissiveFactor above 1, which becomes KHR_materials_emissive_strength".into())
}
