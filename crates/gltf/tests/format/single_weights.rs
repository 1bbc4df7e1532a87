//! Pointers to single morph weights play as one ordinary channel.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rigbake_scene::{Channel, Interpolation, Target};
use serde_json::json;

use crate::fixture::{Model, output, pointer_target};

fn part() -> impl Strategy<Value = Channel> {
    let interpolation =
        prop::sample::select(&[Interpolation::Step, Interpolation::Linear, Interpolation::CubicSpline][..]);
    (interpolation, prop::collection::btree_set(0..16u8, 1..5), prop::collection::vec(-1.0..1.0f32, 12)).prop_map(
        |(interpolation, eighths, values)| Channel {
            target: Target::Foreign,
            interpolation,
            values: values[..eighths.len() * if interpolation == Interpolation::CubicSpline { 3 } else { 1 }].into(),
            times: eighths.into_iter().map(|eighth| f32::from(eighth) / 8.0).collect(),
            source: None,
        },
    )
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 64, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn the_joined_channel_plays_as_its_parts(parts in [part(), part()]) {
        let mut model = Model::triangle().with("/meshes/0/primitives/0/targets", json!(vec![json!({ "POSITION": 0 }); 3]));
        let (mut channels, mut samplers) = (Vec::new(), Vec::new());
        for (index, part) in parts.iter().enumerate() {
            let (input, output) = (model.floats("SCALAR", &part.times), model.floats("SCALAR", &part.values));
            let interpolation = format!("{:?}", part.interpolation).to_uppercase();
            samplers.push(json!({ "input": input, "output": output, "interpolation": interpolation }));
            let target = pointer_target(&format!("/nodes/0/weights/{}", 2 * index));
            channels.push(json!({ "sampler": index, "target": target, "extras": { "part": index } }));
        }
        let model = model.with("/animations", json!([{ "channels": channels, "samplers": samplers }]));
        let document = model.with("/nodes/0/weights", json!([0, 0.25, 0])).read();
        let written = output(&document, document.scene());
        let target = json!({ "path": "weights", "node": 0 });
        let extras = json!({ "part": 0, "rigbake:merged": [{ "part": 1 }] });
        assert_eq!(written.json["animations"][0]["channels"], json!([{ "sampler": 0, "target": target, "extras": extras }]));
        for time in (0..70).map(|step| f64::from(step) / 32.0) {
            let (mut played, mut expected) = ([0.0; 3], [0.25; 3]);
            written.document.scene().clips[0].channels[0].sample(time, &mut played);
            parts[0].sample(time, &mut expected[..1]);
            parts[1].sample(time, &mut expected[2..]);
            assert!(played.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-5), "{played:?} {expected:?} at {time}");
        }
    }
}
