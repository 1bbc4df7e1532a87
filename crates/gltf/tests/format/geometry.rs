use glam::Vec3;
use rigbake_gltf::Document;
use rigbake_scene::{Attribute, Attributes, Mesh, Primitive};
use serde_json::json;

use crate::fixture::{Model, Output, edited};

fn attributes(name: &str, width: usize, values: Vec<f32>) -> Attributes {
    Attributes::from([(name.into(), Attribute { width, values: values.into() })])
}

fn write(primitive: Primitive) -> Output {
    let mesh = Mesh { weights: vec![0.0; primitive.targets.len()], primitives: vec![primitive], ..Mesh::default() };
    edited(&Document::empty(), |scene| scene.meshes.push(mesh)).1
}

#[test]
fn integers_get_the_smallest_safe_type() {
    for (index, index_type, joint, joint_type) in [(65_534, 5123, 255.0, 5121), (65_535, 5125, 256.0, 5123)] {
        let attributes = attributes("JOINTS_0", 4, vec![joint; 4 * 65_536]);
        let primitive = Primitive { attributes, indices: Some([0, 1, index].into()), ..Primitive::default() };
        let written = write(primitive.clone());
        assert_eq!(written.accessor("/meshes/0/primitives/0/indices")["componentType"], index_type);
        assert_eq!(written.accessor("/meshes/0/primitives/0/attributes/JOINTS_0")["componentType"], joint_type);
        assert!(written.document.scene().meshes[0].primitives == [primitive]);
    }
}

#[test]
fn morph_targets_are_dense_or_sparse_by_their_zeros() {
    let mut one = vec![0.0; 30];
    one[22] = -2.0;
    let targets = vec![
        attributes("POSITION", 3, vec![1.0; 30]),
        attributes("POSITION", 3, one),
        attributes("POSITION", 3, vec![0.0; 30]),
        attributes("TANGENT", 4, [1.0, 2.0, 3.0, 0.0].repeat(10)),
        Attributes::new(),
    ];
    let base = attributes("POSITION", 3, (0..30).map(|lane| lane as f32).collect());
    let written = write(Primitive { attributes: base, targets: targets.clone(), ..Primitive::default() });
    let position = |index: usize| written.accessor(&format!("/meshes/0/primitives/0/targets/{index}/POSITION"));
    let storage = |index| (position(index).get("bufferView").is_some(), position(index).get("sparse").is_some());
    assert_eq!([0, 1, 2, 4].map(storage), [(true, false), (false, true), (false, true), (false, true)]);
    assert_eq!((&position(1)["min"], &position(1)["max"]), (&json!([0, -2, 0]), &json!([0, 0, 0])));
    assert_eq!(written.accessor("/meshes/0/primitives/0/attributes/POSITION")["max"], json!([27, 28, 29]));
    let read = &written.document.scene().meshes[0].primitives[0].targets;
    assert_eq!(read[..3], targets[..3]);
    assert_eq!(read[3]["TANGENT"].vectors().unwrap(), [Vec3::new(1.0, 2.0, 3.0); 10]);
}

#[test]
fn a_copied_mesh_shares_accessors_and_keeps_its_variants() {
    let place = "/meshes/0/primitives/0/extensions/KHR_materials_variants";
    let variants = json!({ "mappings": [{ "material": 0, "variants": [0] }] });
    let model = Model::character().with("/extensions/KHR_materials_variants/variants", json!([{ "name": "red" }]));
    let (scene, written) = edited(&model.with(place, variants.clone()).read(), |scene| {
        let mut copy = scene.meshes[0].clone();
        copy.weights.push(0.0);
        copy.target_names.push("bend".into());
        copy.primitives[0].targets.push(attributes("POSITION", 3, vec![2.0; 9]));
        scene.meshes.push(copy);
    });
    assert_eq!(written.document.scene().meshes[1], Mesh { source: Some(1), ..scene.meshes[1].clone() });
    assert_eq!(written.json["meshes"][1]["extras"], json!({ "targetNames": ["smile", "bend"] }));
    assert_eq!(written.json.pointer(&place.replacen('0', "1", 1)), Some(&variants));
    assert_eq!(written.count("accessors"), 11);
}

#[test]
fn quantization_is_declared_only_while_it_is_used() {
    let names = json!(["KHR_mesh_quantization"]);
    let model = Model::triangle().with("/extensionsUsed", names.clone()).with("/extensionsRequired", names);
    let document = model.with("/accessors/0/componentType", json!(5122)).read();
    assert_eq!(edited(&document, |_| {}).1.document.extensions_required(), ["KHR_mesh_quantization"]);
    let (_, written) = edited(&document, |scene| {
        scene.meshes[0].primitives[0].attributes = attributes("POSITION", 3, vec![0.5; 9]);
    });
    assert!(written.document.extensions_required().is_empty() && written.document.extensions_used().is_empty());
}
