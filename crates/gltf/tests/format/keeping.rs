//! What was not changed comes out as it went in, and what was replaced is gone.

use rigbake_gltf::Document;
use rigbake_scene::{Attribute, Scene};
use serde_json::{Value, json};

use crate::fixture::{Model, edited, output};

fn rebake(scene: &mut Scene, seed: f32) {
    let channel = &mut scene.clips[0].channels[0];
    (channel.times, channel.values) = ([0.0, seed].into(), [seed; 6].into());
    let offsets = Attribute { width: 3, values: [seed; 9].into() };
    scene.meshes[0].primitives[0].targets[0].insert("POSITION".into(), offsets);
}

#[test]
fn an_unchanged_scene_gives_the_same_json_and_bytes() {
    let model = Model::character();
    let document = model.read();
    let written = output(&document, document.scene());
    for (key, value) in model.json.as_object().unwrap().iter().filter(|(key, _)| *key != "buffers") {
        assert_eq!(written.json[key].to_string(), value.to_string(), "{key}");
    }
    assert_eq!(output(&written.document, written.document.scene()).bytes, written.bytes);
}

#[test]
fn unknown_extensions_and_extras_survive_on_things_that_change() {
    let places = "/asset /scenes/0 /nodes/2 /meshes/0 /meshes/0/primitives/0 /skins/0 /cameras/0 /materials/0 \
        /cameras/0/perspective /materials/0/pbrMetallicRoughness /extensions/KHR_lights_punctual/lights/0 /images/0 \
        /animations/0 /animations/0/channels/0 /animations/0/channels/0/target /animations/0/samplers/0 \
        /accessors/0 /bufferViews/0 /buffers/0";
    let marks = places.split(' ').chain([""]).flat_map(|at| [format!("{at}/extras/a"), format!("{at}/extensions/X_y")]);
    let model = marks.clone().fold(Model::character(), |model, mark| model.with(&mark, json!({ "mark": mark })));
    let document = model.with("/extensionsRequired", json!(["X_y"])).read();
    assert_eq!(document.extensions_required(), ["X_y"]);
    let (scene, written) = edited(&document, |scene| {
        rebake(scene, 2.0);
        scene.nodes[2].rest.translation.x = 5.0;
        scene.cameras[0].near = 0.5;
        scene.lights[0].intensity = 3.0;
        scene.materials[0].metallic = 1.0;
        scene.skins[0].name = Some("legs".into());
    });
    assert_eq!(written.document.scene(), &scene);
    assert_eq!(written.json["extensionsRequired"], json!(["X_y"]));
    marks.for_each(|mark| assert_eq!(written.json.pointer(&mark), Some(&json!({ "mark": mark }))));
}

#[test]
fn baking_an_output_again_does_not_grow_it() {
    for model in [Model::character(), Model::character().with("/extensions/X_y", json!({ "data": 7 }))] {
        let mut document: Document = model.read();
        let mut sizes = Vec::new();
        for seed in 2..10 {
            let (scene, written) = edited(&document, |scene| rebake(scene, seed as f32));
            assert_eq!(written.document.scene(), &scene);
            assert_eq!(output(&document, &scene).bytes, written.bytes);
            sizes.push((written.count("accessors"), written.count("bufferViews"), written.json["buffers"].to_string()));
            document = written.document;
        }
        assert!(sizes.iter().all(|size| *size == sizes[0]), "{sizes:?}");
    }
}

#[test]
fn bytes_that_are_no_longer_used_leave_a_shared_view() {
    let mut model = Model::character();
    let view = model.view(bytemuck::cast_slice(&[[7.0f32; 6].as_slice(), &[0.25; 9]].concat()));
    let model = model.with("/accessors/7/bufferView", view.into()).with("/accessors/4/bufferView", view.into());
    let (scene, written) =
        edited(&model.with("/accessors/4/byteOffset", json!(24)).read(), |scene| scene.clips.clear());
    let offsets = written.accessor("/meshes/0/primitives/0/targets/0/POSITION");
    assert_eq!(written.json["bufferViews"][offsets["bufferView"].as_u64().unwrap() as usize]["byteLength"], 36);
    assert_eq!((written.count("accessors"), written.document.scene()), (6, &scene));
}

/// Accessor 10 holds the instances, and accessors 6 to 9 go with the clip.
fn without_clips(place: &str, reference: Value) -> crate::fixture::Output {
    let mut model = Model::character();
    model.floats("VEC3", &[8.5; 12]);
    let written = edited(&model.with(place, reference).read(), |scene| scene.clips.clear()).1;
    assert!(written.bytes.windows(48).any(|bytes| bytes == bytemuck::cast_slice::<f32, u8>(&[8.5; 12])));
    written
}

#[test]
fn known_extensions_follow_a_renumbering() {
    let place = "/nodes/0/extensions/EXT_mesh_gpu_instancing/attributes/TRANSLATION";
    let written = without_clips(place, json!(10));
    assert_eq!((written.count("accessors"), &written.accessor(place)["count"]), (7, &json!(4)));
}

#[test]
fn an_unknown_extension_stops_renumbering_and_keeps_what_it_may_use() {
    let written = without_clips("/nodes/0/extensions/X_y", json!({ "rotations": [8] }));
    let counts: Vec<_> = (6..11).map(|index| written.json["accessors"][index]["count"].clone()).collect();
    assert_eq!(counts, [1, 1, 2, 1, 4]);
    assert_eq!(output(&written.document, written.document.scene()).bytes, written.bytes);
}
