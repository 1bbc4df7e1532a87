//! The panels, driven as a user would, with real workers and no graphics.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use eframe::egui::{self, accesskit::Role};
use egui_kittest::Harness;
use egui_kittest::kittest::{NodeT, Queryable};
use rigbake_host::RunOptions;

use super::panels;
use super::state::{Open, State, Status};

const SCRIPT: &str = "local rig = require('rigbake')
local scene = rig.scene()
local box, lift = scene:add_mesh('Crate', rig.shapes.box()), scene:add_avar('lift', { min = 0, max = 10 })
scene:drive(box.position.y, lift)
scene:add_clip('Rise'):key(lift, { { 0, 0 }, { 1, 3 } })
scene:add_clip('Wobble', { duration = 2 }):drive(lift, function(t) return 1 + math.sin(t) end)
return scene";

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
            .build_ui_state(|ui, state| panels::show(ui, state, None), state);
        Self { harness, script, _folder: folder }
    }

    fn baked() -> Self {
        let mut session = Self::empty();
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
}

#[derive(Debug)]
struct Dropped(PathBuf);

impl egui::DroppedFile for Dropped {
    fn path(&self) -> &std::path::Path {
        &self.0
    }

    fn bytes(&self) -> Result<Vec<u8>, String> {
        std::fs::read(&self.0).map_err(|error| error.to_string())
    }
}

#[test]
fn the_start_screen_opens_what_is_dropped_on_it() {
    let mut session = Session::empty();
    session.harness.get_by_label_contains("Drop a Lua script");
    session.harness.input_mut().dropped_files.push(std::sync::Arc::new(Dropped(session.script.clone())));
    session.until_lifted(1.0);
    assert_eq!(session.open().clip().unwrap().label, "Wobble");
}

#[test]
fn the_clip_list_and_the_transport_choose_the_frame() {
    let mut session = Session::baked();
    session.click("Rise");
    session.click("Next frame");
    session.until_lifted(0.1);
    session.click("End");
    session.until_lifted(3.0);
    session.harness.get_by_label("frame 30 / 30");
    session.click("Play or pause");
    assert!(session.open().choices.is_playing && session.open().time() < 1.0);
}

#[test]
fn a_slider_holds_its_avar_and_is_copied_as_lua() {
    let mut session = Session::baked();
    // The middle of its range.
    session.harness.get_by_role(Role::Slider).click();
    session.until_lifted(5.0);
    session.harness.get_by_label("Copy as Lua").click();
    session.harness.step();
    let copied = egui::OutputCommand::CopyText("scene:drive(scene:avar(\"lift\"), 5)\n".into());
    assert!(session.harness.output().platform_output.commands.contains(&copied));
    session.click("Release all");
    session.until_lifted(1.0);
}

#[test]
fn a_node_is_plotted_and_the_heat_map_stays_within_the_report() {
    let mut session = Session::baked();
    session.click("Crate");
    session.click("world position");
    session.until(|open| open.drawn.as_ref().is_some_and(|drawn| drawn.series.len() == 3));
    assert!(
        session.open().drawn.as_ref().unwrap().series[1].iter().all(|[time, y]| (y - 1.0 - time.sin()).abs() < 1e-12)
    );
    session.harness.get_by_label("Measured error");

    let worst = session.open().baked.as_ref().unwrap().report.clips[1].clone();
    session.harness.state_mut().open.as_mut().unwrap().choices.time = worst.worst.unwrap().frame as f64 / 30.0;
    session.click("Error");
    session.until(|open| {
        open.drawn
            .as_ref()
            .and_then(|drawn| drawn.snapshot.error)
            .is_some_and(|error| (error - worst.error).abs() < 1e-6)
    });
}

#[test]
fn a_reload_keeps_the_view_and_an_error_keeps_the_last_good_rig() {
    let mut session = Session::baked();
    session.click("Rise");
    session.click("End");
    session.until_lifted(3.0);
    let orbit = session.open().choices.orbit;

    std::fs::write(&session.script, SCRIPT.replace("add_avar", "add_avra")).unwrap();
    session.until(|open| open.problem.as_ref().is_some_and(|problem| problem.fault.message.contains("add_avra")));
    session.harness.get_by_label_contains("rig.lua:3");
    session.click("Wobble");
    session.until_lifted(1.0);
    session.click("Rise");
    session.click("End");

    std::fs::write(&session.script, SCRIPT.replace("{ 1, 3 }", "{ 1, 7 }")).unwrap();
    session.until_lifted(7.0);
    assert!(session.open().problem.is_none() && session.open().choices.orbit == orbit);
}
