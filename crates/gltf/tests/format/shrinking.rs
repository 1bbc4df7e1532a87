//! Whatever makes an output smaller leaves its scene the same.

use rigbake_gltf::{Compression, Document, encode_with};
use rigbake_scene::{Attribute, Scene, Target};
use serde_json::json;

use crate::animation::channel;
use crate::fixture::{Model, Output, edited, output, taken_apart};

fn compressed(document: &Document, scene: &Scene, quantize: bool, meshopt: bool) -> Output {
    let mut compression = Compression::default();
    (compression.quantize, compression.meshopt) = (quantize, meshopt);
    let written = taken_apart(encode_with(document, scene, "out.glb".as_ref(), compression).unwrap());
    assert_eq!(written.document.scene(), scene);
    written
}

/// The character with a second mesh, whose positions are interleaved with three bytes of colour.
fn interleaved() -> Model {
    let mut model = Model::character();
    let rows: Vec<_> = (0..999).flat_map(|row| [row as f32, 1.0, 2.0, f32::from_bits(row)]).collect();
    let view = model.view(bytemuck::cast_slice(&rows));
    let positions = json!({ "bufferView": view, "componentType": 5126, "count": 999, "type": "VEC3" });
    let colors = json!({
        "bufferView": view, "byteOffset": 12, "componentType": 5121, "normalized": true, "count": 999, "type": "VEC3",
    });
    let attributes =
        json!({ "POSITION": model.push("accessors", positions), "COLOR_0": model.push("accessors", colors) });
    let indices: Vec<u16> = (0..999).rev().collect();
    let indices = model
        .accessor(bytemuck::cast_slice(&indices), json!({ "componentType": 5123, "count": 999, "type": "SCALAR" }));
    model.push("meshes", json!({ "primitives": [{ "attributes": attributes, "indices": indices }] }));
    model.with(&format!("/bufferViews/{view}/byteStride"), json!(16))
}

#[test]
fn meshopt_loses_nothing_and_can_be_undone() {
    for model in [interleaved(), interleaved().with("/extensions/X_y", json!({ "data": 2 }))] {
        let document = model.read();
        let written = compressed(&document, document.scene(), false, true);
        assert!(written.json["buffers"][0]["byteLength"].as_u64().unwrap() < model.binary.len() as u64 / 2);
        assert_eq!(written.document.extensions_required(), ["EXT_meshopt_compression"]);
        assert_eq!(written.json["buffers"][1]["extensions"]["EXT_meshopt_compression"], json!({ "fallback": true }));
        let plain = output(&written.document, written.document.scene());
        assert_eq!((plain.document.scene(), plain.count("buffers")), (document.scene(), 1));
        assert!(plain.document.extensions_required().is_empty());
    }
}

#[test]
fn only_offsets_on_a_grid_become_integers() {
    let document = Model::character().read();
    for (value, component) in [(-5.0 / 127.0, 5120), (-1234.0 / 32_767.0, 5122), (0.123_456, 5126), (2.0, 5126)] {
        let mut scene = document.scene().clone();
        let offsets = Attribute { width: 3, values: [value, 0.0, 1.0].repeat(3).into() };
        scene.meshes[0].primitives[0].targets[0].insert("POSITION".into(), offsets);
        for (quantize, component) in [(true, component), (false, 5126)] {
            let written = compressed(&document, &scene, quantize, false);
            assert_eq!(written.accessor("/meshes/0/primitives/0/targets/0/POSITION")["componentType"], component);
            assert_eq!(written.document.extensions_required() == ["KHR_mesh_quantization"], component != 5126);
        }
    }
}

#[test]
fn a_changed_clip_shares_its_equal_keys_and_one_view() {
    let mut model = Model::character();
    let copy = model.floats("VEC3", &[0.0, 0.0, 0.0, 1.0, 2.0, 3.0]);
    let samplers = model.json["animations"][0]["samplers"].as_array_mut().unwrap();
    samplers.push(json!({ "input": 6, "output": copy, "interpolation": "LINEAR" }));
    let (_, written) = edited(&model.with("/animations/0/channels/3/sampler", json!(3)).read(), |scene| {
        let mut new = channel(Target::Scale(1), &[1.0; 6]);
        new.times = [0.0, 0.1].into();
        scene.clips[0].channels.push(new);
    });
    assert_eq!(written.json["animations"][0]["channels"][3]["sampler"], 0);
    assert_eq!((written.count("accessors"), written.count("bufferViews")), (12, 8));
    assert_eq!(written.accessor("/animations/0/samplers/3/input")["max"].to_string(), "[0.1]");
}
