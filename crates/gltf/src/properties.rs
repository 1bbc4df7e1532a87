//! The JSON of cameras, lights and materials: the kept object, with what differs between `old` and `new`.

use rigbake_scene::{AlphaMode, Camera, Light, LightKind, Material, Projection, TextureUse};
use serde_json::{Value, json};

use crate::error::Written;
use crate::extensions::TEXTURE_TRANSFORM;
use crate::json::patch::{number, number_unless, optional_number, patched, set, vector_unless};

fn update<T>(kept: &Value, old: Option<&T>, new: &T, mut describe: impl FnMut(&T) -> Written<Value>) -> Written<Value> {
    Ok(patched(kept, &old.map_or(Ok(Value::Null), &mut describe)?, &describe(new)?))
}

pub(crate) fn camera(kept: &Value, old: Option<&Camera>, new: &Camera) -> Written<Value> {
    update(kept, old, new, |camera| {
        let (kind, mut lens) = match camera.projection {
            Projection::Perspective { vertical_fov_radians, aspect_ratio } => (
                "perspective",
                json!({ "yfov": number(vertical_fov_radians)?, "aspectRatio": optional_number(aspect_ratio)? }),
            ),
            Projection::Orthographic { .. } if camera.far.is_none() => return Err("it needs a far plane".into()),
            Projection::Orthographic { half_width, half_height } => {
                ("orthographic", json!({ "xmag": number(half_width)?, "ymag": number(half_height)? }))
            }
        };
        lens["znear"] = number(camera.near)?;
        lens["zfar"] = optional_number(camera.far)?;
        let mut description = json!({ "name": camera.name, "type": kind, "perspective": null, "orthographic": null });
        description[kind] = lens;
        Ok(description)
    })
}

pub(crate) fn light(kept: &Value, old: Option<&Light>, new: &Light) -> Written<Value> {
    update(kept, old, new, |light| {
        let (kind, spot) = match light.kind {
            LightKind::Directional => ("directional", Value::Null),
            LightKind::Point => ("point", Value::Null),
            LightKind::Spot { inner_radians, outer_radians } => {
                ("spot", json!({ "innerConeAngle": number(inner_radians)?, "outerConeAngle": number(outer_radians)? }))
            }
        };
        Ok(json!({
            "name": light.name,
            "type": kind,
            "spot": spot,
            "color": vector_unless(light.color, [1.0; 3])?,
            "intensity": number_unless(light.intensity, 1.0)?,
            "range": optional_number(light.range)?,
        }))
    })
}

/// `texture_of` finds or makes a texture for an image.
pub(crate) fn material(
    kept: &Value,
    old: Option<&Material>,
    new: &Material,
    texture_of: &mut dyn FnMut(usize) -> usize,
) -> Written<Value> {
    let old_texture = old.and_then(|old| old.base_color_texture);
    let mut texture = |used: TextureUse| -> Written<Value> {
        let index = match old_texture {
            Some(old) if old.image == used.image => kept["pbrMetallicRoughness"]["baseColorTexture"]["index"].clone(),
            _ => texture_of(used.image).into(),
        };
        let transform = json!({
            "offset": vector_unless(used.offset, [0.0; 2])?,
            "rotation": number_unless(used.rotation_radians, 0.0)?,
            "scale": vector_unless(used.scale, [1.0; 2])?,
        });
        let tex_coord = Some(used.tex_coord).filter(|set| *set > 0);
        Ok(json!({ "index": index, "texCoord": tex_coord, "extensions": { TEXTURE_TRANSFORM: transform } }))
    };
    let mut object = update(kept, old, new, |material| {
        let (alpha_mode, cutoff) = match material.alpha_mode {
            AlphaMode::Opaque => (None, None),
            AlphaMode::Mask { cutoff } => (Some("MASK"), Some(cutoff)),
            AlphaMode::Blend => (Some("BLEND"), None),
        };
        Ok(json!({
            "name": material.name,
            "pbrMetallicRoughness": {
                "baseColorFactor": vector_unless(material.base_color, [1.0; 4])?,
                "baseColorTexture": material.base_color_texture.map(&mut texture).transpose()?,
                "metallicFactor": number_unless(material.metallic, 1.0)?,
                "roughnessFactor": number_unless(material.roughness, 1.0)?,
            },
            "emissiveFactor": vector_unless(material.emissive, [0.0; 3])?,
            "alphaMode": alpha_mode,
            "alphaCutoff": optional_number(cutoff)?,
            "doubleSided": material.double_sided.then_some(true),
        }))
    })?;
    // A transform's own `texCoord` would override the new one.
    if let Some((old, new)) = old_texture.zip(new.base_color_texture)
        && old.tex_coord != new.tex_coord
        && let Some(transform) =
            object.pointer_mut("/pbrMetallicRoughness/baseColorTexture/extensions/KHR_texture_transform")
    {
        set(transform, "texCoord", Value::Null);
    }
    Ok(object)
}
