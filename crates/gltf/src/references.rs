//! Where a document holds indices. Checking and renumbering both go by this one table.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::json::select::{select, select_mut};
use crate::json::{Checked, Json};
use crate::{interactivity, vrm};

/// A list, and everywhere that an index into it can stand.
pub(crate) struct IndexedList {
    /// The list's JSON pointer.
    pub(crate) list: &'static str,
    /// Paths to the indices, with the wildcards of [`select`].
    pub(crate) paths: &'static [&'static str],
}

pub(crate) const ACCESSORS: IndexedList = IndexedList {
    list: "/accessors",
    paths: &[
        "meshes/*/primitives/*/attributes/*",
        "meshes/*/primitives/*/indices",
        "meshes/*/primitives/*/targets/*/*",
        "meshes/*/primitives/*/extensions/CESIUM_primitive_outline/indices",
        "meshes/*/extensions/EXT_mesh_manifold/manifoldPrimitive/attributes/*",
        "meshes/*/extensions/EXT_mesh_manifold/manifoldPrimitive/indices",
        "meshes/*/extensions/EXT_mesh_manifold/mergeIndices",
        "meshes/*/extensions/EXT_mesh_manifold/mergeValues",
        "nodes/*/extensions/EXT_mesh_gpu_instancing/attributes/*",
        "skins/*/inverseBindMatrices",
        "animations/*/samplers/*/input",
        "animations/*/samplers/*/output",
    ],
};

/// Views that are used from end to end.
pub(crate) const WHOLE_VIEWS: IndexedList = IndexedList {
    list: "/bufferViews",
    paths: &[
        "images/*/bufferView",
        "meshes/*/primitives/*/extensions/KHR_draco_mesh_compression/bufferView",
        "extensions/EXT_lights_ies/lights/*/bufferView",
    ],
};

/// The lists that lead to bytes.
const STORAGE: &[IndexedList] = &[
    ACCESSORS,
    WHOLE_VIEWS,
    IndexedList {
        list: "/bufferViews",
        paths: &[
            "accessors/*/bufferView",
            "accessors/*/sparse/indices/bufferView",
            "accessors/*/sparse/values/bufferView",
        ],
    },
    IndexedList {
        list: "/buffers",
        paths: &[
            "bufferViews/*/buffer",
            "bufferViews/*/extensions/EXT_meshopt_compression/buffer",
            "bufferViews/*/extensions/KHR_meshopt_compression/buffer",
        ],
    },
];

const NODES: IndexedList = IndexedList {
    list: "/nodes",
    paths: &[
        "scenes/*/nodes/*",
        "nodes/*/children/*",
        "nodes/*/extensions/MSFT_lod/ids/*",
        "skins/*/joints/*",
        "skins/*/skeleton",
        "animations/*/channels/*/target/node",
    ],
};

const TEXTURES: IndexedList = IndexedList {
    list: "/textures",
    paths: &[
        "materials/*/*Texture/index",
        "materials/*/pbrMetallicRoughness/*Texture/index",
        "materials/*/extensions/*/*Texture/index",
    ],
};

pub(crate) const TEXTURE_SOURCES: &[&str] = &[
    "textures/*/source",
    "textures/*/extensions/KHR_texture_basisu/source",
    "textures/*/extensions/EXT_texture_astc/source",
    "textures/*/extensions/EXT_texture_avif/source",
    "textures/*/extensions/EXT_texture_webp/source",
    "textures/*/extensions/MSFT_texture_dds/source",
];

/// The lists that describe the scene itself.
const CONTENT: &[IndexedList] = &[
    NODES,
    IndexedList { list: "/scenes", paths: &["scene"] },
    IndexedList { list: "/meshes", paths: &["nodes/*/mesh"] },
    IndexedList { list: "/skins", paths: &["nodes/*/skin"] },
    IndexedList { list: "/cameras", paths: &["nodes/*/camera"] },
    IndexedList {
        list: "/extensions/KHR_lights_punctual/lights",
        paths: &["nodes/*/extensions/KHR_lights_punctual/light"],
    },
    IndexedList { list: "/extensions/EXT_lights_ies/lights", paths: &["nodes/*/extensions/EXT_lights_ies/light"] },
    IndexedList {
        list: "/extensions/EXT_lights_image_based/lights",
        paths: &["scenes/*/extensions/EXT_lights_image_based/light"],
    },
    IndexedList {
        list: "/extensions/KHR_materials_variants/variants",
        paths: &["meshes/*/primitives/*/extensions/KHR_materials_variants/mappings/*/variants/*"],
    },
    IndexedList {
        list: "/materials",
        paths: &[
            "meshes/*/primitives/*/material",
            "meshes/*/primitives/*/extensions/KHR_materials_variants/mappings/*/material",
            "materials/*/extensions/MSFT_lod/ids/*",
        ],
    },
    TEXTURES,
    IndexedList { list: "/images", paths: TEXTURE_SOURCES },
    IndexedList { list: "/samplers", paths: &["textures/*/sampler"] },
    IndexedList { list: "/images", paths: &["extensions/EXT_lights_image_based/lights/*/specularImages/*/*"] },
];

const POINTERS: &str = "animations/*/channels/*/target/extensions/KHR_animation_pointer/pointer";

/// Metadata, which no reader needs and so is not checked.
const PACKETS: &[IndexedList] = &[
    IndexedList { list: "/extensions/KHR_xmp_json_ld/packets", paths: &["*/*/extensions/KHR_xmp_json_ld/packet"] },
    IndexedList { list: "/extensions/KHR_xmp/packets", paths: &["*/*/extensions/KHR_xmp/packet"] },
];

/// The lists that an import appends to. Scenes and buffers are rebuilt on writing.
pub(crate) fn importable() -> impl Iterator<Item = &'static IndexedList> {
    let all = STORAGE.iter().chain(CONTENT).chain(PACKETS).chain(vrm::REFERENCES);
    all.filter(|indexed| !matches!(indexed.list, "/scenes" | "/buffers"))
}

/// Renumbers every index into the list at a JSON pointer, and every pointer into one of its items.
pub(crate) fn renumber_list(root: &mut Value, list: &str, new_index: impl Fn(usize) -> usize) {
    importable().filter(|indexed| indexed.list == list).for_each(|indexed| indexed.renumber(root, &new_index));
    renumber_pointers(root, |found, index| if found == list { new_index(index) } else { index });
    interactivity::renumber(root, list, &mut |index| Some(new_index(index)));
}

/// The items of a list that anything known refers to. It changes nothing.
pub(crate) fn used(root: &mut Value, list: &str) -> BTreeSet<usize> {
    let mut used = pointed_at(root, list);
    used.extend(importable().filter(|indexed| indexed.list == list).flat_map(|indexed| indexed.indices(root)));
    interactivity::renumber(root, list, &mut |index| {
        used.insert(index);
        Some(index)
    });
    used
}

/// The items of a list that KHR_animation_pointer animates.
pub(crate) fn pointed_at(root: &Value, list: &str) -> BTreeSet<usize> {
    let pointers = select(root, POINTERS).into_iter().filter_map(|pointer| crate::pointer::split(pointer.as_str()?));
    pointers.filter(|(found, ..)| *found == list).map(|(_, index, _)| index).collect()
}

/// Renumbers the targets of KHR_animation_pointer. `new_index` is given the list and the old index.
pub(crate) fn renumber_pointers(root: &mut Value, new_index: impl Fn(&str, usize) -> usize) {
    for pointer in select_mut(root, POINTERS) {
        if let Value::String(text) = pointer {
            crate::pointer::renumber(text, &new_index);
        }
    }
}

/// Checks that every index is a whole number within its list. Those in accessors and views are checked as they are read.
pub(crate) fn check(root: &Value) -> Checked<()> {
    check_lists(root, &[ACCESSORS, WHOLE_VIEWS])?;
    check_content(root)
}

/// As [`check`], but not for accessors, views and buffers.
pub(crate) fn check_content(root: &Value) -> Checked<()> {
    check_lists(root, CONTENT)
}

fn check_lists(root: &Value, lists: &[IndexedList]) -> Checked<()> {
    lists.iter().try_for_each(|indexed| {
        let count = root.pointer(indexed.list).map_or(0, |list| list.items().len());
        indexed.find(root).into_iter().try_for_each(|value| value.index_into(indexed.list, count).map(drop))
    })
}

impl IndexedList {
    fn find<'a>(&self, root: &'a Value) -> Vec<&'a Value> {
        self.paths.iter().flat_map(|path| select(root, path)).collect()
    }

    /// Every index into this list, with repeats.
    pub(crate) fn indices(&self, root: &Value) -> Vec<usize> {
        self.find(root).into_iter().filter_map(|value| value.unsigned().ok()).collect()
    }

    pub(crate) fn renumber(&self, root: &mut Value, new_index: impl Fn(usize) -> usize) {
        for path in self.paths {
            for value in select_mut(root, path) {
                if let Ok(index) = value.unsigned() {
                    *value = new_index(index).into();
                }
            }
        }
    }
}
