//! The panels, driven as a user would, with real workers and no graphics.

mod gizmos;
mod key_files;
mod keys;
mod viewing;

use std::path::PathBuf;
use std::time::{Duration, Instant};

use eframe::egui::{self, Event, Modifiers, PointerButton, Pos2, accesskit::Role};
use egui_kittest::Harness;
use egui_kittest::kittest::{NodeT, Queryable};
use glam::DVec3;
use rigbake_host::RunOptions;

use super::keying::Editor;
use super::open::{Open, Status};
use super::panels;
use super::state::State;
use crate::render::View;
use crate::snapshot::Selected;

const SCRIPT: &str = "local rig = require('rigbake')
local scene = rig.scene()
local box, lift = scene:add_mesh('Crate', rig.shapes.box()), scene:add_avar('lift', { min = 0, max = 10 })
scene:drive(box.position.y, lift)
scene:add_clip('Rise'):key(lift, { { 0, 0 }, { 1, 3 } })
scene:add_clip('Wobble', { duration = 2 }):drive(lift, function(t) return 1 + math.sin(t) end)
return scene";

/// An arm that reaches for a control at [`GOAL`], over a slab.
const ARM: &str = "local rig = require('rigbake')
local scene = rig.scene()
scene:add_mesh('Slab', rig.shapes.box({ size = { 4, 0.1, 4 } }))
local elbow = scene:add_joint('elbow', { parent = scene:add_joint('shoulder', { position = { 0, 0.1, 0 } }), position = { 0, 1.4, 0 } })
local goal = scene:add_control('goal', { position = { 1.4, 1.5, 0 } })
scene:add_joint('hand', { parent = elbow, position = { 1.4, 0, 0 } }):constrain('two_bone_ik', { target = goal })
scene:add_clip('Reach', { duration = 2 })
scene:load_keys('rig.keys.json')
return scene";
const GOAL: [f64; 3] = [1.4, 1.5, 0.0];

struct Session {
    harness: Harness<'static, State>,
    script: PathBuf,
    _folder: tempfile::TempDir,
}

impl Session {
    fn empty() -> Self {
        let folder = tempfile::tempdir().unwrap();
        let script = folder.path().join("rig.lua");
        std::fs::write(&script, SCRIPT).unwrap();
        let state = State::new(&egui::Context::default(), RunOptions::default(), None);
        let harness = Harness::builder()
            .with_size([1300.0, 800.0])
            .with_step_dt(0.001)
            .build_ui_state(|ui, state| panels::show(ui, state, None), state);
        Self { harness, script, _folder: folder }
    }

    fn baked() -> Self {
        Self::of(SCRIPT)
    }

    fn of(script: &str) -> Self {
        let mut session = Self::empty();
        std::fs::write(&session.script, script).unwrap();
        session.harness.state_mut().open(session.script.clone());
        session.until(|open| matches!(open.status, Status::Baked(_)) && open.drawn.is_some());
        session
    }

    fn open(&self) -> &Open {
        self.harness.state().open.as_ref().unwrap()
    }

    #[track_caller]
    fn until(&mut self, is_done: impl Fn(&Open) -> bool) {
        let started = Instant::now();
        while !self.harness.state().open.as_ref().is_some_and(&is_done) {
            assert!(started.elapsed() < Duration::from_secs(60), "it never happened");
            self.harness.step();
            std::thread::sleep(Duration::from_millis(2));
        }
        self.harness.step();
    }

    #[track_caller]
    fn until_lifted(&mut self, height: f64) {
        self.until(|open| {
            open.drawn
                .as_ref()
                .and_then(|drawn| drawn.snapshot.bounds)
                .is_some_and(|bounds| (bounds.center().y - height).abs() < 1e-5)
        });
    }

    fn click(&mut self, label: &str) {
        self.harness
            .get_all_by_label_contains(label)
            .find(|node| node.accesskit_node().role() != Role::Label)
            .unwrap()
            .click();
        self.harness.run_steps(2);
    }

    fn editor(&self) -> &Editor {
        self.open().editor.as_ref().unwrap()
    }

    fn key_file(&self) -> PathBuf {
        self.script.with_extension("keys.json")
    }

    /// Waits until the picture is of the latest keys and choices.
    #[track_caller]
    fn settle(&mut self) {
        self.harness.run_steps(2);
        self.until(Open::is_up_to_date);
    }

    fn press(&mut self, modifiers: Modifiers, key: egui::Key) {
        self.harness.key_press_modifiers(modifiers, key);
        self.settle();
    }

    fn view(&self) -> View {
        let area = self.harness.get_by_label("Viewport").rect();
        let diagonal = self.open().subject.as_ref().unwrap().diagonal as f32;
        View::new(&self.open().choices.orbit.unwrap().eye(area.aspect_ratio(), diagonal), area)
    }

    fn on_screen(&self, point: impl Into<DVec3>) -> Pos2 {
        self.view().project(point.into()).unwrap()
    }

    /// Presses the button at the first point, and lets it go at the last.
    fn drag(&mut self, way: &[Pos2]) {
        let button = |pos, pressed| Event::PointerButton {
            pos,
            button: PointerButton::Primary,
            pressed,
            modifiers: Modifiers::NONE,
        };
        let moves = way[1..].iter().flat_map(|point| [point; 2]).map(|point| Event::PointerMoved(*point));
        for event in [Event::PointerMoved(way[0]), button(way[0], true)]
            .into_iter()
            .chain(moves)
            .chain([button(way[way.len() - 1], false)])
        {
            self.harness.event(event);
            self.settle();
        }
    }

    fn click_at(&mut self, point: impl Into<DVec3>) {
        self.drag(&[self.on_screen(point)]);
    }

    fn selected(&self) -> &Selected {
        self.open().drawn.as_ref().unwrap().snapshot.selected.as_ref().unwrap()
    }

    fn go_to(&mut self, time: f64) {
        self.harness.state_mut().open.as_mut().unwrap().choices.time = time;
        self.settle();
    }

    /// The times of all keys.
    fn key_times(&self) -> Vec<f64> {
        let tracks = self.editor().keys().clips.values().flat_map(|clip| clip.tracks.values());
        tracks.flatten().map(|key| key.time).collect()
    }

    /// Drags the goal of [`ARM`] to about a place, and keys it. Gives where it went.
    fn key_goal(&mut self, time: f64, place: [f64; 3]) -> DVec3 {
        self.go_to(time);
        if self.open().choices.selected.is_none() {
            self.click_at(GOAL);
        }
        self.drag(&[self.on_screen(self.selected().position), self.on_screen(place)]);
        self.press(Modifiers::NONE, egui::Key::K);
        self.selected().position
    }

    /// Where a node is when the script runs with no window, in its last clip.
    fn without_window(&self, node: &str, time: f64) -> DVec3 {
        let rig = rigbake_host::run(&self.script, &RunOptions::default(), &mut Vec::new()).unwrap().rig;
        let mut pose = rig.pose();
        rig.evaluate(rig.clips().last().unwrap(), time, &mut pose).unwrap();
        pose.world_position(rig.scene().nodes.iter().position(|it| it.name.as_deref() == Some(node)).unwrap())
    }
}
