//! Events, extras, names, removed nodes and files with no meshes, as they are written.

use rigbake_host::Contents;
use serde_json::{Value, json};

use crate::support::{Script, assert_fault, assert_near, on_character, options, run, try_on_character, try_run};

fn names(list: &Value) -> Vec<&str> {
    list.as_array().into_iter().flatten().map(|item| item["name"].as_str().unwrap_or_default()).collect()
}

/// Runs `body` on a model that is given as JSON.
fn on_json(model: &Value, body: &str) -> Script {
    try_run(&format!("scene = rig.load('in.gltf') {body}"), &[("in.gltf", model.to_string().as_bytes())], &options())
        .unwrap()
}

#[test]
fn events_follow_cuts_speed_mirrors_and_a_second_bake() {
    let marked = "scene:clip('Walk'):add_event(0.75, 'dust'):add_event(0.25, 'step', { foot = 'left', force = 2, at = vec3(0.1, 0, 1) })";
    let step = |time: f64, foot| json!({ "time": time, "name": "step", "data": { "at": [0.1, 0.0, 1.0], "foot": foot, "force": 2 } });
    let dust = |time: f64| json!({ "time": time, "name": "dust" });
    let (first, _) = on_character(marked).written(Contents::Model);
    assert_eq!(first["animations"][1]["extras"]["events"], json!([step(0.25, "left"), dust(0.75)]));
    for (options, wanted) in [
        ("from = 0.2, to = 0.7, speed = 0.5", json!([step(0.1, "left")])),
        ("speed = -1, mirror = true", json!([dust(0.25), step(0.75, "right")])),
        ("duration = 1.5", json!([step(0.25, "left"), dust(0.75), step(1.25, "left")])),
    ] {
        let (second, _) =
            on_json(&first, &format!("scene:add_clip('New', {{ base = 'Walk', {options} }})")).written(Contents::Model);
        assert_eq!(second["animations"][2]["extras"]["events"], wanted, "{options}");
        assert_eq!(second["animations"][1]["extras"], first["animations"][1]["extras"]);
    }
}

#[test]
fn extras_merge_and_a_rename_changes_nothing_else() {
    let model = json!({ "asset": { "version": "2.0" }, "nodes": [{ "name": "A", "extras": { "a": 1, "deep": { "b": 2 } } }, { "name": "B", "extras": 7 }] });
    let body = "scene:node('A'):set_extras({ deep = { c = { 1, 'x' } } }):set_extras({ a = true }) scene:node('B'):set_extras({ b = 0.5 })";
    let (written, _) = on_json(&model, body).written(Contents::Model);
    assert_eq!(written["nodes"][0]["extras"], json!({ "a": true, "deep": { "b": 2, "c": [1, "x"] } }));
    assert_eq!(written["nodes"][1]["extras"], json!({ "b": 0.5, "rigbake:merged": [7] }));

    let (mut plain, _) = on_character("").written(Contents::Model);
    let script = on_character(
        "scene:clip('Walk'):rename('Go'):set_extras({ speed = 0.5 }) scene:joint('hips'):rename('Pelvis')",
    );
    (plain["animations"][1]["name"], plain["nodes"][script.node("Pelvis")]["name"]) = ("Go".into(), "Pelvis".into());
    plain["animations"][1]["extras"] = json!({ "speed": 0.5 });
    assert!(script.written(Contents::Model).0 == plain);
}

/// "Sword" with "Gem" below it, then "Shield", which shares the gem's material. All three are animated.
fn armoury() -> Value {
    let script = run("local steel, gold = scene:add_material('Steel'), scene:add_material('Gold')
        local sword = scene:add_mesh('Sword', rig.shapes.box(), { material = steel })
        local gem = scene:add_mesh('Gem', rig.shapes.sphere(), { material = gold, parent = sword })
        local shield = scene:add_mesh('Shield', rig.shapes.cylinder(), { material = gold })
        local clip = scene:add_clip('Swing')
        for i, node in { sword, gem, shield } do clip:key(node.position.x, { { 0, 0 }, { 1, i } }) end");
    script.written(Contents::Model).0
}

#[test]
fn a_removed_node_takes_along_what_nothing_else_uses() {
    let mut model = armoury();
    model["extensions"]["KHR_interactivity"] = json!({ "graphs": [{ "variables": [{ "value": ["/nodes/2"] }] }] });
    let (written, notes) =
        on_json(&model, "scene:node('Sword'):remove() assert(#scene:nodes() == 1)").written(Contents::Model);
    assert_eq!(
        [names(&written["nodes"]), names(&written["meshes"]), names(&written["materials"])],
        [["Shield"], ["Shield"], ["Gold"]]
    );
    assert_eq!(
        (&written["nodes"][0]["mesh"], &written["meshes"][0]["primitives"][0]["material"]),
        (&json!(0), &json!(0))
    );
    assert_eq!(written["extensions"]["KHR_interactivity"]["graphs"][0]["variables"][0]["value"][0], "/nodes/0");
    assert!(
        notes.is_empty() && written["buffers"][0]["byteLength"].as_u64() < model["buffers"][0]["byteLength"].as_u64()
    );
    assert_eq!(on_json(&written, "").position("Shield", 0.5).x, 1.5);
}

#[test]
fn an_unknown_extension_keeps_an_empty_node_in_its_place() {
    let mut model = armoury();
    model["extensions"]["ACME_socket"] = json!({ "node": 2 });
    let (written, notes) = on_json(&model, "scene:node('Gem'):remove()").written(Contents::Model);
    assert!(written["nodes"][2]["name"] == "Shield" && written["nodes"][1].get("mesh").is_none());
    assert!(
        notes
            .iter()
            .any(|note| note.contains("empty node") && note.contains("\"Gem\"") && note.contains("ACME_socket")),
        "{notes:?}"
    );
}

#[test]
fn a_node_that_is_in_use_cannot_be_removed() {
    let prop = "local prop = scene:add_node('Prop')\nprop:remove()";
    for (body, words) in [
        ("\nscene:joint('hand_left'):remove()".to_owned(), &["\"hand_left\"", "skin"][..]),
        (
            format!("{prop} scene:joint('head'):constrain('aim', {{ target = prop }})"),
            &["\"Prop\"", "\"aim\" on \"head\""],
        ),
        (format!("{prop} scene:drive(scene:add_avar('a'), prop.position.x)"), &["a signal"]),
        (format!("{prop} scene:node('Prop')"), &["removed it"]),
    ] {
        assert_fault(&try_on_character(&body, &[]).err().unwrap(), 2, words);
    }
    let (written, _) = on_character("for _, node in scene:nodes() do node:remove() end scene:add_node('New')")
        .written(Contents::Model);
    assert!(
        names(&written["nodes"]) == ["New"]
            && ["skins", "meshes", "materials"].iter().all(|list| written.get(list).is_none()),
        "{written}"
    );
}

#[test]
fn clips_only_keeps_the_skeleton_and_a_stand_in_for_morph_weights() {
    let (whole, _) = on_character("").written(Contents::Model);
    let (bare, notes) = on_character("").written(Contents::ClipsOnly);
    assert!(notes.iter().all(|note| !note.contains("whole model")) && bare.get("materials").is_none());
    assert_eq!(
        (names(&bare["nodes"]), &bare["skins"][0]["joints"]),
        (names(&whole["nodes"]), &whole["skins"][0]["joints"])
    );
    assert_eq!(on_json(&bare, "").position("toe_left", 0.3), on_json(&whole, "").position("toe_left", 0.3));

    let bent = run(
        "scene:add_mesh('Box', rig.shapes.box()):deform('taper', { factor = function(t) return 1 - t / 2 end }) scene:add_clip('A', { duration = 1 })",
    );
    let [whole, bare] = [Contents::Model, Contents::ClipsOnly].map(|contents| on_json(&bent.written(contents).0, ""));
    assert_eq!((bare.pose(0.5).weights(0), bare.vertices("Box", 0.0).positions.len()), (whole.pose(0.5).weights(0), 3));
}

#[test]
fn limiting_influences_reports_the_distance_that_it_makes() {
    let body = "local mesh = scene:meshes()[1] scene:clip('Idle'):remove()";
    let (before, after) = (
        on_character(body),
        on_character(&format!("{body} scene:drive(scene:add_avar('moved'), mesh:limit_influences(1))")),
    );
    let scene = after.0.rig.scene();
    let node = scene.nodes.iter().position(|node| node.skin.is_some()).unwrap();
    let (skinning, name) = (rigbake_scene::Skinning::new(scene, node), scene.node_label(node));
    let frames =
        (0..=30).map(|frame| [&before, &after].map(|script| script.vertices(&name, f64::from(frame) / 30.0).positions));
    let farthest =
        frames.flat_map(|[a, b]| a.into_iter().zip(b)).map(|(a, b)| f64::from(a.distance(b))).fold(0.0, f64::max);
    assert!(farthest > 0.005 && (after.avar("moved", 0.0).lanes().x - farthest).abs() < 1e-5, "{farthest}");
    assert!((0..after.vertices(&name, 0.0).positions.len()).all(|vertex| skinning.influences(vertex).len() == 1));
    assert!(after.written(Contents::Model).1.iter().any(|note| note.contains("keeping 1 joints")));
}

#[test]
fn keys_that_start_late_are_reversed_without_resampling() {
    let mut model = json!({
        "asset": { "version": "2.0" },
        "nodes": [{ "name": "A" }],
        "buffers": [{ "byteLength": 80, "uri": "keys.bin" }],
        "bufferViews": [{ "buffer": 0, "byteLength": 80 }],
        "accessors": [
            { "bufferView": 0, "componentType": 5126, "type": "SCALAR", "count": 2, "min": [0.5], "max": [1] },
            { "bufferView": 0, "byteOffset": 8, "componentType": 5126, "type": "VEC3" },
        ],
    });
    let floats = [0.5_f32, 1.0].into_iter().chain((1..=18_u8).map(f32::from));
    let bytes: Vec<_> = floats.flat_map(f32::to_le_bytes).collect();
    for (interpolation, count) in [("STEP", 2), ("LINEAR", 2), ("CUBICSPLINE", 6)] {
        model["accessors"][1]["count"] = count.into();
        model["animations"] = json!([{
            "name": "Late",
            "samplers": [{ "input": 0, "output": 1, "interpolation": interpolation }],
            "channels": [{ "sampler": 0, "target": { "node": 0, "path": "translation" } }],
        }]);
        let body = "scene = rig.load('in.gltf') scene:add_clip('Back', { base = 'Late', speed = -1 })";
        let text = model.to_string();
        let script = try_run(body, &[("in.gltf", text.as_bytes()), ("keys.bin", &bytes)], &options()).unwrap();
        let baked = script.try_bake().unwrap();
        let channel = &baked.scene.clips[1].channels[0];
        assert_eq!((baked.report.clips[1].baked_channels, channel.times.last()), (0, Some(&1.0)), "{interpolation}");
        for time in [0.1, 0.3, 0.6, 0.9] {
            let mut found = [0.0; 3];
            channel.sample(time, &mut found);
            assert_near(found, script.pose_of("Late", 1.0 - time).world_position(0), 1e-5);
        }
    }
}

#[test]
fn levels_of_detail_go_with_the_last_node_that_has_them() {
    let lod = |ids: &[usize]| json!({ "MSFT_lod": { "ids": ids } });
    let nodes = json!([
        { "name": "Oak", "extensions": lod(&[2, 3]) },
        { "name": "Elm", "extensions": lod(&[3]) },
        { "name": "LowOak" },
        { "name": "Billboard" },
    ]);
    let model = json!({ "asset": { "version": "2.0" }, "scenes": [{ "nodes": [0, 1] }], "nodes": nodes, "extensionsUsed": ["MSFT_lod"] });
    let (written, _) = on_json(&model, "scene:node('Oak'):remove()").written(Contents::Model);
    assert_eq!((names(&written["nodes"]), &written["nodes"][0]["extensions"]), (vec!["Elm", "Billboard"], &lod(&[1])));
}

#[test]
fn clips_only_leaves_out_instances_and_the_vertices_of_a_mesh_that_must_stay() {
    let mut model = armoury();
    let positions = model["meshes"][1]["primitives"][0]["attributes"]["POSITION"].clone();
    model["nodes"][0]["extensions"] =
        json!({ "EXT_mesh_gpu_instancing": { "attributes": { "TRANSLATION": positions } } });
    model["extensions"]["ACME_collider"] = json!({ "mesh": 1 });
    model["extensionsUsed"] = json!(["EXT_mesh_gpu_instancing", "ACME_collider"]);
    let (bare, _) = on_json(&model, "").written(Contents::ClipsOnly);
    assert_eq!((names(&bare["meshes"]), &bare["extensionsUsed"]), (vec!["Sword", "Gem"], &json!(["ACME_collider"])));
    let accessor = bare["meshes"][1]["primitives"][0]["attributes"]["POSITION"].as_u64().unwrap();
    assert!(bare["accessors"][accessor as usize]["count"] == 3 && bare["nodes"][0].get("extensions").is_none());
}

#[test]
fn clips_only_leaves_out_the_thumbnail_of_a_vrm() {
    let mut model = armoury();
    model["images"] = json!([{ "uri": "data:image/png;base64,iVBORw0KGgo=" }]);
    model["extensions"]["VRMC_vrm"] = json!({ "specVersion": "1.0", "meta": { "name": "A", "thumbnailImage": 0 } });
    let (bare, _) = on_json(&model, "").written(Contents::ClipsOnly);
    assert!(bare.get("images").is_none() && bare["extensions"]["VRMC_vrm"]["meta"] == json!({ "name": "A" }), "{bare}");
}
