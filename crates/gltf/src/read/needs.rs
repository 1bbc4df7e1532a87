//! The accessors, views and bytes that shape or motion depends on. A fault in any other is only a warning.

use foldhash::{HashMap, HashSet};
use serde_json::Value;

use crate::accessor::Semantic;
use crate::extensions::{DRACO, MESHOPT};
use crate::json::Json;
use crate::json::select::select;

const ACCESSOR_PATHS: [&str; 5] = [
    "meshes/*/primitives/*/indices",
    "nodes/*/extensions/EXT_mesh_gpu_instancing/attributes/*",
    "skins/*/inverseBindMatrices",
    "animations/*/samplers/*/input",
    "animations/*/samplers/*/output",
];

pub(super) struct Needs {
    pub(super) accessors: HashSet<usize>,
    pub(super) views: HashSet<usize>,
    /// By buffer, where the last of those views ends.
    pub(super) buffer_ends: HashMap<usize, usize>,
}

impl Needs {
    pub(super) fn of(root: &Value) -> Self {
        let mut references: Vec<_> = ACCESSOR_PATHS.iter().flat_map(|path| select(root, path)).collect();
        for primitive in select(root, "meshes/*/primitives/*") {
            let sets = primitive["targets"].items().iter().chain([&primitive["attributes"]]);
            let attributes = sets.filter_map(Value::as_object).flatten();
            references.extend(attributes.filter(|(name, _)| is_needed(primitive, name)).map(|(_, index)| index));
        }
        let accessors: HashSet<_> = references.into_iter().filter_map(|index| index.unsigned().ok()).collect();

        let holders = accessors.iter().map(|index| &root.at("accessors")[index]);
        let holders = holders.flat_map(|it| [it, it.at("sparse").at("indices"), it.at("sparse").at("values")]);
        let holders = holders.chain(select(root, "meshes/*/primitives/*/extensions/KHR_draco_mesh_compression"));
        let views: HashSet<_> = holders.filter_map(|holder| holder.at("bufferView").as_index()).collect();

        let mut buffer_ends = HashMap::default();
        for view in views.iter().map(|index| &root.at("bufferViews")[index]) {
            let stored = MESHOPT.iter().find_map(|name| view.extension(name)).unwrap_or(view);
            let [offset, length] = ["byteOffset", "byteLength"].map(|key| stored.at(key).as_index().unwrap_or(0));
            if let Some(buffer) = stored.at("buffer").as_index() {
                let end = buffer_ends.entry(buffer).or_insert(0);
                *end = offset.saturating_add(length).max(*end);
            }
        }
        Self { accessors, views, buffer_ends }
    }
}

/// Whether a primitive cannot do without an attribute: it places vertices, or is part of a compressed stream.
pub(super) fn is_needed(primitive: &Value, attribute: &str) -> bool {
    matches!(Semantic::of(attribute), Semantic::Position | Semantic::Joints | Semantic::Weights)
        || primitive["extensions"][DRACO]["attributes"].get(attribute).is_some()
}
