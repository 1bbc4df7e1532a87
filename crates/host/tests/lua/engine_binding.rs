//! What engines need of an output's names, nodes and channels.

use std::collections::HashSet;

use rigbake_bake::Baked;
use rigbake_scene::{Channel, Target};
use serde_json::{Value, json};

use crate::support::{self, channel, try_run};

/// A model with accessors 0, a triangle; 1, the times 0, 1 and 2; 2, a steady walk along x; and 3, three zero vectors.
fn model(mut json: Value) -> Vec<u8> {
    let accessor = |offset: usize, shape| json!({ "bufferView": 0, "byteOffset": 4 * offset, "componentType": 5126, "count": 3, "type": shape });
    json["asset"] = json!({ "version": "2.0" });
    json["accessors"] = json!([accessor(0, "VEC3"), accessor(9, "SCALAR"), accessor(12, "VEC3"), accessor(21, "VEC3")]);
    json["bufferViews"] = json!([{ "buffer": 0, "byteLength": 120 }]);
    json["buffers"] = json!([{ "uri": "in.bin", "byteLength": 120 }]);
    json.to_string().into()
}

/// A clip of one channel, with the values of that accessor.
fn clip(target: Value, output: usize) -> Value {
    json!({ "channels": [{ "sampler": 0, "target": target }], "samplers": [{ "input": 1, "output": output }] })
}

fn moving(node: usize) -> Value {
    json!({ "node": node, "path": "translation" })
}

/// Bakes a script whose `scene` is the model.
#[track_caller]
fn bake(json: &Value, engine: &str, body: &str) -> Baked {
    let mut floats = [0.0_f32; 30];
    (floats[3], floats[7], floats[10], floats[11], floats[15], floats[18]) = (1.0, 1.0, 1.0, 2.0, 1.0, 2.0);
    let files = [("in.gltf", &*model(json.clone())), ("in.bin", bytemuck::cast_slice(&floats))];
    let body = format!("scene = rig.load('in.gltf') scene:bake_options({{ engine = '{engine}' }}) {body}");
    let options = support::options();
    try_run(&body, &files, &options).unwrap().0.bake(&[], &options).unwrap()
}

fn names(baked: &Baked) -> Vec<&str> {
    baked.scene.nodes.iter().map(|node| node.name.as_deref().unwrap_or_default()).collect()
}

fn has_note(baked: &Baked, words: &[&str]) -> bool {
    baked.report.notes.iter().any(|note| words.iter().all(|word| note.contains(word)))
}

#[test]
fn a_pointer_is_noted_with_the_engines_that_it_breaks_and_left_out_for_them() {
    let pointer = json!({ "path": "pointer", "extensions": { "KHR_animation_pointer": { "pointer": "/materials/0/emissiveFactor" } } });
    let input = json!({ "nodes": [{}], "materials": [{}], "animations": [clip(pointer, 3)] });
    let keyed = "scene:add_clip('C'):key(scene:add_material('M').roughness, { { 0, 0 }, { 2, 1 } })";
    for (json, body) in [(input, ""), (json!({ "nodes": [{}] }), keyed)] {
        let portable = bake(&json, "portable", body);
        assert!(has_note(
            &portable,
            &["PlayCanvas loses the whole clip", "Bevy loses the whole file", "--engine bevy"]
        ));
        assert!(portable.report.warnings.is_empty());
        for engine in ["playcanvas", "bevy", "unity", "unreal"] {
            let baked = bake(&json, engine, body);
            assert!(baked.scene.clips[0].channels.iter().all(|channel| channel.target.node().is_some()));
            assert_eq!(baked.scene.clips[0].duration(), 2.0);
            assert!(baked.report.warnings[0].message.contains("left out"));
        }
    }
}

#[test]
fn added_twins_are_renamed_in_the_output_alone() {
    let body = "scene:import('in.gltf') scene:import('in.gltf')
        for _, name in ipairs({ 'Cup_002', 'a b', 'a_b', 'c.d', 'cd', 'c_d', 'GltfNode1' }) do scene:add_node(name) end
        scene:add_clip('C'):key(scene:node('a_b').position.x, { { 0, 0 }, { 1, 1 } })";
    let baked = bake(&json!({ "nodes": [{ "name": "Cup", "children": [1] }, {}] }), "portable", body);
    let cups = ["Cup", "", "Cup_003", "", "Cup_004", "", "Cup_002"];
    assert_eq!(names(&baked), [&cups[..], &["a b", "a_b_002", "c.d", "cd_002", "c_d_002", "GltfNode1_002"]].concat());
    assert!(has_note(&baked, &["\"Cup\" is written as \"Cup_003\""]) && baked.report.warnings.is_empty());
}

#[test]
fn the_inputs_animated_twins_are_noted_or_renamed_for_the_engine_that_confuses_them() {
    let (cup, holding) = (json!({ "name": "Cup" }), |name, child| json!({ "name": name, "children": [child] }));
    let cousins = json!({ "nodes": [holding("A", 1), cup, holding("B", 3), cup], "animations": [clip(moving(3), 2)] });
    let siblings = json!({ "nodes": [cup, holding("Cup", 2), { "name": "C" }], "animations": [clip(moving(2), 2)] });
    let numbered = json!({ "nodes": [cup, cup, { "name": "Cup_1" }], "animations": [clip(moving(2), 2)] });
    let cases = [(cousins, ["playcanvas"].as_slice()), (siblings, &["bevy"]), (numbered, &["three"])];
    for (json, confused) in cases {
        let portable = bake(&json, "portable", "");
        assert!(!names(&portable).contains(&"Cup_002"));
        for engine in ["playcanvas", "bevy", "three", "babylon"] {
            assert_eq!(names(&bake(&json, engine, "")).contains(&"Cup_002"), confused.contains(&engine), "{engine}");
            assert_eq!(has_note(&portable, &[&format!("--engine {engine}")]), confused.contains(&engine), "{engine}");
        }
    }
}

#[test]
fn no_two_joints_of_a_chain_share_godots_path_hash() {
    let chain = |links: usize| {
        format!(
            "local links, clip = {{}}, scene:add_clip('C') for i = 1, {links} do links[i] = {{ a = 0.3 }} end
            for _, avar in ipairs(scene:add_chain('Arm', links).avars) do clip:key(avar, {{ {{ 0, 0 }}, {{ 1, 5 }} }}) end"
        )
    };
    let hash =
        |name: &str| name.bytes().fold(5381_u32, |hash, byte| (hash << 5).wrapping_add(hash).wrapping_add(byte.into()));
    let distinct = |baked: &Baked, links| {
        let path = |joint| baked.scene.lineage(joint).fold(0, |path, node| path ^ hash(names(baked)[node]));
        (1..=links).map(path).collect::<HashSet<_>>().len()
    };
    for links in [5, 30] {
        assert!(distinct(&bake(&json!({}), "three", &chain(links)), links) < links);
        for engine in ["godot", "portable"] {
            let baked = bake(&json!({}), engine, &chain(links));
            assert_eq!(distinct(&baked, links), links);
            assert!(names(&baked).iter().filter(|name| name.contains("_00")).count() <= links / 4);
            assert!(has_note(&baked, &["Godot", "\"Arm_5\" is written as"]));
        }
    }
    let mut nodes: Vec<_> = (1..=5).map(|link| json!({ "name": format!("Arm_{link}"), "children": [link] })).collect();
    nodes.push(json!({}));
    let own = bake(&json!({ "nodes": nodes, "animations": [clip(moving(0), 2), clip(moving(4), 2)] }), "godot", "");
    assert!(names(&own)[4] == "Arm_5" && has_note(&own, &["\"Arm_1\" with \"Arm_5\"", "4.6.1"]));
}

/// Godot's `is_equal_approx`, on every key.
fn godot_drops(channel: &Channel, rest: &[f32]) -> bool {
    channel.values.iter().zip(rest.iter().cycle()).all(|(lane, rest)| (lane - rest).abs() < 1e-5 * lane.abs().max(1.0))
}

#[test]
fn rest_keys_outlast_godots_import_and_play_as_rest() {
    let body = "local box = scene:add_mesh('Box', rig.shapes.box(), { position = { 300, 200, 100 } })
        scene:add_clip('Go'):key(box.position.y, { { 0, 0 }, { 1, 1 } }):key(box.euler.y, { { 0, 0 }, { 1, 9 } })
            :key(box.scale.y, { { 0, 1 }, { 1, 2 } })
        scene:add_clip('Idle', { duration = 1 })
        scene:add_clip('Held'):key(box.scale.y, { { 0, 1 }, { 1, 1.000005 } })";
    let rests = [
        (Target::Translation(0), &[300.0, 200.0, 100.0][..]),
        (Target::Rotation(0), &[0.0, 0.0, 0.0, 1.0]),
        (Target::Scale(0), &[1.0; 3]),
    ];
    for engine in ["portable", "godot", "three"] {
        let baked = bake(&json!({}), engine, body);
        for (clip, (target, rest)) in [1, 2].into_iter().flat_map(|clip| rests.iter().map(move |rest| (clip, rest))) {
            let channel = channel(&baked, clip, target.clone());
            assert_eq!(godot_drops(channel, rest), engine == "three");
            assert!(channel.times.is_sorted_by(|a, b| a < b) && baked.scene.clips[clip].duration() == 1.0);
            for time in [0.0, 1e-5, 0.1] {
                let mut value = vec![0.0; rest.len()];
                channel.sample(time, &mut value);
                assert!(value.iter().zip(*rest).all(|(lane, rest)| (lane - f64::from(*rest)).abs() < 1e-6));
            }
        }
    }
    let copied = json!({ "nodes": [{ "name": "N" }], "animations": [clip(moving(0), 3)] });
    let lift = "scene:add_clip('Lift'):key(scene:node('N').position.y, { { 0, 0 }, { 1, 1 } })";
    assert!(!godot_drops(channel(&bake(&copied, "godot", lift), 0, Target::Translation(0)), &[0.0]));
    let portable = bake(&copied, "portable", lift);
    assert!(portable.scene.clips[0].key_count() == 3 && has_note(&portable, &["\"N\"", "--engine godot"]));
}

#[test]
fn a_morphing_child_is_kept_out_of_its_parents_group() {
    let (plain, morphing) = (
        json!({ "attributes": { "POSITION": 0 } }),
        json!({ "attributes": { "POSITION": 0 }, "targets": [{ "POSITION": 2 }] }),
    );
    let json = json!({
        "nodes": [{ "name": "Body", "mesh": 0, "children": [1, 2] }, { "name": "Face", "mesh": 1 }, { "name": "Hat" }],
        "meshes": [{ "primitives": [plain, plain] }, { "primitives": [morphing] }],
    });
    let body =
        "local a = scene:add_avar('a') scene:mesh('Body'):deform('wave', { amplitude = a, wavelength = 3, phase = 40 })
        scene:add_clip('Go'):key(a, { { 0, 1 }, { 1, 0.5 } })";
    let parents = |engine| bake(&json, engine, body).scene.nodes.iter().map(|node| node.parent).collect::<Vec<_>>();
    assert_eq!([parents("three"), parents("portable")], [[None, Some(3), Some(0), Some(0)]; 2]);
    assert_eq!(parents("godot"), [None, Some(0), Some(0)]);
}

#[test]
fn optimize_adds_no_channel_for_motion_that_the_rig_left_alone() {
    let clips = [clip(moving(0), 2), clip(moving(1), 2), clip(moving(2), 3)];
    let json = json!({ "nodes": [{ "name": "A" }, { "name": "B" }, { "name": "C" }], "animations": clips });
    let translated = |body: &str| {
        let baked = bake(&json, "portable", &format!("scene:bake_options({{ optimize = true }}) {body}"));
        assert_eq!(channel(&baked, 1, Target::Translation(1)).times.len(), 2);
        let clips = baked.scene.clips.iter().map(|clip| clip.channels.iter().map(|channel| &channel.target));
        clips.map(|targets| targets.filter(|it| matches!(it, Target::Translation(0 | 1))).count()).collect::<Vec<_>>()
    };
    assert_eq!(translated(""), [1, 1, 0]);
    assert_eq!(translated("scene:node('A'):constrain('aim', { target = { 0, 5, 5 } })"), [1, 1, 0]);
    assert_eq!(translated("scene:clips()[1]:key(scene:node('A').position.y, { { 0, 0 }, { 2, 1 } })"), [1, 2, 1]);
}

#[test]
fn an_imported_models_pose_cannot_leak_once_the_rig_mixes_its_clips() {
    let mut both = clip(moving(0), 2);
    both["channels"] = json!([{ "sampler": 0, "target": moving(0) }, { "sampler": 0, "target": moving(1) }]);
    let json = json!({ "nodes": [{ "children": [1] }, {}], "animations": [both] });
    let keys_guest = |body: &str| {
        let baked = bake(&json, "portable", &format!("scene:import('in.gltf') {body}"));
        baked.scene.clips[0].channels.iter().any(|channel| channel.target == Target::Translation(3))
    };
    assert!(!keys_guest(""));
    assert!(keys_guest("scene:add_clip('C'):key(scene:nodes()[3].position.y, { { 0, 0 }, { 1, 1 } })"));
}
