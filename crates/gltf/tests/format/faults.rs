use std::path::Path;

use rigbake_gltf::{GltfError, encode};
use rigbake_scene::{Scene, limits};
use serde_json::{Value, json};

use crate::fixture::{Model, read_bytes};

#[test]
fn a_bad_value_is_named_by_file_and_path() {
    let viewless = |count: usize, shape| json!({ "componentType": 5126, "count": count, "type": shape });
    let cases = [
        ("/asset/version", json!("1.0"), "/asset/version: this is glTF"),
        ("/nodes/0/mesh", json!(7), "/nodes/0/mesh: /meshes/7 does not exist"),
        ("/nodes/0/mesh", json!(-1), "/nodes/0/mesh: expected a whole number"),
        ("/nodes/2/translation", json!([1, 2]), "/nodes/2/translation: expected a list of 3"),
        ("/nodes/2/translation/0", json!(1e300), "/nodes/2/translation/0: expected a number"),
        ("/nodes/1/scale", json!([3e38, 1, 1]), "/nodes/3: its transform into the world overflows"),
        ("/nodes/2/children", json!([1]), "the node is its own ancestor"),
        ("/nodes/2/children", json!([3]), "/nodes/2/children/0: node 3 is already a child of node 1"),
        ("/meshes/0/primitives/0/attributes/JOINTS_0", json!(3), "JOINTS_0: joint numbers must be whole"),
        ("/meshes/0/primitives/0/indices", json!(6), "indices: accessor 6 must hold unsigned integers"),
        ("/accessors/1/bufferView", json!(10), "indices: it uses vertex 137, but the primitive has 3"),
        (
            "/meshes/0/primitives/0/attributes/WEIGHTS_0",
            json!(8),
            "WEIGHTS_0: it has 2 vertices, but the primitive has 3",
        ),
        ("/meshes/0/primitives/0/targets/0/POSITION", json!(3), "targets/0/POSITION: accessor 3 has 4 numbers"),
        ("/accessors/0/bufferView", json!(70), "/accessors/0/bufferView: /bufferViews/70 does not exist"),
        ("/bufferViews/0/buffer", json!(1), "/bufferViews/0/buffer: /buffers/1 does not exist"),
        ("/skins/0/joints", json!([1]), "/nodes/0: mesh 0 uses joint 1, but skin 0 has 1"),
        ("/skins/0/joints", json!([1, 2, 3]), "there are 2 matrices for 3 joints"),
        ("/accessors/0/count", json!(4), "/accessors/0: it ends at byte 48, but view 0 holds 36"),
        ("/bufferViews/0/byteOffset", json!(9000), "/bufferViews/0: it ends at byte 9036"),
        ("/animations/0/samplers/0/output", json!(8), "samplers/0: a key has 4 numbers, and should have 3"),
        ("/animations/0/samplers/0/interpolation", json!("CUBICSPLINE"), "2 values do not fit 2 key times"),
        ("/animations/0/channels/0/sampler", json!(3), "channels/0/sampler: sampler 3 does not exist"),
        ("/accessors/0", viewless(limits::VERTICES + 1, "VEC3"), "vertices, and the limit is 10000000"),
        ("/accessors/6", viewless(limits::FRAMES + 1, "SCALAR"), "keys, and the limit is 1000000"),
        ("/accessors/5", viewless(4_000_000_000, "MAT4"), "decodes to more than the limit"),
    ];
    for (pointer, value, expected) in cases {
        let error = Model::character().with(pointer, value).error();
        assert!(error.contains("model.gltf, at /") && error.contains(expected), "{pointer}: {error}");
    }
}

#[test]
fn a_buffer_that_is_cut_short_is_refused() {
    let mut model = Model::character();
    model.binary.truncate(40);
    assert!(model.error().contains("/buffers/0: the embedded data has 40 bytes, and should have"));
}

#[test]
fn bad_numbers_are_refused() {
    for (times, expected) in [([1.0, 0.0], "run backwards"), ([0.0, f32::NAN], "NaN"), ([0.0, f32::INFINITY], "NaN")] {
        let mut model = Model::character();
        let times = model.floats("SCALAR", &times);
        assert!(model.with("/animations/0/samplers/0/input", times.into()).error().contains(expected));
    }
    let mut model = Model::character();
    let offsets = model.floats("VEC3", &[f32::NAN; 9]);
    assert!(model.with("/meshes/0/primitives/0/targets/0/POSITION", offsets.into()).error().contains("NaN"));
}

#[test]
fn bad_text_is_named_by_line_and_column() {
    let error = |bytes: &[u8]| read_bytes(bytes).unwrap_err();
    assert!(error(b"{\n  \"asset\": ?}").to_string().contains("model.gltf, at line 2 column 12"));
    assert!(error(&[b'['; 100_000]).to_string().contains("recursion limit"));
    assert!(error(b"version https://git-lfs.github.com/spec/v1").help().contains("git lfs pull"));
    assert!(error(&Model::triangle().glb()[..40]).to_string().contains("at byte 40: the file is cut short"));
}

#[test]
fn a_deep_hierarchy_works_up_to_the_limit() {
    let chain = |length: usize| {
        let nodes: Value = (1..length).map(|child| json!({ "children": [child] })).chain([json!({})]).collect();
        Model::new().with("/nodes", nodes)
    };
    let document = chain(limits::HIERARCHY_DEPTH).read();
    assert!(encode(&document, document.scene(), Path::new("deep.glb")).is_ok());
    assert!(chain(limits::HIERARCHY_DEPTH + 1).error().contains("deeper than the limit"));
}

#[test]
fn a_scene_that_gltf_cannot_hold_is_not_written() {
    type Change = fn(&mut Scene);
    let cases: [(Change, &str); 8] = [
        (|scene| scene.nodes[2].rest.scale.x = f64::NAN, "node knee: a number is NaN"),
        (|scene| scene.clips[0].channels[0].values = [f32::NAN; 6].into(), "translation of knee: a number is NaN"),
        (|scene| scene.lights[0].intensity = f64::INFINITY, "light 0: a number is NaN"),
        (|scene| scene.meshes[0].weights.push(0.0), "node #0 needs a weight"),
        (|scene| scene.nodes[1].parent = Some(2), "its own ancestor"),
        (|scene| scene.nodes[1].camera = Some(5), "/cameras/5 does not exist"),
        (|scene| scene.skins[0].joints.push(3), "one inverse bind matrix for each"),
        (|scene| scene.materials.clear(), "only clips can be removed"),
    ];
    let document = Model::character().read();
    for (change, expected) in cases {
        let mut scene = document.scene().clone();
        change(&mut scene);
        let error = encode(&document, &scene, Path::new("out.glb")).unwrap_err().to_string();
        assert!(error.contains("out.glb") && error.contains(expected), "{error}");
    }
}

#[test]
fn the_destination_chooses_the_format() {
    let document = Model::character().read();
    let encoded = |name| encode(&document, document.scene(), Path::new(name));
    assert!(encoded("a.GLB").unwrap().starts_with(b"glTF") && encoded("a.glTF").unwrap().starts_with(b"{"));
    assert_eq!(read_bytes(&encoded("a.gltf").unwrap()).unwrap().scene(), document.scene());
    assert!(matches!(encoded("a.fbx"), Err(GltfError::UnknownFormat { .. })));
}
