//! Where a document holds indices. Checking and renumbering both go by this one table.

use serde_json::Value;

use crate::json::{Checked, Json};

/// A list that things refer into.
pub(crate) struct Kind {
    /// The list's JSON pointer.
    pub(crate) list: &'static str,
    /// Paths to the indices. `*` is any item or member, and `*Texture` any member whose name ends so.
    places: &'static [&'static str],
}

pub(crate) const ACCESSORS: Kind = Kind {
    list: "/accessors",
    places: &[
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
pub(crate) const WHOLE_VIEWS: Kind = Kind {
    list: "/bufferViews",
    places: &[
        "images/*/bufferView",
        "meshes/*/primitives/*/extensions/KHR_draco_mesh_compression/bufferView",
        "extensions/EXT_lights_ies/lights/*/bufferView",
    ],
};

/// The lists that lead to bytes.
const STORAGE: &[Kind] = &[
    ACCESSORS,
    WHOLE_VIEWS,
    Kind {
        list: "/bufferViews",
        places: &[
            "accessors/*/bufferView",
            "accessors/*/sparse/indices/bufferView",
            "accessors/*/sparse/values/bufferView",
        ],
    },
    Kind {
        list: "/buffers",
        places: &[
            "bufferViews/*/buffer",
            "bufferViews/*/extensions/EXT_meshopt_compression/buffer",
            "bufferViews/*/extensions/KHR_meshopt_compression/buffer",
        ],
    },
];

pub(crate) const NODES: Kind = Kind {
    list: "/nodes",
    places: &[
        "scenes/*/nodes/*",
        "nodes/*/children/*",
        "nodes/*/extensions/MSFT_lod/ids/*",
        "skins/*/joints/*",
        "skins/*/skeleton",
        "animations/*/channels/*/target/node",
    ],
};

const THINGS: &[Kind] = &[
    NODES,
    Kind { list: "/scenes", places: &["scene"] },
    Kind { list: "/meshes", places: &["nodes/*/mesh"] },
    Kind { list: "/skins", places: &["nodes/*/skin"] },
    Kind { list: "/cameras", places: &["nodes/*/camera"] },
    Kind { list: "/extensions/KHR_lights_punctual/lights", places: &["nodes/*/extensions/KHR_lights_punctual/light"] },
    Kind { list: "/extensions/EXT_lights_ies/lights", places: &["nodes/*/extensions/EXT_lights_ies/light"] },
    Kind {
        list: "/extensions/EXT_lights_image_based/lights",
        places: &["scenes/*/extensions/EXT_lights_image_based/light"],
    },
    Kind {
        list: "/extensions/KHR_materials_variants/variants",
        places: &["meshes/*/primitives/*/extensions/KHR_materials_variants/mappings/*/variants/*"],
    },
    Kind {
        list: "/materials",
        places: &[
            "meshes/*/primitives/*/material",
            "meshes/*/primitives/*/extensions/KHR_materials_variants/mappings/*/material",
            "materials/*/extensions/MSFT_lod/ids/*",
        ],
    },
    Kind {
        list: "/textures",
        places: &[
            "materials/*/*Texture/index",
            "materials/*/pbrMetallicRoughness/*Texture/index",
            "materials/*/extensions/*/*Texture/index",
        ],
    },
    Kind { list: "/samplers", places: &["textures/*/sampler"] },
    Kind {
        list: "/images",
        places: &[
            "textures/*/source",
            "textures/*/extensions/KHR_texture_basisu/source",
            "textures/*/extensions/EXT_texture_astc/source",
            "textures/*/extensions/EXT_texture_avif/source",
            "textures/*/extensions/EXT_texture_webp/source",
            "textures/*/extensions/MSFT_texture_dds/source",
            "extensions/EXT_lights_image_based/lights/*/specularImages/*/*",
        ],
    },
];

/// Metadata, which no reader needs and so is not checked.
const PACKETS: &[Kind] = &[
    Kind { list: "/extensions/KHR_xmp_json_ld/packets", places: &["*/*/extensions/KHR_xmp_json_ld/packet"] },
    Kind { list: "/extensions/KHR_xmp/packets", places: &["*/*/extensions/KHR_xmp/packet"] },
];

/// The kinds whose lists an import appends to. Scenes and buffers are rebuilt on writing.
pub(crate) fn importable() -> impl Iterator<Item = &'static Kind> {
    STORAGE.iter().chain(THINGS).chain(PACKETS).filter(|kind| !matches!(kind.list, "/scenes" | "/buffers"))
}

/// Renumbers the targets of KHR_animation_pointer. `new_index` is given the list and the old index.
pub(crate) fn renumber_pointers(root: &mut Value, new_index: impl Fn(&str, usize) -> usize) {
    for pointer in select_mut(root, "animations/*/channels/*/target/extensions/KHR_animation_pointer/pointer") {
        if let Value::String(text) = pointer {
            crate::pointer::renumber(text, &new_index);
        }
    }
}

/// Checks that every index is a whole number within its list.
pub(crate) fn check(root: &Value) -> Checked<()> {
    check_kinds(root, STORAGE)?;
    check_things(root)
}

/// As [`check`], but not for accessors, views and buffers.
pub(crate) fn check_things(root: &Value) -> Checked<()> {
    check_kinds(root, THINGS)
}

fn check_kinds(root: &Value, kinds: &[Kind]) -> Checked<()> {
    kinds.iter().try_for_each(|kind| {
        let count = root.pointer(kind.list).map_or(0, |list| list.items().len());
        kind.find(root).into_iter().try_for_each(|value| match value.whole()? {
            index if index < count => Ok(()),
            index => Err(value.fault(format!("{}/{index} does not exist; that list has {count}", kind.list))),
        })
    })
}

impl Kind {
    fn find<'a>(&self, root: &'a Value) -> Vec<&'a Value> {
        self.places.iter().flat_map(|place| select(root, place)).collect()
    }

    /// Every index of this kind, with repeats.
    pub(crate) fn indices(&self, root: &Value) -> Vec<usize> {
        self.find(root).into_iter().filter_map(|value| value.whole().ok()).collect()
    }

    pub(crate) fn renumber(&self, root: &mut Value, new_index: impl Fn(usize) -> usize) {
        for place in self.places {
            for value in select_mut(root, place) {
                if let Ok(index) = value.whole() {
                    *value = new_index(index).into();
                }
            }
        }
    }
}

/// Whether a member's name fits one step of a path.
pub(crate) fn fits(step: &str, name: &str) -> bool {
    step.strip_prefix('*').map_or(step == name, |ending| name.ends_with(ending))
}

/// The values at a path with wildcards.
pub(crate) fn select<'a>(root: &'a Value, path: &str) -> Vec<&'a Value> {
    path.split('/').fold(vec![root], |parents, step| {
        let mut found = Vec::new();
        for parent in parents {
            match parent {
                Value::Array(items) if step == "*" => found.extend(items),
                Value::Object(members) => found.extend(members.iter().filter(|m| fits(step, m.0)).map(|m| m.1)),
                _ => {}
            }
        }
        found
    })
}

fn select_mut<'a>(root: &'a mut Value, path: &str) -> Vec<&'a mut Value> {
    path.split('/').fold(vec![root], |parents, step| {
        let mut found = Vec::new();
        for parent in parents {
            match parent {
                Value::Array(items) if step == "*" => found.extend(items),
                Value::Object(members) => found.extend(members.iter_mut().filter(|m| fits(step, m.0)).map(|m| m.1)),
                _ => {}
            }
        }
        found
    })
}
