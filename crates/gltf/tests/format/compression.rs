use bytemuck::cast_slice;
use serde_json::{Value, json};

use crate::fixture::{CORNERS, Model, edited};

/// Adds an accessor whose view is compressed, and lies in a fallback buffer.
fn compressed(model: &mut Model, name: &str, encoded: &[u8], mut extension: Value, mut accessor: Value) -> usize {
    let view = model.view(encoded);
    let stored = model.json["bufferViews"][view].take();
    extension.as_object_mut().unwrap().extend(stored.as_object().unwrap().clone());
    (extension["count"], accessor["count"], accessor["bufferView"]) = (json!(3), json!(3), view.into());
    let (stride, is_vertex) = (extension["byteStride"].as_u64().unwrap(), extension["mode"] == "ATTRIBUTES");
    model.json["bufferViews"][view] =
        json!({ "buffer": 1, "byteLength": 3 * stride, "extensions": { name: extension } });
    if is_vertex {
        model.json["bufferViews"][view]["byteStride"] = stride.into();
    }
    model.push(
        "buffers",
        json!({ "byteLength": 99, "uri": "absent.bin", "extensions": { name: { "fallback": true } } }),
    );
    (model.json["extensionsUsed"], model.json["extensionsRequired"]) = (json!([name]), json!([name]));
    model.push("accessors", accessor)
}

pub(crate) fn meshopt_attribute(name: &str, filter: &str, stride: usize, component: u32, encoded: &[u8]) -> Model {
    let mut model = Model::triangle();
    let extension = json!({ "mode": "ATTRIBUTES", "byteStride": stride, "filter": filter });
    let accessor = json!({ "componentType": component, "normalized": component != 5126, "type": "VEC4" });
    let accessor = compressed(&mut model, name, encoded, extension, accessor);
    model.with("/meshes/0/primitives/0/attributes/_DATA", accessor.into())
}

#[test]
fn meshopt_attributes_are_decoded_through_every_filter() {
    fn encode<T>(items: &[T]) -> Vec<u8> {
        meshopt::encode_vertex_buffer(items).unwrap()
    }
    let rows = [[0.6, 0.0, 0.8, 0.0], [0.0, 1.0, 0.0, 0.0], [0.8, 0.6, 0.0, 0.0f32]];
    let exponential = meshopt::encode_filter_exp(&rows, 15, meshopt::EncodeExpMode::Separate);
    let cases = [
        ("NONE", 16, 5126, encode(&rows), 0.0),
        ("OCTAHEDRAL", 4, 5120, encode(&meshopt::encode_filter_oct::<i8>(&rows, 8)), 2e-2),
        ("OCTAHEDRAL", 8, 5122, encode(&meshopt::encode_filter_oct::<i16>(&rows, 16)), 1e-4),
        ("QUATERNION", 8, 5122, encode(&meshopt::encode_filter_quat(&rows, 16)), 1e-4),
        ("EXPONENTIAL", 16, 5126, encode(&exponential), 1e-4),
        ("COLOR", 4, 5121, encode(&meshopt::encode_filter_color::<u8>(&rows, 8)), 2e-2),
        ("COLOR", 8, 5123, encode(&meshopt::encode_filter_color::<u16>(&rows, 16)), 1e-4),
    ];
    for (filter, stride, component, encoded, tolerance) in cases {
        for name in ["EXT_meshopt_compression", "KHR_meshopt_compression"] {
            let (scene, written) = edited(&meshopt_attribute(name, filter, stride, component, &encoded).read(), |_| {});
            let values = &scene.meshes[0].primitives[0].attributes["_DATA"].values;
            assert!(values.iter().zip(rows.as_flattened()).all(|(a, b)| (a - b).abs() <= tolerance), "{values:?}");
            assert_eq!(written.document.scene(), &scene);
            assert!(!written.json.to_string().contains("meshopt"));
        }
    }
}

#[test]
fn meshopt_indices_are_decoded() {
    let triangles = ("TRIANGLES", meshopt::encode_index_buffer(&[0, 2, 1], 3).unwrap());
    for (mode, encoded) in [triangles, ("INDICES", meshopt::encode_index_sequence(&[0, 2, 1], 3).unwrap())] {
        for (stride, component) in [(2, 5123), (4, 5125)] {
            let (mut model, extension) = (Model::triangle(), json!({ "mode": mode, "byteStride": stride }));
            let accessor = json!({ "componentType": component, "type": "SCALAR" });
            let accessor = compressed(&mut model, "EXT_meshopt_compression", &encoded, extension, accessor);
            let document = model.with("/meshes/0/primitives/0/indices", accessor.into()).read();
            assert_eq!(document.scene().meshes[0].primitives[0].triangles(), [[0, 2, 1]]);
        }
    }
}

/// A triangle in Draco's sequential encoding, with its positions stored plainly.
pub(crate) fn draco_triangle() -> Model {
    let header = b"DRACO\x02\x02\x01\x00\x00\x00";
    let (faces_and_points, plain_indices) = ([1, 3], [1, 0, 2, 1]);
    let one_attribute_of_three_floats_with_id_5 = [1, 1, 0, 9, 3, 0, 5, 0];
    let parts: [&[u8]; 5] =
        [header, &faces_and_points, &plain_indices, &one_attribute_of_three_floats_with_id_5, cast_slice(&CORNERS)];
    let (mut model, name) = (Model::triangle(), "KHR_draco_mesh_compression");
    let extension = json!({ name: { "bufferView": model.view(&parts.concat()), "attributes": { "POSITION": 5 } } });
    let accessors = [(5126, "VEC3"), (5123, "SCALAR")];
    model
        .with(
            "/accessors",
            accessors.map(|(code, shape)| json!({ "componentType": code, "count": 3, "type": shape })).into(),
        )
        .with("/meshes/0/primitives/0/indices", json!(1))
        .with("/meshes/0/primitives/0/extensions", extension)
        .with("/extensionsUsed", json!([name]))
        .with("/extensionsRequired", json!([name]))
}

#[test]
fn draco_stays_compressed_until_the_geometry_changes() {
    let document = draco_triangle().read();
    let primitive = &document.scene().meshes[0].primitives[0];
    assert_eq!((&*primitive.attributes["POSITION"].values, primitive.triangles()), (&CORNERS[..], vec![[0, 2, 1]]));

    let (scene, written) = edited(&document, |scene| scene.meshes[0].name = Some("renamed".into()));
    assert_eq!(written.document.scene(), &scene);
    assert_eq!(written.document.extensions_required(), ["KHR_draco_mesh_compression"]);

    let (scene, written) = edited(&document, |scene| {
        scene.meshes[0].weights.push(0.0);
        scene.meshes[0].primitives[0].targets.push(primitive.attributes.clone());
    });
    assert_eq!(written.document.scene(), &scene);
    assert!(!written.json.to_string().contains("draco") && !written.bytes.windows(5).any(|bytes| bytes == b"DRACO"));
}
