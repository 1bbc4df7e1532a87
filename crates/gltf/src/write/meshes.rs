//! Writes meshes. A Draco primitive stays compressed unless it has changed or the loader cannot read it.

use rigbake_scene::{Attributes, Mesh, Mode, Primitive};
use serde_json::{Value, json};

use super::pool::AccessorPool;
use super::topology::{is_remeshed, outline, primitive_sources};
use super::{Loader, Written, each};
use crate::Document;
use crate::accessor::{MODES, Semantic, Usage};
use crate::extensions::{DRACO, MANIFOLD, OUTLINE};
use crate::json::patch::{self, patched, remove_extension, set, set_list};

pub(super) fn write<'a>(mesh: &'a Mesh, document: &Document, pool: &mut AccessorPool<'a>) -> Written<Value> {
    let kept = mesh.source.map_or(&Value::Null, |source| &document.json["meshes"][source]);
    let old = mesh.source.and_then(|source| document.scene.meshes.get(source));
    let describe = |mesh: &Mesh| -> Written<Value> {
        // Extras that are not an object have no room for the names.
        let has_room = kept.get("extras").is_none_or(Value::is_object);
        let names = Some(&mesh.target_names).filter(|names| has_room && !names.is_empty());
        Ok(json!({ "name": mesh.name, "weights": patch::weights(&mesh.weights)?, "extras": { "targetNames": names } }))
    };
    let mut json = patched(kept, &old.map_or(Ok(Value::Null), describe)?, &describe(mesh)?);
    if mesh.primitives.is_empty() {
        return Err("it has no primitives".into());
    }
    let is_fixed = mesh.source.is_some_and(|source| pool.fixed_meshes.contains(&source));
    let sources = primitive_sources(old, mesh);
    let primitives = each("primitive", &mesh.primitives, |index, new| {
        if new.targets.len() != mesh.weights.len() {
            return Err(format!("it has {} morph targets for {} weights", new.targets.len(), mesh.weights.len()));
        }
        let (kept, old) = (&kept["primitives"][sources[index]], old.and_then(|old| old.primitives.get(sources[index])));
        let mut written = primitive(kept, old, new, is_fixed, pool)?;
        if let Some(old) = old.filter(|old| is_remeshed(old, new)) {
            remove_extension(&mut json, MANIFOLD);
            match outline(document, kept, old, new) {
                Some(ends) => {
                    let (accessor, reference) =
                        (pool.add_indices(&ends), &mut written["extensions"][OUTLINE]["indices"]);
                    *reference = pool.with_extras(accessor, reference).into();
                }
                None => remove_extension(&mut written, OUTLINE),
            }
        }
        Ok(written)
    });
    set(&mut json, "primitives", primitives?);
    Ok(json)
}

fn primitive<'a>(
    kept: &Value,
    old: Option<&Primitive>,
    new: &'a Primitive,
    is_fixed: bool,
    pool: &mut AccessorPool<'a>,
) -> Written<Value> {
    let describe = |primitive: &Primitive| {
        let mode = MODES.iter().position(|mode| *mode == primitive.mode).filter(|code| *code != 4);
        json!({ "mode": mode, "material": primitive.material })
    };
    let mut json = patched(kept, &old.map_or(Value::Null, describe), &describe(new));
    if let Some(old) = old.filter(|_| kept["extensions"].get(DRACO).is_some()) {
        if pool.loader != Loader::Bevy
            && (&old.attributes, &old.indices, old.mode, &old.targets)
                == (&new.attributes, &new.indices, new.mode, &new.targets)
        {
            return Ok(json);
        }
        remove_extension(&mut json, DRACO);
        // Draco decodes a strip into a list.
        set(&mut json, "mode", describe(new)["mode"].take());
    }
    let first = new.attributes.values().next().ok_or("it has no attributes")?;
    let vertices = first.values.len() / first.width.max(1);
    set(&mut json, "attributes", attributes(&kept["attributes"], &new.attributes, Usage::Vertex, vertices, pool)?);
    let is_plain_list = new.mode == Mode::Triangles && !is_fixed;
    let indices = new.indices.as_deref().map(|indices| pool.indices(indices, vertices, is_plain_list)).transpose()?;
    set(&mut json, "indices", indices.map(|indices| pool.with_extras(indices, &kept["indices"])));
    let targets = each("morph target", &new.targets, |index, target| {
        if target.is_empty() {
            return Ok(json!({ "POSITION": pool.zero_offsets(vertices) }));
        }
        attributes(&kept["targets"][index], target, Usage::Offset, vertices, pool)
    });
    set_list(&mut json, "targets", targets?);
    Ok(json)
}

fn attributes<'a>(
    kept: &Value,
    attributes: &'a Attributes,
    usage: fn(Semantic) -> Usage,
    vertices: usize,
    pool: &mut AccessorPool<'a>,
) -> Written<Value> {
    let mut members = kept.as_object().cloned().unwrap_or_default();
    members.retain(|name, _| attributes.contains_key(name));
    for (name, attribute) in attributes {
        if attribute.values.len() != vertices * attribute.width {
            return Err(format!("{name} does not have {vertices} vertices"));
        }
        let accessor = match usage(Semantic::of(name)) {
            Usage::Vertex(Semantic::Weights) if attribute.width == 4 => pool.weights(&attribute.values, &kept[name]),
            usage => pool.floats(&attribute.values, attribute.width, usage),
        };
        let accessor = accessor.map_err(|problem| format!("{name}: {problem}"))?;
        members.insert(name.clone(), pool.with_extras(accessor, &kept[name]).into());
    }
    Ok(members.into())
}
