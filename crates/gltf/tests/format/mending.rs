//! A fault that does not touch motion is a warning, and the output does not have it.

use std::path::Path;

use rigbake_gltf::{Compression, Loader, encode_for};
use serde_json::{Value, json};

use crate::fixture::{Model, Output, output, pointer_target};

/// Checks that there is a warning with these words, that nothing moves otherwise, and that the output has no warning.
#[track_caller]
fn mended(model: &Model, words: &str) -> Output {
    let document = model.read();
    assert!(document.warnings().iter().any(|it| it.contains(words)), "{words}: {:?}", document.warnings());
    let written = output(&document, document.scene());
    assert_eq!(written.document.warnings(), [""; 0], "{words}");
    let motion = |scene: &rigbake_scene::Scene| {
        let nodes: Vec<_> = scene.nodes.iter().map(|node| (node.parent, node.rest)).collect();
        (nodes, scene.clips[0].channels[..3].to_vec(), scene.meshes[0].primitives[0].positions().to_vec())
    };
    assert_eq!(motion(written.document.scene()), motion(Model::character().read().scene()), "{words}");
    written
}

#[test]
fn a_bad_value_or_index_is_replaced_or_left_out() {
    const LIGHT: &str = "/extensions/KHR_lights_punctual/lights/0";
    let light = |member: &str| format!("{LIGHT}/{member}");
    let cases = [
        ("/textures/0/source", json!(7), json!(1)),
        ("/textures/0/sampler", json!(-1), Value::Null),
        ("/textures/0/extensions/EXT_texture_webp", json!({ "source": 4 }), Value::Null),
        ("/materials/0/normalTexture", json!({ "index": 3 }), Value::Null),
        ("/materials/0/pbrMetallicRoughness/baseColorTexture", json!({}), Value::Null),
        ("/materials/0/extensions/KHR_materials_sheen/sheenColorTexture", json!({ "index": 3 }), Value::Null),
        ("/meshes/0/primitives/0/material", json!(-1), Value::Null),
        ("/nodes/2/camera", json!(1), Value::Null),
        ("/nodes/3/extensions/KHR_lights_punctual", json!({ "light": 1 }), Value::Null),
        ("/nodes/3/extensions/MSFT_lod", json!({ "ids": [9] }), Value::Null),
        ("/nodes/3/mesh", Value::Null, Value::Null),
        ("/nodes/3/name", json!(3), Value::Null),
        ("/nodes/1/children", json!([3, 2, 3]), json!([3, 2])),
        ("/nodes/0/weights", json!([0.5, 1]), json!([0.5])),
        ("/meshes/0/weights", json!([0, 0]), json!([0])),
        ("/skins/0/skeleton", json!(4), Value::Null),
        ("/scene", json!(1), Value::Null),
        ("/scenes/0/nodes", json!([0, 7, 1]), json!([0, 1])),
        ("/asset/version", json!(2), json!("2.0")),
        ("/materials/0/alphaMode", json!("blend"), json!("BLEND")),
        ("/materials/0/alphaMode", json!("ADD"), Value::Null),
        ("/materials/0/doubleSided", json!(1), json!(true)),
        ("/materials/0/emissiveFactor", json!([0.5, 0.5, 0.5, 1]), json!([0.5, 0.5, 0.5])),
        ("/materials/0/pbrMetallicRoughness/baseColorFactor", json!([2, 0, 0.5]), json!([1.0, 0.0, 0.5, 1.0])),
        ("/materials/0/pbrMetallicRoughness/metallicFactor", json!("0.5"), json!(0.5)),
        ("/materials/0/pbrMetallicRoughness/roughnessFactor", json!([]), Value::Null),
        ("/cameras/0/perspective/zfar", json!(-1), Value::Null),
        ("/cameras/0/perspective/znear", json!(0), json!(0.1)),
        ("/cameras/0/type", json!("fisheye"), json!("perspective")),
        (&light("type"), json!("area"), json!("spot")),
        (&light("intensity"), json!(-2), json!(0.0)),
        (&light("range"), json!(0), Value::Null),
    ];
    for (pointer, value, expected) in cases {
        let written = mended(&Model::character().with(pointer, value), pointer.trim_end_matches("/weights"));
        assert_eq!(written.json.pointer(pointer).unwrap_or(&Value::Null), &expected, "{pointer}");
    }
}

#[test]
fn a_texture_with_no_image_turns_white_and_bevy_loads_the_output() {
    let faults = [
        ("/textures/0/source", json!(5)),
        ("/images/0", json!({})),
        ("/images/0", json!({ "uri": "data:image/png;base64,?" })),
        ("/images/0/bufferView", json!(50)),
        ("/images/0/bufferView", json!(0)),
        ("/bufferViews/10/byteLength", json!(5000)),
    ];
    for (pointer, value) in faults {
        let model = Model::character().with("/materials/0/normalTexture", json!({ "index": 0 }));
        let written = mended(&model.with(pointer, value), "normalTexture uses a texture with no image");
        assert_eq!(written.json["materials"], Model::character().json["materials"]);
        let scene = written.document.scene();
        let image = &scene.images[scene.materials[0].base_color_texture.unwrap().image];
        assert_eq!(image.bytes.as_ref().unwrap()[12..24], *b"IHDR\0\0\0\x01\0\0\0\x01");
        let (document, mut scene) = (&written.document, written.document.scene().clone());
        scene.clips.clear();
        encode_for(document, &scene, Path::new("a.glb"), Compression::default(), Loader::Bevy).unwrap();
    }
}

#[test]
fn attributes_that_only_shade_give_way_when_they_do_not_fit() {
    const ATTRIBUTES: &str = "/meshes/0/primitives/0/attributes";
    let mut model = Model::character();
    let overlong = model.accessor(&[0; 8], json!({ "componentType": 5126, "count": 3, "type": "VEC3" }));
    for accessor in [7, 3, 99, overlong] {
        let model = model.clone().with("/meshes/0/primitives/0/targets/0/NORMAL", json!(4));
        let model = model.with(&format!("{ATTRIBUTES}/NORMAL"), accessor.into());
        let written = mended(&model.with(&format!("{ATTRIBUTES}/TEXCOORD_0"), accessor.into()), "NORMAL, TEXCOORD_0");
        let primitive = &written.document.scene().meshes[0].primitives[0];
        assert!(primitive.normals().is_none() && !primitive.targets[0].contains_key("NORMAL"));
        assert_eq!(*primitive.attributes["TEXCOORD_0"].values, [0.0; 6]);
    }
}

#[test]
fn wrong_bounds_lengths_and_types_are_put_right() {
    let written =
        mended(&Model::character().with("/accessors/0/max", json!([9, 9])), "/accessors/0 has the wrong min or max");
    assert_eq!(written.json["accessors"][0]["max"], json!([1, 1, 0]));
    let rounded = Model::character().with("/accessors/6/max", json!([1.00001])).read();
    assert!(rounded.warnings().is_empty());
    assert_eq!(output(&rounded, rounded.scene()).json["accessors"][6]["max"], json!([1]));

    for length in [8, 9000] {
        mended(&Model::character().with("/buffers/0/byteLength", length.into()), "wrong byteLength");
    }
    let mut model = Model::character();
    model.push("buffers", json!({ "uri": "gone.bin", "byteLength": 4 }));
    mended(&model, "gone.bin does not exist");
    let written = mended(&Model::character().with("/images/0/mimeType", json!("image/jpeg")), "holds image/png");
    assert_eq!(written.json["images"][0]["mimeType"], "image/png");
}

#[test]
fn an_empty_mesh_leaves_its_nodes_and_keeps_its_index() {
    let mut model = Model::character().with("/nodes/3/mesh", json!(1)).with("/nodes/2/mesh", json!(2));
    model.push("meshes", json!({ "primitives": [{ "attributes": {} }] }));
    model.push("meshes", json!({ "name": "last", "primitives": [{ "attributes": { "POSITION": 0 } }] }));
    let json = mended(&model, "/meshes/1 has no primitives").json;
    assert_eq!(
        json!([json["nodes"][3]["mesh"], json["nodes"][2]["mesh"], json["meshes"][2]["name"]]),
        json!([null, 2, "last"])
    );
}

#[test]
fn a_channel_goes_when_its_property_is_not_there() {
    for pointer in ["/materials/1/emissiveFactor", "/materials/0/normalTexture/scale", "/cameras/0/perspective/yfov"] {
        let model = Model::character().with("/animations/0/channels/3/target", pointer_target(pointer));
        assert_eq!(mended(&model, pointer).document.scene().clips[0].channels.len(), 3);
    }
}

#[test]
fn a_bright_emissive_colour_keeps_its_brightness_and_repeats_are_one_warning() {
    let document = Model::triangle().with("/materials", json!(vec![json!({ "emissiveFactor": [4, 2, 0] }); 3])).read();
    assert!(matches!(document.warnings(), [only] if only.contains("/materials/0 has") && only.contains("2 more")));
    let material = &output(&document, document.scene()).json["materials"][2];
    assert_eq!(material["emissiveFactor"], json!([1.0, 0.5, 0.0]));
    assert_eq!(material["extensions"]["KHR_materials_emissive_strength"]["emissiveStrength"], 4.0);
}
