//! Making and finding materials.

use std::sync::Arc;

use glam::DVec4;
use rigbake_rig::params::{Args, Param, Type};
use rigbake_scene::{AlphaMode, Material};

use super::Member;
use super::classes::Item;
use super::lookup::{id, pick};
use crate::stage::Stage;

pub(super) fn members() -> Vec<Member> {
    vec![
        Member::new("Scene:add_material", "Adds a material that meshes can share.")
            .takes(Param::new("name", Type::Text, ""))
            .takes(Param::options(surface()))
            .gives("Material")
            .runs(|call, args| {
                Ok(Item::arg("Material", add(&mut *call.edit()?, args.get("name"), &args.get("options"))))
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
    ]
}

/// The `material` option of something that is drawn.
pub(super) fn material_option() -> Param {
    let accepts = Type::OneOf(vec![Type::Object("Material"), Type::record(surface())]);
    Param::new("material", accepts, "A material, or the options of `scene:add_material`.").optional()
}

/// The material that a [`material_option`] asks for. One that is made here takes `name`.
pub(super) fn resolve_material(stage: &mut Stage, options: &Args, name: String) -> Option<usize> {
    let existing = options.try_get::<Arc<Item>>("material").map(|item| item.index);
    existing.or_else(|| Some(add(stage, name, &options.try_get("material")?)))
}

fn add(stage: &mut Stage, name: String, options: &Args) -> usize {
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
    materials.len() - 1
}
