//! Reads the part of a material that the scene holds. The rest stays in the JSON.

use rigbake_scene::{AlphaMode, Material, TextureUse};
use serde_json::Value;

use crate::extensions::TEXTURE_TRANSFORM;
use crate::json::{Checked, Json};

pub(super) fn read(json: &Value, root: &Value) -> Checked<Material> {
    let surface = &json["pbrMetallicRoughness"];
    let alpha_mode = match json.text_at("alphaMode")?.unwrap_or("OPAQUE") {
        "OPAQUE" => AlphaMode::Opaque,
        "MASK" => AlphaMode::Mask { cutoff: json.number_at("alphaCutoff")?.unwrap_or(0.5) },
        "BLEND" => AlphaMode::Blend,
        _ => return Err(json["alphaMode"].fault("expected OPAQUE, MASK or BLEND")),
    };
    Ok(Material {
        name: json.name(),
        base_color: surface.vector_or("baseColorFactor", [1.0; 4])?.into(),
        base_color_texture: surface.get("baseColorTexture").map_or(Ok(None), |info| texture_use(info, root))?,
        metallic: surface.number_at("metallicFactor")?.unwrap_or(1.0),
        roughness: surface.number_at("roughnessFactor")?.unwrap_or(1.0),
        emissive: json.vector_or("emissiveFactor", [0.0; 3])?.into(),
        alpha_mode,
        double_sided: json.flag("doubleSided")?,
    })
}

fn texture_use(info: &Value, root: &Value) -> Checked<Option<TextureUse>> {
    let texture = &root["textures"][info.require("index")?.unsigned()?];
    // An image in a newer format is named only by its extension.
    let holders =
        std::iter::once(texture).chain(texture["extensions"].as_object().into_iter().flat_map(|it| it.values()));
    let mut images = holders.filter_map(|holder| holder.get("source")?.unsigned().ok());
    let Some(image) = images.find(|image| *image < root["images"].items().len()) else { return Ok(None) };
    let transform = &info["extensions"][TEXTURE_TRANSFORM];
    Ok(Some(TextureUse {
        image,
        tex_coord: transform.unsigned_at("texCoord")?.or(info.unsigned_at("texCoord")?).unwrap_or(0),
        offset: transform.vector_or("offset", [0.0; 2])?.into(),
        rotation_radians: transform.number_at("rotation")?.unwrap_or(0.0),
        scale: transform.vector_or("scale", [1.0; 2])?.into(),
    }))
}
