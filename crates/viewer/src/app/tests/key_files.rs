//! Saving keys, and the ways in which they must not be lost.

use std::fs::{read_to_string, write};

use eframe::egui::{Key, Modifiers};
use egui_kittest::kittest::Queryable;

use super::{ARM, Session};

const OTHERS: &str = r#"{ "format": 1, "clips": [{ "name": "Reach", "tracks": [
    { "control": "goal", "property": "position", "keys": [{ "time": 2, "value": [1, 1, 1] }] }] }] }"#;

#[test]
fn unsaved_keys_outlive_a_broken_script_and_a_node_that_goes_and_are_saved_on_the_way_out() {
    let mut session = Session::of(ARM);
    let place = session.key_goal(0.5, [1.0, 2.0, 0.0]);
    write(&session.script, "oops(").unwrap();
    session.until(|open| open.problem.is_some());
    write(&session.script, ARM.replace("'goal'", "'aim'")).unwrap();
    session.until(|open| open.baked.as_ref().is_some_and(|baked| !baked.report.warnings.is_empty()));
    session.harness.get_by_label_contains("Keys are kept for what is gone: the control \"goal\"");

    session.press(Modifiers::COMMAND, Key::Q);
    session.click("Cancel");
    assert!(!session.harness.state().is_quitting && !session.key_file().exists());
    session.press(Modifiers::COMMAND, Key::Q);
    session.click("Save them");
    assert!(session.harness.state().is_quitting);
    write(&session.script, ARM).unwrap();
    assert!(session.without_window("hand", 0.5).distance(place) < 1e-6);
}

#[test]
fn a_file_that_changes_is_followed_until_there_are_unsaved_keys_and_then_is_kept() {
    let mut session = Session::of(ARM);
    write(session.key_file(), OTHERS).unwrap();
    session.until(|open| !open.editor.as_ref().unwrap().keys().clips.is_empty());
    session.settle();
    session.click_at([1.0, 1.0, 1.0]);
    session.key_goal(0.5, [1.0, 2.0, 0.0]);

    let newer = r#"{ "format": 2, "layers": [] }"#;
    for (theirs, backup) in [(&*OTHERS.replace("2,", "1.5,"), "rig.keys.json.bak"), (newer, "rig.keys.json.bak2")] {
        write(session.key_file(), theirs).unwrap();
        session.until(|open| open.editor.as_ref().unwrap().is_stale);
        session.press(Modifiers::COMMAND, Key::S);
        assert_eq!(read_to_string(session.key_file()).unwrap(), theirs);
        session.click("Save over it");
        assert_eq!(read_to_string(session.script.with_file_name(backup)).unwrap(), theirs);
        assert_eq!(read_to_string(session.key_file()).unwrap(), session.editor().keys().to_text());
        session.key_goal(1.0, [1.5, 0.8, 0.0]);
    }

    session.key_goal(1.5, [1.0, 2.0, 0.0]);
    write(session.key_file(), OTHERS).unwrap();
    session.press(Modifiers::COMMAND, Key::S);
    session.click("Load it instead");
    assert_eq!(session.key_times(), [2.0]);
    session.press(Modifiers::COMMAND, Key::Z);
    assert_eq!(session.key_times(), [0.5, 1.0, 1.5, 2.0]);
}

#[test]
fn a_save_that_fails_keeps_the_window_open() {
    let mut session = Session::of(&ARM.replace("rig.keys.json", "keys/rig.json"));
    session.key_goal(0.5, [1.0, 2.0, 0.0]);
    write(session.script.with_file_name("keys"), "not a folder").unwrap();
    session.press(Modifiers::COMMAND, Key::Q);
    session.click("Save them");
    if session.harness.query_by_label("Save over it").is_some() {
        session.click("Save over it");
    }
    assert!(!session.harness.state().is_quitting && session.editor().is_unsaved());
}
