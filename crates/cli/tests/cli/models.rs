//! Models of every name, with faults and with extensions, through whole commands.

use glam::{DVec3, Vec3};
use rigbake_scene::{Hierarchy, Posture};
use serde_json::{Value, json};

use crate::support::Folder;

/// Three corners, two key times, a far instance and a near one, and two offsets of zero.
const NUMBERS: [f32; 23] = [
    0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 1.0, 500.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0,
];

/// Writes `in.gltf`: a triangle on the node "M", with these members too. Gives `rig.lua` this body.
fn folder(members: Value, script: &str) -> Folder {
    let accessor = |first: usize, count: usize, shape: &str| json!({ "bufferView": 0, "byteOffset": 4 * first, "componentType": 5126, "count": count, "type": shape });
    let mut model = json!({
        "asset": { "version": "2.0" },
        "buffers": [{ "uri": "in.bin", "byteLength": 92 }],
        "bufferViews": [{ "buffer": 0, "byteLength": 92 }],
        "accessors": [accessor(0, 3, "VEC3"), accessor(9, 2, "SCALAR"), accessor(11, 2, "VEC3"), accessor(17, 2, "VEC3")],
        "meshes": [{ "primitives": [{ "attributes": { "POSITION": 0 } }] }],
        "nodes": [{ "name": "M", "mesh": 0 }],
        "scenes": [{ "nodes": [0] }],
    });
    for (index, min, max) in [(0, json!([0, 0, 0]), json!([1, 1, 0])), (1, json!([0]), json!([1]))] {
        (model["accessors"][index]["min"], model["accessors"][index]["max"]) = (min, max);
    }
    model.as_object_mut().unwrap().extend(members.as_object().unwrap().clone());
    let folder = Folder::new();
    folder.write("in.gltf", model.to_string());
    folder.write("in.bin", NUMBERS.map(f32::to_le_bytes).as_flattened());
    folder.write(
        "rig.lua",
        format!("local rig = require('rigbake')\nlocal scene = rig.load('in.gltf')\n{script}\nreturn scene"),
    );
    folder
}

/// The output and the report.
fn bake(folder: &Folder, flags: &[&str]) -> (Value, Value) {
    let report = folder.ok(&[&["bake", "rig.lua", "-o", "out.gltf", "--report", "-"], flags].concat());
    (serde_json::from_slice(&folder.read("out.gltf")).unwrap(), serde_json::from_str(&report).unwrap())
}

fn posture(folder: &Folder, time: f64) -> Posture {
    let document = rigbake_host::ModelCache::default().read(&folder.path("out.gltf"), &[], &mut Vec::new()).unwrap();
    let (scene, hierarchy) = (document.scene(), Hierarchy::new(&document.scene().nodes));
    let mut posture = Posture::at_rest(scene, &hierarchy);
    posture.play(scene, &hierarchy, &scene.clips[0].channels, time);
    posture
}

fn clip(name: &str, target: Value, output: usize) -> Value {
    json!({ "name": name, "samplers": [{ "input": 1, "output": output }], "channels": [{ "sampler": 0, "target": target }] })
}

#[test]
fn a_model_is_known_by_its_content_and_vrm_is_an_output() {
    let avatar = json!({ "VRMC_vrm": { "humanoid": { "humanBones": { "hips": { "node": 0 } } } } });
    let clips = json!([clip("A", json!({ "node": 0, "path": "translation" }), 2)]);
    let folder = folder(json!({ "extensions": avatar, "animations": clips }), "");
    folder.ok(&["bake", "rig.lua", "-o", "a.vrm", "--strict"]);
    assert!(folder.read("a.vrm").starts_with(b"glTF"));
    for (name, source) in [("b.VRMA", "a.vrm"), ("download", "a.vrm"), ("c.lua", "a.vrm"), ("d.json", "in.gltf")] {
        folder.write(name, folder.read(source));
        assert_eq!(folder.ok(&["sample", name]), folder.ok(&["sample", "in.gltf"]));
        assert!(folder.ok(&["inspect", name]).contains("M"));
        folder.ok(&["bake", name, "-o", "again.gltf"]);
        assert_eq!(serde_json::from_slice::<Value>(&folder.read("again.gltf")).unwrap()["extensions"], avatar);
    }
    folder.fails(&["bake", "a.vrm", "-o", "a.vrma", "--strict"], 1, &["not a VRM animation"]);
    folder.fails(&["bake", "rig.lua", "-i", "a.vrm", "-i", "b.VRMA", "-o", "all.vrm"], 2, &["give -o a folder"]);
}

#[test]
fn a_dangling_texture_is_a_warning() {
    let folder = folder(json!({ "textures": [{ "source": 0 }] }), "");
    let (output, report) = bake(&folder, &[]);
    assert!(report["warnings"].to_string().contains("/textures/0/source names /images/0"));
    assert_eq!(output["images"].as_array().unwrap().len(), 1);
}

#[test]
fn a_pointer_to_one_weight_is_played_and_written_once() {
    let target =
        json!({ "path": "pointer", "extensions": { "KHR_animation_pointer": { "pointer": "/nodes/0/weights/0" } } });
    let primitive = json!({ "attributes": { "POSITION": 0 }, "targets": [{ "POSITION": 0 }, { "POSITION": 0 }] });
    let members = json!({ "meshes": [{ "primitives": [primitive] }], "animations": [clip("A", target, 1)] });
    let key =
        |morph, last| format!("scene:clip('A'):key(scene:mesh('M'):morph({morph}), {{ {{ 0, 0 }}, {{ 1, {last} }} }})");
    for (script, weights) in [(String::new(), [1.0, 0.0]), (key(1, 1.0), [1.0, 1.0]), (key(0, 0.5), [0.5, 0.0])] {
        let folder = folder(members.clone(), &script);
        assert_eq!(bake(&folder, &[]).0["animations"][0]["channels"].as_array().unwrap().len(), 1);
        assert_eq!(posture(&folder, 1.0).weights[0], weights);
    }
}

#[test]
fn a_graph_keeps_its_clip_or_there_is_a_warning() {
    let start = json!({ "declaration": 0, "values": { "animation": { "type": 0, "value": ["/animations/1"] } } });
    let graph =
        json!({ "types": [{ "signature": "ref" }], "declarations": [{ "op": "animation/start" }], "nodes": [start] });
    let clips = ["Open", "Close", "Idle"].map(|name| clip(name, json!({ "node": 0, "path": "translation" }), 2));
    let members = json!({ "animations": clips, "extensions": { "KHR_interactivity": { "graphs": [graph] } } });
    let folder = folder(members, "scene:clip('Open'):remove()");
    let (output, _) = bake(&folder, &["--strict"]);
    let reference = &output["extensions"]["KHR_interactivity"]["graphs"][0]["nodes"][0]["values"]["animation"];
    assert_eq!(output.pointer(reference["value"][0].as_str().unwrap()).unwrap()["name"], "Close");
    assert!(bake(&folder, &["--clip", "Idle"]).1["warnings"].to_string().contains("Close"));
}

#[test]
fn an_unlit_material_gains_no_extension_that_it_excludes() {
    let materials = json!([{ "name": "flat", "extensions": { "KHR_materials_unlit": {} } }]);
    let script = "scene:add_clip('G'):key(scene:material('flat').emissive_strength, { { 0, 1 }, { 1, 3 } })";
    let (output, report) = bake(&folder(json!({ "materials": materials }), script), &[]);
    assert_eq!((&output["materials"], &output["animations"][0]["name"]), (&materials, &json!("G")));
    assert!(!output.to_string().contains("emissive_strength"));
    assert!(report["warnings"].to_string().contains("has KHR_materials_unlit, which excludes"));
}

#[test]
fn optimizing_keeps_a_still_channel_that_has_extras() {
    let mut clip = clip("A", json!({ "node": 0, "path": "translation" }), 3);
    clip["channels"][0]["extras"] = json!({ "event": "step" });
    let script = "scene:clip('A'):key(scene:node('M').scale.x, { { 0, 1 }, { 1, 2 } })";
    let (output, _) = bake(&folder(json!({ "animations": [clip] }), script), &["--optimize"]);
    assert_eq!(output["animations"][0]["channels"][0]["extras"]["event"], "step");
}

#[test]
fn the_error_is_measured_at_gpu_instances() {
    let instancing = json!({ "EXT_mesh_gpu_instancing": { "attributes": { "TRANSLATION": 2 } } });
    let script = "scene:drive(scene:node('M').rotation, function(t)
        return rig.axis_angle({ 0, 0, 1 }, 20 * t * t)
    end)
    scene:add_clip('Turn', { duration = 1 })";
    let folder = folder(json!({ "nodes": [{ "name": "M", "mesh": 0, "extensions": instancing }] }), script);
    let (_, report) = bake(&folder, &["--tolerance", "1", "--tolerance-at", "frames", "--strict"]);
    let far = Vec3::new(501.0, 0.0, 0.0).as_dvec3();
    let errors = (0..=30).map(|frame| f64::from(frame) / 30.0).map(|time| {
        let (sine, cosine) = (20.0 * time * time).to_radians().sin_cos();
        posture(&folder, time).worlds[0].transform_point3(far).distance(far.x * DVec3::new(cosine, sine, 0.0))
    });
    let (error, reported) = (errors.fold(0.0, f64::max), report["error"].as_f64().unwrap());
    assert!((0.1..=1.0).contains(&error) && (error - reported).abs() < 1e-3, "{error} was reported as {reported}");
    assert!(report["diagonal"].as_f64().unwrap() > 500.0);
}
