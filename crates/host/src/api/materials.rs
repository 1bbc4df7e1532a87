//! Making and finding materials.

use std::sync::Arc;

use glam::DVec4;
use rigbake_rig::Fault;
use rigbake_rig::params::{Args, Param, Type};
use rigbake_scene::{AlphaMode, Material};

use super::images::still;
use super::lookup::{id, pick};
use super::{Call, Member};
use crate::item::Item;
use crate::stage::{Stage, Texture};

pub(super) fn members() -> Vec<Member> {
    vec![
        Member::new("Scene:add_material", "Adds a material that meshes can share.")
            .takes(Param::new("name", Type::Text, ""))
            .takes(Param::options(surface()))
            .gives("Material")
            .runs(|call, args| {
                Ok(Item::arg("Material", add(call, &mut *call.edit()?, args.get("name"), &args.get("options"))?))
            }),
        Member::new("Scene:material", "Finds a material.")
            .takes(id("Its name, or the index that `inspect` prints."))
            .gives("Material")
            .runs(|call, args| {
                let stage = call.stage()?;
                let names = stage.blueprint.scene.materials.iter().map(|material| material.name.as_deref());
                Ok(Item::arg("Material", pick(&args.get("id"), "material", &names.enumerate().collect::<Vec<_>>())?))
            }),
        Member::new("Material.name", "Its name, if it has one.").gives("string?").runs(|call, _| {
            Ok(call.stage()?.blueprint.scene.materials[call.this::<Arc<Item>>().index].name.clone().into())
        }),
    ]
}

fn surface() -> Vec<Param> {
    vec![
        Param::new("base_color", Type::COLOR, "An alpha below 1 makes it see-through.").or("#ffffff").range(0.0, 1.0),
        Param::new("metallic", Type::NUMBER, "").or(0).range(0.0, 1.0),
        Param::new("roughness", Type::NUMBER, "").or(0.6).range(0.0, 1.0),
        Param::new("emissive", Type::COLOR, "The light that it gives off.").or("#000000").range(0.0, 1.0),
        Param::new("double_sided", Type::Bool, "Whether its back is drawn too.").or(false),
        Param::new(
            "texture",
            Type::OneOf(vec![Type::Text, Type::Object("Image"), Type::Object("Flipbook")]),
            "Multiplies `base_color`: a PNG or JPEG file, relative to the script, or what `rig.image` makes. \
             A warp or morph plays in every clip.",
        )
        .optional(),
    ]
}

/// The `material` option of something that is drawn.
pub(super) fn material_option() -> Param {
    let accepts = Type::OneOf(vec![Type::Object("Material"), Type::record(surface())]);
    Param::new("material", accepts, "A material, or the options of `scene:add_material`.").optional()
}

/// The material that a [`material_option`] asks for. One that is made here takes `name`.
pub(super) fn resolve_material(
    call: &Call,
    stage: &mut Stage,
    options: &Args,
    name: String,
) -> Result<Option<usize>, Fault> {
    let existing = options.try_get::<Arc<Item>>("material").map(|item| item.index);
    options.try_get("material").map_or(Ok(existing), |surface| add(call, stage, name, &surface).map(Some))
}

fn add(call: &Call, stage: &mut Stage, name: String, options: &Args) -> Result<usize, Fault> {
    let texture = still(call, options, "texture")?.map(Texture::Still).or_else(|| options.try_get("texture"));
    let base_color: DVec4 = options.get("base_color");
    let materials = &mut stage.blueprint.scene.materials;
    materials.push(Material {
        name: Some(name),
        base_color,
        metallic: options.get("metallic"),
        roughness: options.get("roughness"),
        emissive: options.get::<DVec4>("emissive").truncate(),
        alpha_mode: if base_color.w < 1.0 { AlphaMode::Blend } else { AlphaMode::Opaque },
        double_sided: options.get("double_sided"),
        ..Material::default()
    });
    let material = materials.len() - 1;
    if let Some(texture) = texture {
        stage.set_texture(material, texture, &call.session.registry(), &call.origin)?;
    }
    Ok(material)
}
