use rigbake_gltf::{ReadOptions, encode, read};
use rigbake_scene::{Hierarchy, Posture, Scene};

use crate::support::{self, Script, assert_fails, assert_fault, assert_near, run, try_run};

fn glb(script: &Script) -> Vec<u8> {
    encode(&script.0.document, &script.bake().scene, "out.glb".as_ref()).unwrap()
}

fn written(script: &Script) -> Scene {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, glb(script)).unwrap();
    read(file.path(), &ReadOptions::default(), &mut Vec::new()).unwrap().scene().clone()
}

fn with_prop(body: &str, prop: &[u8]) -> Script {
    try_run(body, &[("props/prop.glb", prop)], &support::options()).unwrap()
}

#[test]
fn two_imports_among_locators_play_in_the_output() {
    let prop = glb(&run("local grip = scene:add_node('grip')
        local tip = scene:add_mesh('tip', rig.shapes.box {}, { parent = grip, position = { 0, 1, 0 }, material = { roughness = 0.25 } })
        scene:add_clip('Poke'):key(tip.position.x, { { 0, 0 }, { 1, 1 } })"));
    let script = with_prop(
        "local before = scene:add_locator('before')
        local hand = scene:add_mesh('hand', rig.shapes.sphere {}, { position = { 0, 0, 5 }, material = { roughness = 0.5 } })
        assert(scene:import('props/prop.glb', { parent = hand, scale = 2 }).name == 'grip')
        scene:add_locator('between')
        scene:import('props/prop.glb', { position = { 7, 0, 0 }, rotation = rig.euler(0, 0, 90) })
        scene:add_node('after')
        scene:add_clip('Both', { base = 'Poke' }):layer('Poke_2'):drive(before.position.x, 1)",
        &prop,
    );
    let scene = written(&script);
    let names: Vec<_> = (0..scene.nodes.len()).map(|node| scene.node_label(node)).collect();
    assert_eq!(names, ["hand", "grip", "tip", "grip", "tip", "after"]);
    let roughness = |node: usize| {
        scene.materials[scene.meshes[scene.nodes[node].mesh.unwrap()].primitives[0].material.unwrap()].roughness
    };
    assert_eq!([0, 2, 4].map(roughness), [0.5, 0.25, 0.25]);
    let hierarchy = Hierarchy::new(&scene.nodes);
    for (clip, [first, second]) in [[1.0, 0.0], [0.0, 1.0], [1.0, 1.0]].into_iter().enumerate() {
        let mut posture = Posture::at_rest(&scene, &hierarchy);
        posture.play(&scene, &hierarchy, &scene.clips[clip].channels, 1.0);
        assert_near(posture.worlds[2].translation, [2.0 * first, 2.0, 5.0], 1e-6);
        assert_near(posture.worlds[4].translation, [6.0, second, 0.0], 1e-6);
    }
}

#[test]
fn several_roots_or_a_turned_or_moving_one_get_a_holder() {
    for body in [
        "scene:add_node('n') scene:add_node('other')",
        "scene:add_node('n', { rotation = rig.euler(-90, 0, 0) })",
        "scene:add_clip('c'):key(scene:add_node('n').position.x, { { 0, 0 }, { 1, 1 } })",
    ] {
        let prop = glb(&run(body));
        let script =
            with_prop("assert(scene:import('props/prop.glb', { position = { 0, 3, 0 } }).name == 'prop')", &prop);
        assert_near(script.position("n", 0.0), [0.0, 3.0, 0.0], 1e-12);
    }
}

#[test]
fn a_clip_that_replaces_an_imported_one_keeps_its_place() {
    let prop = glb(&run(
        "local n = scene:add_node('n')
        for _, name in ipairs { 'A', 'B', 'C' } do scene:add_clip(name):key(n.position.x, { { 0, 0 }, { 1, 1 } }) end",
    ));
    let script = with_prop("scene:import('props/prop.glb') scene:add_clip('B', { base = 'B', duration = 2 })", &prop);
    let clips: Vec<_> =
        written(&script).clips.iter().map(|clip| (clip.name.clone().unwrap(), clip.duration())).collect();
    assert_eq!(clips, [("A".into(), 1.0), ("B".into(), 2.0), ("C".into(), 1.0)]);
}

#[test]
fn extras_survive_and_an_unknown_extension_warns() {
    let prop = br#"{ "asset": { "version": "2.0" }, "extensionsUsed": ["ACME_link"], "scenes": [{ "nodes": [0] }],
        "nodes": [{ "extras": { "mass": 3 }, "extensions": { "ACME_link": { "node": 1 } } }, { "name": "unshown" }] }"#;
    let script = with_prop("scene:add_node('own') scene:import('props/prop.glb')", prop);
    assert_fault(
        &script.0.bake(&[], &support::options()).unwrap().report.warnings[0],
        1,
        &["prop.glb", "ACME_link", "renumbered"],
    );
    let text = String::from_utf8_lossy(&glb(&script)).into_owned();
    for part in [r#""mass":3"#, r#""extensionsUsed":["ACME_link"]"#, r#""scenes":[{"nodes":[0,1]}]"#] {
        assert!(text.contains(part), "{part} is not in {text}");
    }
}

#[test]
fn bad_input() {
    assert_fails("scene:import('absent.glb')", 1, &["absent.glb"]);
    assert_fails("scene:import('main.lua')", 1, &["main.lua", "JSON"]);
    assert_fails("scene:import('a.glb', { parent = 'hand' })", 1, &["parent", "node"]);
}

#[test]
fn what_the_bake_cannot_follow_in_a_model_is_a_warning() {
    let warnings = |model: &serde_json::Value, body: &str| {
        let script = with_prop(&format!("scene = rig.load('props/prop.glb') {body}"), model.to_string().as_bytes());
        let warnings = script.0.bake(&[], &support::options()).unwrap().report.warnings;
        warnings.iter().map(|warning| warning.message.clone()).collect::<String>()
    };
    let made = run("local box = scene:add_mesh('A', rig.shapes.box(), { material = {} })
        box:deform('taper', { factor = 2 }) scene:add_clip('C'):key(scene:material(0).roughness, { { 0, 0 }, { 1, 1 } })");
    let text = encode(&made.0.document, &made.bake().scene, "out.gltf".as_ref()).unwrap();
    let mut model: serde_json::Value = serde_json::from_slice(&text).unwrap();
    let based = "scene:bake_options { engine = 'unity' } scene:add_clip('B', { base = 'C' })";
    assert!(warnings(&model, based).contains("roughnessFactor is left out"));

    let channels = model["animations"][0]["channels"].as_array_mut().unwrap();
    channels.retain(|channel| channel["target"]["path"] == "pointer");
    channels[0]["target"]["extensions"]["KHR_animation_pointer"]["pointer"] = "/meshes/0/weights".into();
    model["nodes"][0]["extensions"] = serde_json::json!({ "EXT_mesh_gpu_instancing": { "attributes": {} } });
    assert_eq!(warnings(&model, ""), "");
    let found = warnings(&model, "scene:mesh('A'):deform('taper', { factor = 0.5 })");
    assert!(found.contains("GPU instances") && found.contains("no longer follows /meshes/0/weights"), "{found}");
}
