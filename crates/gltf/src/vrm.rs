//! The extensions of VRM avatars and animations.

use serde_json::{Value, json};

use crate::Document;
use crate::json::Json;
use crate::json::select::select_mut;
use crate::references::IndexedList;

/// Those that make a file a `.vrm` or a `.vrma`.
pub(crate) const MAIN_EXTENSIONS: [&str; 3] = ["VRM", "VRMC_vrm", "VRMC_vrm_animation"];

/// These are not checked, since VRM 0 writes -1 for none. The textures of MToon are found as any material's are.
pub(crate) const REFERENCES: &[IndexedList] = &[
    IndexedList {
        list: "/nodes",
        paths: &[
            "extensions/VRM/humanoid/humanBones/*/node",
            "extensions/VRM/firstPerson/firstPersonBone",
            "extensions/VRM/secondaryAnimation/boneGroups/*/bones/*",
            "extensions/VRM/secondaryAnimation/boneGroups/*/center",
            "extensions/VRM/secondaryAnimation/colliderGroups/*/node",
            "extensions/VRMC_vrm/humanoid/humanBones/*/node",
            "extensions/VRMC_vrm/firstPerson/meshAnnotations/*/node",
            "extensions/VRMC_vrm/expressions/*/*/morphTargetBinds/*/node",
            "extensions/VRMC_springBone/colliders/*/node",
            "extensions/VRMC_springBone/springs/*/center",
            "extensions/VRMC_springBone/springs/*/joints/*/node",
            "extensions/VRMC_vrm_animation/humanoid/humanBones/*/node",
            "extensions/VRMC_vrm_animation/expressions/*/*/node",
            "extensions/VRMC_vrm_animation/lookAt/node",
            "nodes/*/extensions/VRMC_node_constraint/constraint/*/source",
        ],
    },
    MESHES,
    IndexedList {
        list: "/materials",
        paths: &[
            "extensions/VRMC_vrm/expressions/*/*/materialColorBinds/*/material",
            "extensions/VRMC_vrm/expressions/*/*/textureTransformBinds/*/material",
        ],
    },
    IndexedList {
        list: "/textures",
        paths: &["extensions/VRM/meta/texture", "extensions/VRM/materialProperties/*/textureProperties/*"],
    },
    IndexedList { list: "/images", paths: &["extensions/VRMC_vrm/meta/thumbnailImage"] },
];

pub(crate) const MESHES: IndexedList = IndexedList {
    list: "/meshes",
    paths: &[
        "extensions/VRM/firstPerson/meshAnnotations/*/mesh",
        "extensions/VRM/blendShapeMaster/blendShapeGroups/*/binds/*/mesh",
    ],
};

/// VRM 0 has an entry for each material, in their order. Adds plain ones for `materials`, first or last.
pub(crate) fn add_material_entries(root: &mut Value, materials: &[Value], come_first: bool) {
    for entries in select_mut(root, "extensions/VRM/materialProperties").into_iter().filter_map(Value::as_array_mut) {
        let plain = materials.iter().map(|material| {
            json!({
                "name": material.name().unwrap_or_default(), "shader": "VRM_USE_GLTFSHADER", "renderQueue": -1,
                "floatProperties": {}, "vectorProperties": {}, "textureProperties": {}, "keywordMap": {}, "tagMap": {},
            })
        });
        let index = if come_first { 0 } else { entries.len() };
        entries.splice(index..index, plain);
    }
}

impl Document {
    /// The joints that a VRM avatar or animation declares, by VRM 1.0's names for their roles.
    #[doc(hidden)]
    pub fn humanoid_roles(&self) -> Vec<(String, usize)> {
        let bones = |extension: &str| &self.json["extensions"][extension]["humanoid"]["humanBones"];
        let named = MAIN_EXTENSIONS[1..].iter().filter_map(|extension| bones(extension).as_object()).flatten();
        // VRM 0 lists them, and names the joints of a thumb as those of any finger.
        let listed = bones("VRM").items().iter().filter_map(|bone| {
            let role = bone["bone"].as_str()?.replace("ThumbProximal", "ThumbMetacarpal");
            Some((role.replace("ThumbIntermediate", "ThumbProximal"), bone))
        });
        let all = named.map(|(role, bone)| (role.clone(), bone)).chain(listed);
        all.filter_map(|(role, bone)| Some((role, bone["node"].index_into("", self.source_nodes()).ok()?))).collect()
    }
}
