//! Opening, playing, plotting and reloading.

use std::path::PathBuf;

use eframe::egui::{self, accesskit::Role};
use egui_kittest::kittest::Queryable;

use super::{SCRIPT, Session};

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
    // The heat map is of one frame, so the report must be of frames too.
    let at_frames = "scene:bake_options({ tolerance_at = 'frames' }) return scene";
    let mut session = Session::of(&SCRIPT.replace("return scene", at_frames));
    session.click("Crate");
    session.click("world position");
    session.until(|open| open.drawn.as_ref().is_some_and(|drawn| drawn.series.len() == 3));
    assert!(
        session.open().drawn.as_ref().unwrap().series[1].iter().all(|[time, y]| (y - 1.0 - time.sin()).abs() < 1e-12)
    );
    session.harness.get_by_label("Measured error");

    let worst = session.open().baked.as_ref().unwrap().report.clips[1].clone();
    session.harness.state_mut().open.as_mut().unwrap().choices.time = worst.worst.unwrap().frame as f64 / 30.0;
    session.harness.get_by_role_and_label(Role::Button, "Error").click();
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
