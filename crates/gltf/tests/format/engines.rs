//! The forms that engines need, among those that glTF allows.

use std::path::Path;

use proptest::prelude::*;
use rigbake_gltf::{Compression, Document, GltfError, Loader, encode_for};
use rigbake_scene::{Attribute, Node};
use serde_json::{Value, json};

use crate::fixture::{Model, Output, edited, output, taken_apart};

fn written_for(reader: Loader, document: &Document) -> Result<Output, GltfError> {
    encode_for(document, document.scene(), Path::new("out.glb"), Compression::default(), reader).map(taken_apart)
}

fn bounded_triangle() -> Model {
    Model::triangle().with("/accessors/0/min", json!([0, 0, 0])).with("/accessors/0/max", json!([1, 1, 0]))
}

fn has_data(accessor: &Value) -> bool {
    accessor.get("bufferView").is_some() || accessor.get("sparse").is_some()
}

#[test]
fn no_accessor_is_left_without_data() {
    let mut model = bounded_triangle();
    let empty = model.push("accessors", json!({ "componentType": 5126, "count": 3, "type": "VEC3" }));
    let document = model.with("/meshes/0/primitives/0/targets", json!([{ "POSITION": empty }])).read();
    let written = written_for(Loader::Bevy, &document).unwrap();
    assert_eq!(written.document.scene(), document.scene());
    assert_eq!(output(&written.document, written.document.scene()).bytes, written.bytes);

    // An unknown extension makes the accessors of a removed clip leave their places vacant.
    let with_gaps = Model::character().with("/extensions/X_y", json!({ "data": 9 })).read();
    let with_gaps = edited(&with_gaps, |scene| scene.clips.clear()).1;
    assert_eq!(with_gaps.count("accessors"), 10);
    for written in [written, with_gaps] {
        assert!(written.json["accessors"].as_array().unwrap().iter().all(has_data));
    }
}

#[test]
fn sparse_indices_end_with_their_view() {
    let (scene, written) = edited(&Model::triangle().read(), |scene| {
        for vertex in [0, 1, 2, 1] {
            let values =
                (0..9).map(|lane| if lane == 3 * vertex { scene.meshes[0].weights.len() as f32 + 1.0 } else { 0.0 });
            let offsets = Attribute { width: 3, values: values.collect() };
            scene.meshes[0].primitives[0].targets.push([("POSITION".into(), offsets)].into());
            scene.meshes[0].weights.push(0.0);
        }
    });
    assert_eq!(written.document.scene().meshes, scene.meshes);
    let views = [0, 1, 2, 3].map(|target| {
        let indices =
            &written.accessor(&format!("/meshes/0/primitives/0/targets/{target}/POSITION"))["sparse"]["indices"];
        let view = indices["bufferView"].as_u64().unwrap() as usize;
        assert_eq!(written.json["bufferViews"][view]["byteLength"], indices["byteOffset"].as_u64().unwrap_or(0) + 2);
        view
    });
    assert_eq!(views[1], views[3]);
}

#[test]
fn a_pointer_at_a_transform_becomes_a_channel_when_changed_or_for_an_engine() {
    let document = Model::character().with("/animations/0/channels/1/extras", json!(7)).read();
    let changed = edited(&document, |scene| scene.clips[0].channels[1].times = [0.0, 2.0].into()).1;
    for written in [changed, written_for(Loader::Engine, &document).unwrap()] {
        let channel = &written.json["animations"][0]["channels"][1];
        assert_eq!((&channel["target"], &channel["extras"]), (&json!({ "node": 1, "path": "rotation" }), &json!(7)));
    }
}

#[test]
fn godots_single_root_lasts_only_while_node_0_is_the_only_root() {
    let plain = Model::triangle().with("/scenes", json!([{ "nodes": [0] }]));
    let prop = plain.clone().with("/extensionsUsed", json!(["GODOT_single_root"])).read();
    let used = |parent| {
        edited(&prop, |scene| scene.nodes.push(Node { parent, ..Node::default() })).1.document.extensions_used()
    };
    assert_eq!((used(Some(0)), used(None)), (vec!["GODOT_single_root".into()], vec![]));
    let above = edited(&prop, |scene| {
        scene.nodes.push(Node::default());
        scene.nodes[0].parent = Some(1);
    });
    assert!(above.1.document.extensions_used().is_empty());

    let mut host = plain.read();
    let mut scene = host.scene().clone();
    host.import(&mut scene, &prop).unwrap();
    scene.nodes[1].parent = Some(0);
    assert!(output(&host, &scene).document.extensions_used().is_empty());
}

#[test]
fn bevy_gets_quantized_meshes_unpacked_and_refuses_what_it_cannot_load() {
    let mut model = Model::triangle();
    let corners: [u16; 12] = [0, 0, 0, 0, 9, 0, 0, 0, 0, 9, 0, 0];
    let positions =
        model.accessor(bytemuck::cast_slice(&corners), json!({ "componentType": 5123, "count": 3, "type": "VEC3" }));
    let model = model
        .with("/bufferViews/1/byteStride", json!(8))
        .with("/meshes/0/primitives/0/attributes/POSITION", positions.into());
    let requiring = |model: Model, name| {
        model.with("/extensionsUsed", json!([name])).with("/extensionsRequired", json!([name])).read()
    };
    let quantized = requiring(model, "KHR_mesh_quantization");
    assert_eq!(written_for(Loader::Bevy, &quantized).unwrap().document.scene(), quantized.scene());

    assert!(written_for(Loader::Bevy, &requiring(bounded_triangle(), "KHR_texture_transform")).is_ok());
    let variants =
        written_for(Loader::Bevy, &requiring(bounded_triangle(), "KHR_materials_variants")).unwrap().document;
    assert_eq!((variants.extensions_used().len(), variants.extensions_required().len()), (1, 0));
    let error = written_for(Loader::Bevy, &requiring(bounded_triangle(), "KHR_texture_basisu")).err().unwrap();
    assert!(
        error.to_string().contains("KHR_texture_basisu")
            && error.help_with(&crate::fixture::as_flag).contains("--engine portable"),
        "{error}"
    );
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn weights_sum_to_one_in_their_own_type(counts: [[u8; 8]; 3], kind in 0..3_usize, sets in 1..=2_usize) {
        let (code, steps) = [(5121, 255.0), (5123, 65_535.0), (5126, 1e7)][kind];
        let mut model = Model::character();
        for set in 0..sets {
            let counts = counts.iter().flat_map(|row| &row[4 * set..][..4]);
            let bytes = counts.flat_map(|&it| [vec![it], vec![it, it], f32::from(it).to_le_bytes().into()][kind].clone());
            let json = json!({ "componentType": code, "count": 3, "type": "VEC4", "normalized": kind < 2 });
            let weights = model.accessor(&bytes.collect::<Vec<_>>(), json);
            model = model.with(&format!("/meshes/0/primitives/0/attributes/WEIGHTS_{set}"), weights.into());
            model = model.with(&format!("/meshes/0/primitives/0/attributes/JOINTS_{set}"), json!(2));
        }
        let document = model.read();
        let written = output(&document, document.scene());
        prop_assert_eq!(written.document.scene(), document.scene());
        prop_assert_eq!(&output(&written.document, written.document.scene()).bytes, &written.bytes);
        prop_assert_eq!(&written.accessor("/meshes/0/primitives/0/attributes/WEIGHTS_0")["componentType"], code);
        let attributes = &document.scene().meshes[0].primitives[0].attributes;
        for (vertex, counts) in counts.iter().map(|row| &row[..4 * sets]).enumerate() {
            let weights = (0..sets).flat_map(|set| attributes[&format!("WEIGHTS_{set}")].row(vertex)).map(|it| f64::from(*it));
            let total: f64 = counts.iter().map(|it| f64::from(*it)).sum();
            prop_assert!((weights.clone().sum::<f64>() - 1.0).abs() < 5e-7);
            prop_assert!(weights.zip(counts).all(|(weight, count)| (weight - f64::from(*count) / total).abs() < 1.0 / steps));
        }
    }
}
