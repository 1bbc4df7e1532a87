//! `scene:load_keys`, and the file that the window saves.

use std::path::Path;

use glam::{DQuat, DVec3};
use proptest::prelude::*;
use rigbake_host::{Key, KeyFile, KeyTarget, NewClip, Part};
use rigbake_rig::{Fault, Value};

use crate::support::{Script, assert_fault, assert_near, options, try_on_character, try_run};

/// Format 1, as the window writes it. Files like it must always open.
const SAVED: &str = r#"{
  "format": 1,
  "clips": [
    { "name": "Wave", "new": { "duration": 2, "fps": 30, "loop": false, "base": "Slide" }, "tracks": [
      { "control": "box", "property": "position", "keys": [
        { "time": 0, "value": [0, 0, 0], "ease": "sine" },
        { "time": 1, "value": [0, 2, 0], "ease": "linear" }
      ] },
      { "node": "B/box", "property": "rotation", "keys": [
        { "time": 0, "value": [0, 0, 170], "ease": "linear" },
        { "time": 1, "value": [0, 0, -170], "ease": "linear" }
      ] },
      { "avar": "grip", "keys": [
        { "time": 0, "value": [0], "ease": "hold" },
        { "time": 0.066667, "value": [1], "ease": "hold" }
      ] },
      { "lattice": "Cage", "point": [1, 2, 1], "keys": [
        { "time": 0, "value": [-0.5, 3, -0.5], "ease": "sine" }
      ] }
    ] }
  ]
}
"#;

const RIG: &str = "scene:load_keys('k.json') local a, b = scene:add_node('A'), scene:add_node('B')
    scene:add_node('box', { parent = a }) scene:add_node('Tip', { parent = scene:add_node('box', { parent = b }) })
    scene:add_node('Rider', { parent = scene:add_control('box') }) scene:add_avar('grip')
    local cage = scene:add_lattice('Cage', { size = { 2, 2, 2 }, min = { -0.5, -0.5, -0.5 }, max = { 0.5, 0.5, 0.5 } })
    scene:add_mesh('Cube', rig.shapes.box()):deform('lattice', { lattice = cage })
    scene:add_clip('Slide'):key(a.position.x, { { 0, 0 }, { 2, 4 } })";

fn with_keys(body: &str, keys: &str) -> Result<Script, Fault> {
    try_run(body, &[("k.json", keys.as_bytes())], &options())
}

#[test]
fn a_saved_file_is_played_wherever_the_line_stands_and_is_written_back_the_same() {
    let script = with_keys(RIG, SAVED).unwrap();
    assert_near(script.position("Rider", 0.25), DVec3::Y * (1.0 - 45_f64.to_radians().cos()), 1e-9);
    assert_near(script.position("A", 0.5), DVec3::X, 1e-9);
    assert!(script.rotation("Tip", 0.5).angle_between(DQuat::from_rotation_z(std::f64::consts::PI)) < 1e-6);
    assert_eq!([0.06, 2.0 / 30.0].map(|time| script.avar("grip", time)), [0.0, 1.0].map(Value::Number));
    assert!(script.vertices("Cube", 0.0).positions.iter().any(|point| (point.y - 3.0).abs() < 1e-5));
    assert_eq!(KeyFile::parse(SAVED, Path::new("k.json")).unwrap().to_text(), SAVED);
}

#[test]
fn a_missing_file_is_empty_and_later_lines_can_use_the_windows_clips() {
    assert!(try_run(RIG, &[], &options()).unwrap().0.rig.find_clip("Wave").is_err());
    let keys = r#"{ "format": 1, "clips": [{ "name": "Dip", "new": { "duration": 1, "fps": 30, "base": "Walk" }, "tracks": [
        { "control": "hips", "property": "position", "keys": [{ "time": 0, "value": [0, -0.1, 0] }] }] }] }"#;
    let body = "require('rigbake.biped').add(scene) scene:load_keys('k.json') scene:add_clip('Slow', { base = 'Dip', speed = 0.5 })
        assert(scene:node('hips') == scene:joint('hips') and scene:control('hips') ~= scene:joint('hips'))";
    let script = try_on_character(body, &[("k.json", keys.as_bytes())]).unwrap();
    let [walk, slow] = [("Walk", 0.2), ("Slow", 0.4)]
        .map(|(clip, time)| script.pose_of(clip, time).world_position(script.node("hips")));
    assert_near(slow, walk - DVec3::Y * 0.1, 1e-6);
}

#[test]
fn keys_for_what_is_gone_give_a_warning_and_the_rest_still_play() {
    for (from, to, words) in [
        ("add_avar('grip')", "add_avar('hold')", ["avar \"grip\"", "is gone"]),
        ("add_avar('grip')", "add_avar('grip', { default = { 0, 0, 0 } })", ["avar \"grip\"", "another type"]),
        ("add_node('B')", "add_node('C')", ["node \"B/box\"", "is gone"]),
        ("'Slide'", "'Glide'", ["\"Wave\"", "base is gone"]),
    ] {
        let script = with_keys(&RIG.replace(from, to), SAVED).unwrap();
        assert_near(script.position("Rider", 1.0), DVec3::Y * 2.0, 1e-9);
        assert_fault(&script.0.bake(&[], &options()).unwrap().report.warnings[0], 1, &words);
    }
}

#[test]
fn a_broken_file_names_its_line() {
    for (from, to, line, words) in [
        ("[0, 2, 0]", "[0, 2 0]", 7, "expected `,`"),
        ("[0, 2, 0]", "[0, 2e99, 0]", 7, "out of all range"),
        ("[0, 2, 0]", "[0, 2]", 8, "2 numbers, not 3"),
        ("0.066667", "0", 16, "two keys at 0 s"),
        (r#""avar""#, r#""avra""#, 13, "unknown field `avra`"),
        (r#""node": "B/box", "property": "rotation""#, r#""control": "box", "property": "position""#, 20, "twice"),
        (r#""fps": 30"#, r#""fps": 0"#, 20, "`fps` from 1"),
    ] {
        let fault = with_keys(RIG, &SAVED.replace(from, to)).err().unwrap();
        let origin = fault.origin.as_ref().unwrap();
        assert!(fault.message.contains(words) && origin.file.ends_with("k.json"), "{fault:?}");
        // A fault in a whole entry is found once the parser has looked past its end.
        assert!((line..=line + 1).contains(&origin.line), "{fault:?}");
    }
    assert_fault(&with_keys(RIG, r#"{ "format": 2, "other": 1 }"#).err().unwrap(), 1, &["format 2", "Upgrade"]);
    assert_fault(
        &with_keys(RIG, &SAVED.replace("hold", "hodl")).err().unwrap(),
        1,
        &["k.json", "\"grip\"", "\"hold\"?"],
    );
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(19), failure_persistence: None, ..ProptestConfig::with_cases(128) })]

    #[test]
    fn any_names_and_numbers_are_read_back_exactly(name in ".*", numbers: [f32; 3], power in -12..9, time in 0.0..1e4) {
        let numbers = numbers.map(|number| f64::from(number).sin() * 10_f64.powi(power));
        let (mut file, key) = (KeyFile::default(), Key::new(time, &numbers, name.clone()));
        let largest = numbers.iter().fold(1e-9_f64, |largest, number| largest.max(number.abs()));
        prop_assert!(key.numbers.iter().zip(numbers).all(|(stored, given)| (stored - given).abs() <= 5e-6 * largest));
        let clip = file.clips.entry(name.clone()).or_default();
        clip.new.insert(NewClip::default()).base = Some(name.clone());
        clip.tracks.insert(KeyTarget::Node(name, Part::Scale), vec![key]);
        prop_assert_eq!(KeyFile::parse(&file.to_text(), Path::new("")).unwrap(), file);
    }

    #[test]
    fn a_damaged_file_gives_an_error_or_keys_that_can_be_written(at in 0..SAVED.len(), cut in 0..9_usize, text in "[-0-9e,\"\\[\\]{}]{0,3}") {
        let damaged = format!("{}{text}{}", &SAVED[..at], &SAVED[(at + cut).min(SAVED.len())..]);
        match KeyFile::parse(&damaged, Path::new("k.json")) {
            Ok(file) => prop_assert_eq!(KeyFile::parse(&file.to_text(), Path::new("")).unwrap(), file),
            Err(fault) => prop_assert!(fault.origin.is_some() || fault.message.contains("k.json")),
        }
    }
}
