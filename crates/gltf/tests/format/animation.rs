use rigbake_scene::{Channel, Clip, Interpolation, Target};
use serde_json::json;

use crate::fixture::{Model, edited, pointer_target};

pub(crate) fn channel(target: Target, values: &[f32]) -> Channel {
    Channel {
        target,
        interpolation: Interpolation::Step,
        times: [0.0, 2.0].into(),
        values: values.into(),
        source: None,
    }
}

#[test]
fn an_animated_node_loses_its_matrix() {
    let (scene, written) = edited(&Model::character().read(), |scene| {
        scene.clips[0].channels.push(channel(Target::Scale(3), &[1.0; 6]));
    });
    let node = &written.json["nodes"][3];
    assert_eq!((node.get("matrix"), &node["translation"]), (None, &json!([4.0, 5.0, 6.0])));
    assert_eq!(written.document.scene().nodes, scene.nodes);
}

#[test]
fn equal_arrays_share_an_accessor_with_each_other_and_with_the_source() {
    let (_, written) = edited(&Model::character().read(), |scene| {
        let kept_values = channel(Target::Translation(1), &[0.0, 0.0, 0.0, 1.0, 2.0, 3.0]);
        let channels = vec![channel(Target::Scale(1), &[1.0; 6]), channel(Target::Scale(2), &[1.0; 6]), kept_values];
        scene.clips.extend(vec![Clip { channels, ..Clip::default() }; 2]);
    });
    assert_eq!(written.count("accessors"), 12);
    assert_eq!(written.json["animations"][2]["samplers"].as_array().unwrap().len(), 2);
    let times = written.accessor("/animations/2/samplers/0/input");
    assert_eq!((&times["min"], &times["max"]), (&json!([0]), &json!([2])));
}

#[test]
fn every_interpolation_comes_back() {
    for (interpolation, parts) in
        [(Interpolation::Step, 1), (Interpolation::Linear, 1), (Interpolation::CubicSpline, 3)]
    {
        let (scene, written) = edited(&Model::character().read(), |scene| {
            let new = channel(Target::Weights(0), &vec![0.5; 2 * parts]);
            scene.clips[0].channels[2] = Channel { interpolation, source: Some(2), ..new };
        });
        assert_eq!(written.document.scene(), &scene);
    }
}

#[test]
fn a_clip_with_no_channels_is_left_out() {
    let (_, written) = edited(&Model::character().read(), |scene| scene.clips[0].channels.clear());
    assert!(written.json.get("animations").is_none());
    assert_eq!(written.document.extensions_used(), ["KHR_lights_punctual"]);
}

#[test]
fn a_pointer_at_a_transform_is_read_as_one_and_written_as_it_was() {
    let document = Model::character().read();
    assert_eq!(document.scene().clips[0].channels[1].target, Target::Rotation(1));
    let (_, written) = edited(&document, |scene| drop(scene.clips[0].channels.remove(0)));
    assert_eq!(written.json["animations"][0]["channels"][0]["target"], pointer_target("/nodes/1/rotation"));
    let (_, written) = edited(&document, |scene| scene.clips[0].channels[1].target = Target::Rotation(2));
    assert_eq!(written.json["animations"][0]["channels"][1]["target"], json!({ "node": 2, "path": "rotation" }));
}
