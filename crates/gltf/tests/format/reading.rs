use glam::{DMat4, DQuat, DVec3, Vec3};
use rigbake_scene::{Influences, Mode, Target};
use serde_json::json;

use crate::fixture::{Model, output, read_bytes};

fn positions(model: &Model) -> Vec<f32> {
    let document = model.read();
    assert_eq!(output(&document, document.scene()).document.scene(), document.scene());
    document.scene().meshes[0].primitives[0].attributes["POSITION"].values.to_vec()
}

#[test]
fn every_container_and_text_encoding_gives_the_same_scene() {
    let model = Model::character().with("/nodes/1/name", json!("hanche é"));
    let marked = format!("\u{feff}{}", model.gltf());
    let utf16 = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [model.gltf().into_bytes(), marked.into_bytes(), utf16] {
        assert_eq!(read_bytes(&bytes).unwrap().scene(), model.read().scene());
    }
}

#[test]
fn quantized_and_normalized_numbers_are_decoded() {
    let cases: [(u32, &[u8], _, _); 4] = [
        (5120, &[128, 127, 0], [-128.0, 127.0, 0.0], [-1.0, 1.0, 0.0]),
        (5121, &[255, 51, 0], [255.0, 51.0, 0.0], [1.0, 0.2, 0.0]),
        (5122, &[0, 128, 255, 127, 0, 0], [-32768.0, 32767.0, 0.0], [-1.0, 1.0, 0.0]),
        (5123, &[255, 255, 0x33, 0x33, 0, 0], [65535.0, 13107.0, 0.0], [1.0, 0.2, 0.0]),
    ];
    for (component, bytes, plain, normalized) in cases {
        let mut model = Model::triangle();
        let accessor = model.accessor(bytes, json!({ "componentType": component, "count": 1, "type": "VEC3" }));
        let model = model.with("/meshes/0/primitives/0/attributes/POSITION", accessor.into());
        assert_eq!(positions(&model), plain);
        assert_eq!(positions(&model.with("/accessors/1/normalized", json!(true))), normalized);
    }
}

#[test]
fn interleaved_sparse_and_viewless_accessors_are_decoded() {
    let mut model = Model::triangle();
    let view = model.view(bytemuck::cast_slice(&[9.0f32, 1.0, 2.0, 3.0, 9.0, 4.0, 5.0, 6.0]));
    let (indices, values) = (model.view(&[9, 1]), model.view(bytemuck::cast_slice(&[7.0f32; 3])));
    let viewless = model.with("/accessors/0", json!({ "componentType": 5126, "count": 2, "type": "VEC3" }));
    let interleaved = (viewless.clone().with("/accessors/0/bufferView", view.into()))
        .with("/accessors/0/byteOffset", json!(4))
        .with("/bufferViews/1/byteStride", json!(16));
    assert_eq!(positions(&viewless), [0.0; 6]);
    assert_eq!(positions(&interleaved), [1.0, 2.0, 3.0, 4.0, 5.0, 6.0]);
    let indices = json!({ "bufferView": indices, "byteOffset": 1, "componentType": 5121 });
    let sparse = json!({ "count": 1, "indices": indices, "values": { "bufferView": values } });
    assert_eq!(positions(&viewless.with("/accessors/0/sparse", sparse.clone())), [0.0, 0.0, 0.0, 7.0, 7.0, 7.0]);
    assert_eq!(positions(&interleaved.with("/accessors/0/sparse", sparse)), [1.0, 2.0, 3.0, 7.0, 7.0, 7.0]);
}

#[test]
fn every_mode_works_with_no_scene_indices_or_normals_and_with_repeated_names() {
    use Mode::{LineLoop, LineStrip, Lines, Points, TriangleFan, TriangleStrip, Triangles};
    for (code, mode) in [Points, Lines, LineLoop, LineStrip, Triangles, TriangleStrip, TriangleFan].iter().enumerate() {
        let model = Model::triangle().with("/meshes/0/primitives/0/mode", code.into());
        let document = model.with("/nodes", json!([{ "mesh": 0 }, { "name": "a" }, { "name": "a" }])).read();
        let primitive = &document.scene().meshes[0].primitives[0];
        assert_eq!((primitive.mode, primitive.positions()), (*mode, &[Vec3::ZERO, Vec3::X, Vec3::Y][..]));
        assert_eq!(output(&document, document.scene()).document.scene(), document.scene());
    }
}

#[test]
fn all_influences_are_read_and_normalised() {
    let mut model = Model::character();
    let weights = model.floats("VEC4", &[0.0, 1.0, 0.0, 0.0].repeat(3));
    let model = model.with("/meshes/0/primitives/0/attributes/JOINTS_1", json!(2));
    let document = model.with("/meshes/0/primitives/0/attributes/WEIGHTS_1", weights.into()).read();
    let influences = Influences::of(&document.scene().meshes[0].primitives[0]).unwrap();
    assert_eq!(influences.get(2), [(0, 0.25), (1, 0.25), (1, 0.5)]);
}

#[test]
fn tiny_huge_mirrored_and_flat_matrices_become_the_same_transform() {
    for scale in [[0.01; 3], [100.0; 3], [1.0, -2.0, 3.0], [0.0, 1.0, 1.0], [0.0; 3]] {
        let matrix = DMat4::from_scale_rotation_translation(scale.into(), DQuat::from_rotation_y(0.6), DVec3::X);
        let document = Model::triangle().with("/nodes/0/matrix", json!(matrix.to_cols_array())).read();
        assert!(DMat4::from(document.scene().nodes[0].rest.to_affine()).abs_diff_eq(matrix, 1e-9));
        assert!(document.warnings().is_empty());
    }
}

#[test]
fn rest_rotations_are_unit() {
    let read = |lanes| Model::triangle().with("/nodes/0/rotation", lanes).read();
    assert_eq!(read(json!([0, 3, 0, 4])).scene().nodes[0].rest.rotation.to_array(), [0.0, 0.6, 0.0, 0.8]);
    let zero = read(json!([0, 0, 0, 0]));
    assert_eq!((zero.scene().nodes[0].rest.rotation, zero.warnings().len()), (DQuat::IDENTITY, 1));
}

#[test]
fn nan_in_a_normal_is_mended_in_the_scene_and_the_output() {
    let mut model = Model::triangle();
    let normals = model.floats("VEC3", &[f32::NAN; 9]);
    let document = model.with("/meshes/0/primitives/0/attributes/NORMAL", normals.into()).read();
    assert!(document.warnings()[0].contains("/accessors/1 holds NaN"));
    assert_eq!(document.scene().meshes[0].primitives[0].normals().unwrap(), [Vec3::ZERO; 3]);
    assert!(output(&document, document.scene()).document.warnings().is_empty());
}

#[test]
fn channels_that_cannot_be_played_are_carried_along() {
    let repeat = json!({ "node": 2, "path": "translation" });
    for target in [repeat, json!({ "node": 2, "path": "weights" }), json!({ "path": "scale" })] {
        let document = Model::character().with("/animations/0/channels/3/target", target.clone()).read();
        let mut scene = document.scene().clone();
        assert_eq!(scene.clips[0].channels[3].target, Target::Foreign);
        scene.clips[0].channels.remove(1);
        assert_eq!(output(&document, &scene).json["animations"][0]["channels"][2]["target"], target);
    }
}
