//! Indices and pointers that name nothing, where what they should name moves nothing.

use serde_json::Value;

use super::materials::TEXTURE_USES;
use super::sweep::{Mender, Verdict};
use crate::accessor::SHAPES;
use crate::extensions::POINTER;
use crate::json::Json;
use crate::json::select::select;
use crate::pointer;
use crate::references::TEXTURE_SOURCES;

const MAPPINGS: &str = "meshes/*/primitives/*/extensions/KHR_materials_variants/mappings/*";

/// What is left out, the path from there to its indices, and the list that they are into.
const OPTIONAL: &[(&str, &str, &str)] = &[
    ("scene", "", "/scenes"),
    ("scenes/*/nodes/*", "", "/nodes"),
    ("scenes/*/extensions/EXT_lights_image_based", "light", "/extensions/EXT_lights_image_based/lights"),
    ("skins/*/skeleton", "", "/nodes"),
    ("nodes/*/camera", "", "/cameras"),
    ("nodes/*/extensions/KHR_lights_punctual", "light", "/extensions/KHR_lights_punctual/lights"),
    ("nodes/*/extensions/EXT_lights_ies", "light", "/extensions/EXT_lights_ies/lights"),
    ("nodes/*/extensions/MSFT_lod", "ids/*", "/nodes"),
    ("materials/*/extensions/MSFT_lod", "ids/*", "/materials"),
    ("meshes/*/primitives/*/material", "", "/materials"),
    (MAPPINGS, "material", "/materials"),
    (MAPPINGS, "variants/*", "/extensions/KHR_materials_variants/variants"),
    (TEXTURE_USES[0], "index", "/textures"),
    (TEXTURE_USES[1], "index", "/textures"),
    (TEXTURE_USES[2], "index", "/textures"),
    ("textures/*/sampler", "", "/samplers"),
    ("extensions/EXT_lights_image_based/lights/*/specularImages/*", "*", "/images"),
];

pub(super) fn mend(mender: &mut Mender) {
    // The core source is optional, and an extension's is not.
    let sources = TEXTURE_SOURCES.iter().map(|path| match path.strip_suffix("/source") {
        Some(holder) if holder.contains("/extensions/") => (holder, "source", "/images"),
        _ => (*path, "", "/images"),
    });
    for (path, within, list) in OPTIONAL.iter().copied().chain(sources) {
        let count = mender.count(list);
        mender.sweep(path, |holder| {
            let indices = if within.is_empty() { vec![&*holder] } else { select(holder, within) };
            // An extension may have a member that only sounds like a texture.
            if indices.is_empty() && path != TEXTURE_USES[2] {
                return Verdict::Remove(format!("names nothing in {list}"));
            }
            match indices.into_iter().find(|index| !index.unsigned().is_ok_and(|index| index < count)) {
                Some(index) => Verdict::Remove(format!("names {list}/{index}, which does not exist")),
                None => Verdict::Sound,
            }
        });
    }
    mender.sweep("meshes/*/primitives/*/extensions/KHR_materials_variants", |variants| {
        Verdict::remove_if(variants["mappings"].items().is_empty(), "has no mappings")
    });
}

/// Leaves out the channels that animate a property which a material, camera or light does not have.
pub(super) fn pointers(mender: &mut Mender) {
    let root = &*mender.root;
    let animations = root["animations"].items().iter();
    let faults = animations.flat_map(|clip| select(clip, "channels/*").into_iter().map(|it| fault(root, clip, it)));
    let faults: Vec<_> = faults.collect();
    if faults.iter().any(Option::is_some) {
        let mut faults = faults.into_iter();
        mender.sweep("animations/*/channels/*", |_| faults.next().flatten().map_or(Verdict::Sound, Verdict::Remove));
    }
}

fn fault(root: &Value, animation: &Value, channel: &Value) -> Option<String> {
    let text = channel["target"].extension(POINTER)?["pointer"].as_str()?;
    let (list, index, path) = pointer::split(text).filter(|(list, ..)| !matches!(*list, "/nodes" | "/meshes"))?;
    let width = pointer::default(list, path)?.len().max(1);
    if !root.pointer(list).and_then(|list| list.get(index)).is_some_and(|it| pointer::is_reachable(it, path)) {
        return Some(format!("animates {text}, which does not exist"));
    }
    let output = animation["samplers"][channel["sampler"].unsigned().ok()?]["output"].unsigned().ok()?;
    let (_, rows, columns) = SHAPES.iter().find(|(name, ..)| root["accessors"][output]["type"] == *name)?;
    // Scalars may hold a vector's numbers one after another.
    let stored = rows * columns;
    (stored > 1 && stored != width).then(|| format!("has keys of {stored} numbers for {text}, which has {width}"))
}
