//! Setting, moving, easing and deleting keys, with undo and redo.

use eframe::egui::{Event, Key, Modifiers, accesskit::Role, vec2};
use egui_kittest::kittest::Queryable;
use glam::DVec3;

use super::{ARM, GOAL, Session};
use crate::app::keying::angles_near;

#[test]
fn keys_are_set_eased_moved_and_deleted_and_each_step_is_undone_and_redone() {
    let mut session = Session::of(ARM);
    let [first, second] =
        [(0.0, [1.0, 2.0, 0.0]), (1.0, [1.5, 0.8, 0.0])].map(|(time, place)| session.key_goal(time, place));
    let assert_between = |session: &mut Session, time: f64, t: f64| {
        session.go_to(time);
        assert!(session.selected().position.distance(first.lerp(second, t)) < 1e-5);
    };
    assert_between(&mut session, 1.0 / 3.0, 0.25);
    let mut states = vec![session.editor().keys().clone()];

    session.click("Key of goal at frame 0");
    session.harness.get_by_role(Role::ComboBox).click();
    session.settle();
    session.click("linear");
    assert_between(&mut session, 1.0 / 3.0, 1.0 / 3.0);
    states.push(session.editor().keys().clone());

    let [start, end] =
        [0, 30].map(|frame| session.harness.get_by_label(&format!("Key of goal at frame {frame}")).rect().center());
    session.drag(&[end, start.lerp(end, 1.2), start.lerp(end, 1.5)]);
    assert_eq!(session.key_times(), [0.0, 1.5]);
    states.push(session.editor().keys().clone());

    session.press(Modifiers::NONE, Key::Delete);
    assert_eq!(session.key_times(), [0.0]);
    for state in states.iter().rev() {
        session.press(Modifiers::COMMAND, Key::Z);
        assert_eq!(session.editor().keys(), state);
    }
    for state in &states[1..] {
        session.press(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z);
        assert_eq!(session.editor().keys(), state);
    }
    assert_between(&mut session, 0.5, 1.0 / 3.0);
}

#[test]
fn a_value_is_dragged_in_the_plot_as_one_step() {
    let mut session = Session::of(ARM);
    let [first, second] =
        [(0.0, [1.0, 2.0, 0.0]), (1.0, [1.5, 0.8, 0.0])].map(|(time, place)| session.key_goal(time, place));
    session.harness.get_by_label("y").click();
    session.settle();
    let [high, low] = [1, 2].map(|key| session.harness.get_by_label(&format!("Value 2 of key {key}")).rect().center());
    session.drag(&[0.0, 0.2, 0.5].map(|t| low + vec2(0.0, t * (high.y - low.y))));
    assert!(session.selected().position.distance(second.with_y(first.y.midpoint(second.y))) < 1e-3);
    session.press(Modifiers::COMMAND, Key::Z);
    assert!(session.selected().position.distance(second) < 1e-5);
}

#[test]
fn auto_key_keys_a_drag_and_a_slider_and_a_pose_that_was_left_comes_back() {
    let mut session = Session::of(&ARM.replace("return", "scene:add_avar('grip', { min = 0, max = 10 }) return"));
    session.drag(&[GOAL, [1.0, 2.0, 0.0]].map(|point| session.on_screen(point)));
    let posed = session.selected().position;
    session.go_to(1.0);
    assert!(session.selected().position == GOAL.into() && posed != GOAL.into() && session.key_times().is_empty());
    session.press(Modifiers::COMMAND, Key::Z);
    assert!(session.selected().position == posed && session.open().time() == 0.0);

    session.go_to(0.5);
    session.click("Auto-key");
    session.drag(&[GOAL, [1.0, 2.0, 0.0]].map(|point| session.on_screen(point)));
    session.go_to(1.0);
    session.harness.get_by_role(Role::Slider).click();
    session.settle();
    assert_eq!(session.key_times(), [0.5, 1.0]);
    assert!(session.editor().keys().to_text().contains(r#"{ "time": 1, "value": [5], "ease": "sine" }"#));
}

#[test]
fn a_new_clip_starts_from_the_one_that_is_shown_and_takes_an_avars_key() {
    let mut session = Session::baked();
    session.click("Rise");
    session.settle();
    session.click("New…");
    session.settle();
    session.harness.event(Event::Text("Higher".into()));
    session.click("Start from Rise");
    session.click("Make it");
    session.until(|open| open.clip().is_some_and(|clip| clip.label == "Higher" && clip.duration == 1.0));
    session.go_to(0.5);
    session.until_lifted(1.5);

    session.harness.get_by_role(Role::Slider).click();
    session.settle();
    session.click("Key lift");
    session.go_to(1.0);
    session.until_lifted(5.0);
    assert!(session.open().choices.held.is_empty());
    session.harness.get_by_label(r#"scene:load_keys("rig.keys.json")"#);
}

#[test]
fn the_nearest_angles_give_the_same_rotation() {
    let rotation =
        |angles: DVec3| rigbake_host::Key::value_of(&angles.to_array(), rigbake_rig::ValueType::Rotation).unwrap();
    for angles in [[10.0, 120.0, -30.0], [400.0, -20.0, 185.0], [-200.0, -95.0, 720.0]].map(DVec3::from) {
        let plain = DVec3::from_slice(&rigbake_host::Key::numbers_of(rotation(angles)));
        assert!(plain.distance(angles) > 100.0 && angles_near(plain, angles + 20.0).distance(angles) < 1e-9);
    }
}
