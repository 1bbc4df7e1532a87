//! Picking and dragging. A place in the world is put on the screen, and the drag must come back to it.

use std::sync::Arc;

use eframe::egui::{Key, Modifiers, OutputCommand, vec2};
use egui_kittest::kittest::Queryable;
use glam::{DQuat, DVec3};

use super::{ARM, GOAL, Session};
use crate::snapshot::Item;

impl Session {
    fn selected_label(&self) -> Option<String> {
        self.open().choices.selected.map(|item| self.open().subject.as_ref().unwrap().label(item))
    }

    /// The length of the gizmo's arrows in the world.
    fn gizmo_size(&self) -> f64 {
        72.0 * self.view().point_length(self.selected().position).unwrap()
    }

    fn drag_through(&mut self, way: impl IntoIterator<Item = DVec3>) {
        self.drag(&way.into_iter().map(|point| self.on_screen(point)).collect::<Vec<_>>());
    }
}

#[test]
fn a_click_selects_a_control_a_joint_or_a_mesh() {
    let mut session = Session::of(ARM);
    for (point, name) in [(GOAL, "goal"), ([0.0, 1.5, 0.0], "elbow"), ([-1.5, 0.05, 1.0], "Slab")] {
        session.click_at(point);
        assert_eq!(session.selected_label().as_deref(), Some(name));
    }
    session.drag(&[session.view().area.right_top() + vec2(-9.0, 9.0)]);
    assert_eq!(session.selected_label(), None);
    session.click_at(GOAL);
    session.harness.get_by_label_contains("two_bone_ik on hand rig.lua:6");
}

#[test]
fn ik_answers_a_drag_along_an_axis_with_no_run_and_it_snaps() {
    let mut session = Session::of(ARM);
    session.click_at(GOAL);
    let subject = session.open().subject.clone().unwrap();
    let on_arrow = |session: &Session| session.selected().position + DVec3::Y * 0.8 * session.gizmo_size();
    session.drag_through([on_arrow(&session), on_arrow(&session) + DVec3::Y * 0.437]);
    let markers = &session.open().drawn.as_ref().unwrap().snapshot.markers;
    let hand = markers.iter().find(|marker| subject.label(marker.item) == "hand").unwrap().position;
    assert!(hand.distance(DVec3::new(1.4, 1.937, 0.0)) < 1e-3, "{hand}");
    assert!(Arc::ptr_eq(&subject, session.open().subject.as_ref().unwrap()) && session.open().baked.is_some());

    session.press(Modifiers::COMMAND, Key::Z);
    session.click("Snap");
    session.drag_through([on_arrow(&session), on_arrow(&session) - DVec3::Y * 0.437]);
    assert!(session.selected().position.distance(DVec3::new(1.4, 1.1, 0.0)) < 1e-9);
}

#[test]
fn rings_and_arrows_work_in_world_and_local_axes_under_any_parent() {
    for scale in ["1, 1, 1", "-2, 2, 2"] {
        let parent = format!(
            "parent = scene:add_node('P', {{ rotation = rig.euler(10, 30, 20), scale = {{ {scale} }}, position = {{ 1.4, 1.5, 0 }} }})"
        );
        let mut session = Session::of(&ARM.replace("position = { 1.4, 1.5, 0 }", &parent));
        session.click_at(GOAL);
        let (center, size, before) = (session.selected().position, session.gizmo_size(), session.selected().rotation);
        session.press(Modifiers::NONE, Key::E);
        let on_ring = |degrees: f64| center + DQuat::from_rotation_z(degrees.to_radians()) * DVec3::X * size;
        session.click("Snap");
        session.drag_through([45.0, 90.0, 135.0].map(on_ring));
        let turned = DQuat::from_rotation_z(90_f64.to_radians()) * before;
        assert!(session.selected().rotation.angle_between(turned) < 1e-6, "{scale}");

        session.click("Snap");
        session.press(Modifiers::NONE, Key::W);
        session.press(Modifiers::NONE, Key::L);
        let axis = turned * DVec3::Y;
        session.drag_through([0.9 * size, 0.9 * size + 0.3].map(|along| center + axis * along));
        assert!(session.selected().position.distance(center + axis * 0.3) < 1e-3, "{scale}");

        session.press(Modifiers::NONE, Key::R);
        let [from, tip] =
            [0.0, session.gizmo_size()].map(|along| session.on_screen(session.selected().position + axis * along));
        session.drag(&[tip, tip + (tip - from).normalized() * 72.0]);
        assert!(session.selected().values[2].1.lanes().truncate().distance(DVec3::new(1.0, 2.0, 1.0)) < 1e-3);
    }
}

#[test]
fn a_lattice_point_is_grabbed_and_the_mesh_follows() {
    let mut session = Session::of(
        "local rig = require('rigbake') local scene = rig.scene()
        local cage = scene:add_lattice('Cage', { size = { 2, 2, 2 }, min = { -0.5, -0.5, -0.5 }, max = { 0.5, 0.5, 0.5 } })
        scene:add_mesh('Box', rig.shapes.box()):deform('lattice', { lattice = cage }) return scene",
    );
    let corner = DVec3::splat(0.5);
    let goal = corner + session.view().axes()[1] * 0.3;
    session.drag_through([corner, goal]);
    assert!(matches!(session.open().choices.selected, Some(Item::Point(_))));
    let top = |session: &Session| session.open().drawn.as_ref().unwrap().snapshot.bounds.unwrap().max.y;
    assert!((top(&session) - goal.y).abs() < 1e-3);
    // With no clip, the first key makes one.
    session.press(Modifiers::NONE, Key::K);
    assert!((top(&session) - goal.y).abs() < 1e-3 && session.open().clip().unwrap().label == "Clip");
    assert!(session.editor().keys().to_text().contains(r#""lattice": "Cage", "point": [2, 2, 2]"#));
}

#[test]
fn what_is_copied_as_lua_gives_the_same_pose() {
    let mut session = Session::of(ARM);
    let places =
        [(0.0, [1.0, 2.0, 0.0]), (1.0, [1.5, 0.8, 0.0])].map(|(time, place)| (time, session.key_goal(time, place)));
    session.harness.get_all_by_label("Copy as Lua").next().unwrap().click();
    session.harness.step();
    let commands = session.harness.output().platform_output.commands.clone();
    let [OutputCommand::CopyText(lua)] = &commands[..] else { panic!("{commands:?}") };
    std::fs::write(&session.script, ARM.replace("scene:load_keys('rig.keys.json')", lua)).unwrap();
    assert!(places.iter().all(|(time, place)| session.without_window("hand", *time).distance(*place) < 1e-5), "{lua}");
}
