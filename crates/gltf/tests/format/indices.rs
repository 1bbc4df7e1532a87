//! Indices in extensions follow what they name, or there is a warning.

use rigbake_gltf::Document;
use rigbake_scene::{Material, Node, Scene};
use serde_json::{Value, json};

use crate::fixture::{Model, edited, output};

const GRAPH: &str = "/extensions/KHR_interactivity/graphs/0";

fn losses(document: &Document, scene: &Scene) -> String {
    document.losses(scene).into_iter().map(|loss| loss.problem + "\n").collect()
}

/// Three clips, and a graph whose nodes are of these kinds: 0 starts a clip, 1 sets a property, 2 waits for a click.
fn interactive(nodes: Value) -> Model {
    let model = Model::character();
    let clip = |name: &str| {
        let mut clip = model.json["animations"][0].clone();
        clip["name"] = name.into();
        clip
    };
    let clips = json!(["Open", "Close", "Idle"].map(clip));
    let declarations = ["animation/start", "pointer/set", "event/onSelect"].map(|op| json!({ "op": op }));
    let graph = json!({ "declarations": declarations, "nodes": nodes });
    model.with("/animations", clips).with("/extensions/KHR_interactivity", json!({ "graphs": [graph] }))
}

fn start(animation: Value) -> Value {
    json!({ "declaration": 0, "values": { "animation": { "value": [animation] }, "speed": { "value": [1] } } })
}

fn set(pointer: &str, index: usize) -> Value {
    let values = json!({ "i": { "value": [index] }, "value": { "value": [2] } });
    json!({ "declaration": 1, "configuration": { "pointer": { "value": [pointer] } }, "values": values })
}

#[test]
fn a_graph_follows_its_clips_when_one_is_removed() {
    let nodes = |close: usize, idle: usize| {
        let (reference, playhead) = (format!("/animations/{close}"), format!("/animations/{idle}/playhead"));
        json!([start(reference.into()), start(idle.into()), set(&playhead, 2), set("/animations/[i]/playhead", close)])
    };
    let document = interactive(nodes(1, 2)).read();
    let (scene, written) = edited(&document, |scene| drop(scene.clips.remove(0)));
    assert_eq!(written.json.pointer(GRAPH).unwrap()["nodes"], nodes(0, 1));
    assert_eq!(losses(&document, &scene), "");
}

#[test]
fn a_clip_that_is_gone_or_cannot_be_followed_is_a_warning() {
    let document = interactive(json!([start(json!("/animations/0")), start(json!(0))])).read();
    let (scene, written) = edited(&document, |scene| drop(scene.clips.remove(0)));
    assert_eq!(written.json.pointer(GRAPH).unwrap()["nodes"], json!([start(json!("")), start(json!(-1))]));
    assert!(losses(&document, &scene).contains("uses the clip \"Open\""));

    let computed = json!([{ "declaration": 0, "values": { "animation": { "node": 3 } } }]);
    let document = interactive(computed).with("/nodes/0/extensions/X_button", json!({ "animations": [2] })).read();
    assert_eq!(losses(&document, document.scene()), "");
    let found = losses(&document, &edited(&document, |scene| drop(scene.clips.remove(0))).0);
    assert!(found.contains("KHR_interactivity may play") && found.contains("X_button may play"), "{found}");
}

/// Imports after a locator, which is not written, two nodes and a material.
fn imported(model: &Model) -> Value {
    let mut document = Model::triangle().read();
    let mut scene = document.scene().clone();
    scene.nodes.extend([Node { is_locator: true, ..Node::default() }, Node::default()]);
    scene.materials.push(Material::default());
    assert_eq!(document.import(&mut scene, &model.read()).unwrap().warnings, [""; 0]);
    output(&document, &scene).json
}

#[test]
fn an_imported_graph_follows_its_nodes_and_materials() {
    let nodes = |node: usize, material: usize| {
        let select = json!({ "declaration": 2, "configuration": { "nodeIndex": { "value": [node] } } });
        json!([
            select,
            set(&format!("/nodes/{node}/scale"), 0),
            set("/nodes/{i}/scale", node),
            set("/materials/{i}/x", material)
        ])
    };
    assert_eq!(imported(&interactive(nodes(1, 0))).pointer(GRAPH).unwrap()["nodes"], nodes(3, 1));
}

#[test]
fn an_imported_avatar_follows_its_nodes_meshes_and_materials() {
    let extensions = |node: usize, other: usize| {
        let binds = json!({ "morphTargetBinds": [{ "node": node, "index": 0 }], "materialColorBinds": [{ "material": other }] });
        json!({
            "VRMC_vrm": { "humanoid": { "humanBones": { "hips": { "node": node } } }, "expressions": { "preset": { "aa": binds } } },
            "VRMC_springBone": { "springs": [{ "joints": [{ "node": node }], "colliderGroups": [0] }] },
            "VRMC_vrm_animation": { "lookAt": { "node": node } },
            "VRM": {
                "secondaryAnimation": { "boneGroups": [{ "bones": [node], "center": -1 }] },
                "blendShapeMaster": { "blendShapeGroups": [{ "binds": [{ "mesh": other, "index": 0 }] }] },
            },
        })
    };
    let model = Model::triangle().with("/nodes", json!([{ "mesh": 0 }, {}])).with("/materials", json!([{}]));
    let model = model.with("/extensions", extensions(1, 0));
    assert_eq!(imported(&model)["extensions"], extensions(3, 1));
    let json = imported(&model.with("/extensions/VRM/materialProperties", json!([{ "shader": "VRM/MToon" }])));
    let entries = &json["extensions"]["VRM"]["materialProperties"];
    assert_eq!([&entries[0]["shader"], &entries[1]["shader"]], ["VRM_USE_GLTFSHADER", "VRM/MToon"]);
}

/// A square of two triangles with an id on each corner, outlined round its border.
fn square() -> Model {
    let mut model = Model::new();
    model.floats("VEC3", &[0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 1.0, 1.0, 0.0, 0.0, 1.0, 0.0]);
    model.floats("SCALAR", &[0.0, 1.0, 2.0, 3.0]);
    for indices in [&[0, 1, 2, 0, 2, 3][..], &[0, 1, 1, 2, 2, 3, 3, 0]] {
        model.accessor(indices, json!({ "componentType": 5121, "count": indices.len(), "type": "SCALAR" }));
    }
    let extensions = json!({
        "CESIUM_primitive_outline": { "indices": 3 },
        "EXT_mesh_features": { "featureIds": [{ "featureCount": 4, "attribute": 0 }] },
    });
    let primitive =
        json!({ "attributes": { "POSITION": 0, "_FEATURE_ID_0": 1 }, "indices": 2, "extensions": extensions });
    model.with("/meshes", json!([{ "primitives": [primitive] }])).with("/nodes", json!([{ "mesh": 0 }]))
}

#[test]
fn subdivision_keeps_ids_whole_and_outlines_on_their_edges() {
    let document = square().read();
    let (scene, written) = edited(&document, |scene| scene.meshes[0] = scene.meshes[0].subdivided(2, false).unwrap());
    assert_eq!(losses(&document, &scene), "");
    let primitive = &written.document.scene().meshes[0].primitives[0];
    assert!(primitive.attributes["_FEATURE_ID_0"].values.iter().all(|id| [0.0, 1.0, 2.0, 3.0].contains(id)));

    // Read back as the primitive's own indices, the outline is sixteen edges that go once round the border.
    let binary = written.bytes
        [written.bytes.len() - written.json["buffers"][0]["byteLength"].as_u64().unwrap() as usize..]
        .into();
    let outline =
        written.json["meshes"][0]["primitives"][0]["extensions"]["CESIUM_primitive_outline"]["indices"].clone();
    let lines = Model { json: written.json.clone(), binary }.with("/meshes/0/primitives/0/indices", outline).read();
    let ends = lines.scene().meshes[0].primitives[0].indices.clone().unwrap();
    assert_eq!(ends.len(), 32);
    for &[a, b] in ends.as_chunks().0 {
        let [from, to] = [a, b].map(|end| primitive.positions()[end as usize]);
        assert_eq!((from.distance(to), (from.midpoint(to) - 0.5).truncate().abs().max_element()), (0.25, 0.5));
        assert!(primitive.triangles().iter().any(|corners| corners.contains(&a) && corners.contains(&b)));
    }
}

#[test]
fn other_remeshing_says_what_no_longer_fits() {
    let ids = "/meshes/0/primitives/0/extensions/EXT_mesh_features/featureIds/0";
    let document = square().with(ids, json!({ "featureCount": 4 })).read();
    let (scene, written) = edited(&document, |it| it.meshes[0].primitives[0].indices = Some([0, 1, 3].into()));
    let found = losses(&document, &scene);
    assert!(found.contains("outline is left out") && found.contains("EXT_mesh_features may no longer"), "{found}");
    assert!(written.json["meshes"][0]["primitives"][0]["extensions"].get("CESIUM_primitive_outline").is_none());
}

#[test]
fn a_primitive_keeps_its_variants_when_an_earlier_one_is_left_out() {
    let part = |material: usize| {
        let variants = json!({ "mappings": [{ "material": 1 - material, "variants": [0] }] });
        json!({ "attributes": { "POSITION": 0 }, "material": material, "extensions": { "KHR_materials_variants": variants } })
    };
    let model =
        Model::triangle().with("/meshes/0/primitives", json!([part(0), part(1)])).with("/materials", json!([{}, {}]));
    let document = model.with("/extensions/KHR_materials_variants/variants", json!([{ "name": "night" }])).read();
    let written = edited(&document, |scene| drop(scene.meshes[0].primitives.remove(0))).1;
    assert_eq!(written.json["meshes"][0]["primitives"], json!([part(1)]));
}
