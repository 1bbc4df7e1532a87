//! Properties that are written with KHR_animation_pointer: those of materials, and any other by its path.

use std::sync::Arc;

use rigbake_rig::params::{Arg, Args, Param, Type};
use rigbake_rig::{Fault, Property, Role, Slot, ValueType};
use rigbake_scene::Node;

use super::{Call, Member};
use crate::item::Item;
use crate::stage::Stage;
use crate::sync::locked;

pub(super) fn members() -> Vec<Member> {
    let pointer = "Such as \"/materials/0/normalTexture/scale\", with the indices that `inspect` prints.";
    vec![
        property(
            "Scene:pointer",
            "Any property that KHR_animation_pointer can animate, in glTF's units. Two numbers are a vector's x and y, and a flag is on from 0.5 up.",
        )
        .takes(Param::new("pointer", Type::Text, pointer))
        .runs(any),
        property("Material.base_color", "Its colour. The alpha counts only if the material is see-through at rest.")
            .runs(|call, _| Ok(of_material(call, "pbrMetallicRoughness/baseColorFactor")?.into())),
        property("Material.emissive", "The light that it gives off.").runs(|call, _| Ok(of_material(call, "emissiveFactor")?.into())),
        property("Material.emissive_strength", "What `emissive` is multiplied by, which may be above 1.")
            .runs(|call, _| Ok(of_material(call, "extensions/KHR_materials_emissive_strength/emissiveStrength")?.into())),
        property("Material.metallic", "From 0 to 1.").runs(|call, _| Ok(of_material(call, "pbrMetallicRoughness/metallicFactor")?.into())),
        property("Material.roughness", "From 0 to 1.").runs(|call, _| Ok(of_material(call, "pbrMetallicRoughness/roughnessFactor")?.into())),
        property("Material.uv_offset", "How far its base colour texture is shifted, as { u, v }.")
            .runs(|call, _| Ok(of_texture(call, "offset")?.into())),
        property("Material.uv_scale", "How often its base colour texture repeats, as { u, v }.")
            .runs(|call, _| Ok(of_texture(call, "scale")?.into())),
        property("Material.uv_rotation", "The degrees by which its base colour texture is turned.")
            .runs(|call, _| Ok(in_degrees(of_texture(call, "rotation")?))),
    ]
}

pub(super) fn property(path: &'static str, doc: &'static str) -> Member {
    Member::new(path, doc).gives("Property")
}

/// An angle that glTF keeps in radians.
pub(super) fn in_degrees(property: Property) -> Arg {
    Property { unit: 1_f64.to_degrees(), ..property }.into()
}

/// Makes `{ u, v }` a vector, for a property that has two numbers.
pub(super) fn widen_pair(call: &Call, property: Property, value: &mut Arg) -> Result<(), Fault> {
    if let (Slot::Variable(variable), None, Arg::Table(table)) = (property.slot, property.component, value)
        && table.items.len() == 2
        && call.stage()?.blueprint.variables[variable].role == Role::Pointer(2)
    {
        table.items.push(0.into());
    }
    Ok(())
}

/// What a node can carry that has animatable properties of its own.
#[derive(Clone, Copy)]
pub(super) enum Attachment {
    Camera,
    Light,
}

impl Attachment {
    fn index(self, node: &Node) -> Option<usize> {
        match self {
            Self::Camera => node.camera,
            Self::Light => node.light,
        }
    }

    /// The first of `paths` that this node's camera or light has. `name` and `help` are for when it has none.
    pub(super) fn property(self, call: &Call, paths: &[&str], name: &str, help: &str) -> Result<Property, Fault> {
        let (mut stage, node) = (call.edit()?, call.this::<usize>());
        let (noun, list) = match self {
            Self::Camera => ("camera", "/cameras"),
            Self::Light => ("light", "/extensions/KHR_lights_punctual/lights"),
        };
        let scene = &stage.blueprint.scene;
        let label = scene.node_label(node);
        let index = self.index(&scene.nodes[node]).ok_or_else(|| {
            let help = format!("Find one with scene:{noun}(name), or make one with scene:add_{noun}.");
            Fault::new(format!("the node {label:?} has no {noun}, so it has no {name}"), help)
        })?;
        let owner = format!("{list}/{index}/");
        let path = paths.iter().find(|path| stage.document.pointer_value(scene, &format!("{owner}{path}")).is_some());
        let missing = || Fault::new(format!("the {noun} of {label:?} has no {name}"), help);
        let path = path.ok_or_else(missing)?;

        let is_shared = scene.nodes.iter().filter(|other| self.index(other) == Some(index)).nth(1).is_some();
        let mut pointers =
            stage.blueprint.variables.iter().filter(|variable| matches!(variable.role, Role::Pointer(_)));
        // A shared camera or light is copied, so that only this node changes. A copy would lose existing animation.
        if is_shared && pointers.any(|variable| variable.name.starts_with(&owner)) {
            return Err(Fault::new(
                format!("{label:?} shares its {noun} with other nodes, and that {noun} is already animated"),
                format!("Animate it for all of them with scene:pointer(\"{owner}{path}\")."),
            ));
        }
        let scene = &mut stage.blueprint.scene;
        let index = match self {
            _ if !is_shared => index,
            Self::Camera => *scene.nodes[node].camera.insert(duplicate(&mut scene.cameras, index)),
            Self::Light => *scene.nodes[node].light.insert(duplicate(&mut scene.lights, index)),
        };
        stage.pointer(&format!("{list}/{index}/{path}")).ok_or_else(missing)
    }
}

fn duplicate<T: Clone>(list: &mut Vec<T>, index: usize) -> usize {
    list.push(list[index].clone());
    list.len() - 1
}

fn of_material(call: &Call, path: &str) -> Result<Property, Fault> {
    let pointer = format!("/materials/{}/{path}", call.this::<Arc<Item>>().index);
    by_pointer(call, &mut *call.edit()?, &pointer)
}

fn by_pointer(call: &Call, stage: &mut Stage, pointer: &str) -> Result<Property, Fault> {
    let known = stage.blueprint.variables.len();
    let property = stage.pointer(pointer).ok_or_else(|| unknown(pointer))?;
    let is_new = stage.blueprint.variables.len() > known;
    if let Some((added, present)) = stage.document.exclusion(pointer).filter(|_| is_new) {
        let message = format!("{pointer} is not baked, since the material has {present}, which excludes {added}");
        let help = "Animate another of its properties, such as `base_color`, or export it as an ordinary lit material.";
        locked(&call.session.warnings).push(Fault::new(message, help).at(&call.origin));
    }
    Ok(property)
}

fn of_texture(call: &Call, part: &str) -> Result<Property, Fault> {
    let material = call.this::<Arc<Item>>().index;
    let pointer =
        format!("/materials/{material}/pbrMetallicRoughness/baseColorTexture/extensions/KHR_texture_transform/{part}");
    call.edit()?.pointer(&pointer).ok_or_else(|| {
        let other = format!("/materials/{material}/emissiveTexture/extensions/KHR_texture_transform/{part}");
        Fault::new(
            "this material has no base colour texture",
            format!("Move another texture as in scene:pointer({other:?})."),
        )
    })
}

fn unknown(pointer: &str) -> Fault {
    Fault::new(
        format!("{pointer:?} names nothing in this scene that can be animated"),
        "Write a path such as \"/materials/0/emissiveFactor\". What it passes through must exist, and a property with no default must have a value.",
    )
}

fn any(call: &mut Call, args: &Args) -> Result<Arg, Fault> {
    let (mut stage, pointer) = (call.edit()?, args.get::<String>("pointer"));
    stage.document.pointer_value(&stage.blueprint.scene, &pointer).ok_or_else(|| unknown(&pointer))?;
    // The indices were checked just above.
    let index = |digits: &str| digits.parse().map_err(|_| unknown(&pointer));
    let property = match pointer.split('/').collect::<Vec<_>>()[..] {
        ["", "nodes", node, "translation"] => Property::whole(Slot::Position(index(node)?), ValueType::Vector),
        ["", "nodes", node, "rotation"] => Property::whole(Slot::Rotation(index(node)?), ValueType::Rotation),
        ["", "nodes", node, "scale"] => Property::whole(Slot::Scale(index(node)?), ValueType::Vector),
        ["", "nodes", node, "weights", target] => {
            Property::whole(Slot::Morph(index(node)?, index(target)?), ValueType::Number)
        }
        ["", "nodes", _, "weights"] | ["", "meshes", ..] => {
            let help = "Name one weight of a node, as in \"/nodes/0/weights/0\", or use mesh:morph(name).";
            return Err(Fault::new(format!("{pointer:?} cannot be animated as one property"), help));
        }
        _ => by_pointer(call, &mut stage, &pointer)?,
    };
    Ok(property.into())
}
