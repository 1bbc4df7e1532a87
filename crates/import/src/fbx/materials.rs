//! Base colours, roughness and base textures. FBX's other maps have no sure meaning, and are left out.

use glam::{DVec2, DVec3, DVec4};
use rigbake_scene::{Image, Material, TextureUse};

use super::Fbx;

/// For a material that has no roughness of its own, such as Lambert's.
const DEFAULT_ROUGHNESS: f64 = 0.8;

/// Materials keep ufbx's numbering.
pub(super) fn add(file: &ufbx::Scene, fbx: &mut Fbx) {
    let mut images = std::collections::HashMap::new();
    for material in &file.materials {
        let pbr = &material.pbr;
        let number =
            |map: &ufbx::MaterialMap, default: f64| unit(if map.has_value { map.value_vec4.x } else { default });
        let color = |map: &ufbx::MaterialMap, default: DVec3| {
            let ufbx::Vec4 { x, y, z, .. } = map.value_vec4;
            if map.has_value { DVec3::new(x, y, z).map(unit) } else { default }
        };
        let texture = pbr.base_color.texture.as_ref().and_then(|texture| texture.file_textures.iter().next());
        let image = texture.map(|texture| *images.entry(texture.file_index).or_insert_with(|| add_image(texture, fbx)));
        // In FBX a texture takes the colour's place, where in glTF it multiplies it.
        let base = if image.is_some() { DVec3::ONE } else { color(&pbr.base_color, DVec3::ONE) };
        fbx.scene.materials.push(Material {
            name: Some(material.element.name.to_string()),
            base_color: DVec4::from((base, 1.0)),
            base_color_texture: image.map(|image| TextureUse {
                image,
                tex_coord: 0,
                offset: DVec2::ZERO,
                rotation_radians: 0.0,
                scale: DVec2::ONE,
            }),
            metallic: number(&pbr.metalness, 0.0),
            roughness: number(&pbr.roughness, DEFAULT_ROUGHNESS),
            emissive: color(&pbr.emission_color, DVec3::ZERO) * number(&pbr.emission_factor, 1.0),
            ..Material::default()
        });
    }
}

fn unit(number: f64) -> f64 {
    if number.is_nan() { 0.0 } else { number.clamp(0.0, 1.0) }
}

fn add_image(texture: &ufbx::Texture, fbx: &mut Fbx) -> usize {
    let paths = [&texture.relative_filename, &texture.absolute_filename].map(|path| path.replace('\\', "/"));
    let name = paths.iter().filter_map(|path| path.rsplit('/').next()).find(|name| !name.is_empty()).map(String::from);
    // A file's paths are mostly those of the machine that made it, so its own folder is tried too.
    fbx.image_paths.push([paths[0].clone()].into_iter().chain(name.clone()).filter(|path| !path.is_empty()).collect());
    fbx.scene.images.push(Image { name, bytes: (!texture.content.is_empty()).then(|| texture.content[..].into()) });
    fbx.scene.images.len() - 1
}
