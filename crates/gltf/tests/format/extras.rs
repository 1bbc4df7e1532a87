//! Extras outlive the replacement, copying and merging of what they are on.

use serde_json::{Value, json};

use crate::fixture::{Model, edited, output};

/// Gives every object outside an attribute map extras that name it, and returns those names.
fn mark(value: &mut Value, path: &str) -> Vec<String> {
    let mut marks = Vec::new();
    match value {
        Value::Array(items) => {
            items.iter_mut().enumerate().for_each(|(index, it)| marks.extend(mark(it, &format!("{path}/{index}"))));
        }
        Value::Object(members) => {
            for (key, member) in
                members.iter_mut().filter(|(key, _)| !matches!(&***key, "attributes" | "targets" | "extras"))
            {
                marks.extend(mark(member, &format!("{path}/{key}")));
            }
            if !path.ends_with("/extensions") && !path.ends_with("KHR_animation_pointer") {
                marks.push(format!("<{path}>"));
                members.entry("extras").or_insert(json!({}))["mark"] = json!(marks.last());
            }
        }
        _ => {}
    }
    marks
}

/// With an accessor, a sampler and a buffer that nothing uses.
fn marked() -> (Model, Vec<String>) {
    let mut model = Model::character();
    model.floats("SCALAR", &[5.0]);
    model.push("buffers", json!({ "byteLength": 1, "uri": "data:application/octet-stream;base64,AA==" }));
    model.json["animations"][0]["samplers"].as_array_mut().unwrap().push(json!({ "input": 6, "output": 6 }));
    let marks = mark(&mut model.json, "");
    (model, marks)
}

#[test]
fn none_is_lost_when_every_array_is_replaced() {
    let (model, marks) = marked();
    let (mut document, mut sizes) = (model.read(), Vec::new());
    for round in 0..3u8 {
        let written = edited(&document, |scene| {
            let changed = |values: &[f32]| values.iter().map(|value| value + 1.0 + f32::from(round)).collect();
            for channel in &mut scene.clips[0].channels {
                (channel.times, channel.values) = (changed(&channel.times), changed(&channel.values));
            }
            scene.skins[0].inverse_binds = scene.skins[0].inverse_binds.as_deref().map(changed);
            scene.meshes[0] = scene.meshes[0].subdivided(1, false).unwrap();
        })
        .1;
        let text = written.json.to_string();
        assert_eq!(marks.iter().filter(|mark| !text.contains(*mark)).collect::<Vec<_>>(), Vec::<&String>::new());
        assert_eq!(written.accessor("/animations/0/samplers/0/output")["extras"]["mark"], "</accessors/7>");
        sizes.push((written.count("accessors"), written.count("bufferViews")));
        document = written.document;
    }
    assert!(sizes.iter().all(|size| *size == sizes[0]), "{sizes:?}");
}

#[test]
fn none_is_lost_in_an_import() {
    let (model, marks) = marked();
    let mut document = Model::triangle().with("/extras", json!({ "mark": "own" })).read();
    let mut scene = document.scene().clone();
    document.import(&mut scene, &model.read()).unwrap();
    let text = output(&document, &scene).json.to_string();
    assert_eq!(marks.iter().filter(|mark| !text.contains(*mark)).collect::<Vec<_>>(), Vec::<&String>::new());
}

#[test]
fn a_copy_of_a_camera_has_them_and_target_names_do_not_replace_them() {
    let model = Model::character().with("/cameras/0/extras", json!(7)).with("/meshes/0/extras", json!("note"));
    let (_, written) = edited(&model.read(), |scene| {
        scene.cameras.push(scene.cameras[0].clone());
        scene.nodes[2].camera = Some(1);
        scene.meshes[0].target_names = vec!["smile".into()];
    });
    assert_eq!(
        [&written.json["cameras"][1]["extras"], &written.json["meshes"][0]["extras"]],
        [&json!(7), &json!("note")]
    );
}
