use crate::support::{Folder, SCRIPT};

#[test]
fn writes_the_model_the_report_and_the_depfile() {
    let folder = Folder::new();
    let printed =
        folder.ok(&["bake", "slide.lua", "--report", "report.json", "--depfile", "slide.d", "--tolerance", "0.01"]);
    assert!(printed.contains("Slide") && printed.contains("out/slide.glb"));
    let report: serde_json::Value = serde_json::from_slice(&folder.read("report.json")).unwrap();
    assert_eq!((&report["tolerance"], &report["clips"][0]["frames"]), (&0.01.into(), &31.into()));
    assert_eq!(report["bytes"], folder.read("out/slide.glb").len());
    assert_eq!(folder.read("slide.d"), b"out/slide.glb: \\\n  slide.lua\n");
}

#[test]
fn any_number_of_threads_gives_the_same_bytes() {
    let folder = Folder::new();
    folder.ok(&["bake", "slide.lua", "-o", "one.glb", "--jobs", "1"]);
    folder.ok(&["bake", "slide.lua", "-o", "five.glb", "--jobs", "5"]);
    assert_eq!(folder.read("one.glb"), folder.read("five.glb"));
}

#[test]
fn a_failure_shows_the_line_and_leaves_the_last_output() {
    let folder = Folder::new();
    folder.ok(&["bake", "slide.lua"]);
    let good = folder.read("out/slide.glb");
    folder.write("cut.glb", &good[..good.len() / 2]);
    for (from, to, words) in [
        ("'aim'", "'aym'", &["slide.lua:5", "box:constrain('aym'", "Did you mean \"aim\"?"][..]),
        ("rig.scene()", "rig.load('cut.glb')", &["slide.lua:2", "cut.glb", "help:"]),
        ("rig.scene()", "rig.load('absent.glb')", &["slide.lua:2", "absent.glb", "help:"]),
        ("return scene", "while true do end", &["slide.lua:7", "--timeout"]),
    ] {
        folder.write("slide.lua", SCRIPT.replace(from, to));
        folder.fails(&["bake", "slide.lua", "--timeout", "0.3"], 1, words);
        assert_eq!(folder.read("out/slide.glb"), good);
    }
}

#[test]
fn wrong_usage_is_status_two() {
    let folder = Folder::new();
    folder.fails(&["bake"], 2, &["SCRIPT"]);
    folder.fails(&["bake", "slide.lua", "--tolerance", "tight"], 2, &["0.05%"]);
    folder.fails(&["bake", "slide.lua", "--engine", "quake"], 2, &["godot"]);
}

#[test]
fn an_input_is_not_overwritten_unless_asked() {
    let folder = Folder::new();
    folder.ok(&["bake", "slide.lua", "-o", "model.glb"]);
    let original = folder.read("model.glb");
    folder.write("pass.lua", "return require('rigbake').load()");
    folder.fails(&["bake", "pass.lua", "-i", "model.glb", "-o", "./model.glb"], 1, &["--overwrite-input"]);
    folder.fails(&["bake", "pass.lua", "-i", "model.glb", "--report", "pass.lua"], 1, &["pass.lua"]);
    folder.ok(&["bake", "pass.lua", "-i", "model.glb", "-o", "model.glb", "--overwrite-input"]);
    assert_eq!(folder.read("model.glb"), original);
}

#[test]
fn a_dry_run_writes_nothing_and_strict_fails_on_a_warning() {
    let folder = Folder::new();
    let unreachable = "local b = scene:add_node('B', { parent = box })
        scene:add_node('C', { parent = b }):constrain('two_bone_ik', { target = { 9, 0, 0 } }) return scene";
    folder.write("slide.lua", SCRIPT.replace("return scene", unreachable));
    folder.ok(&["bake", "slide.lua", "--dry-run", "--report", "out/report.json"]);
    folder.fails(&["bake", "slide.lua", "--strict"], 1, &["out of reach", "--strict"]);
    assert!(!folder.path("out").exists());
}

#[test]
fn wrong_usage_is_found_before_any_work() {
    let folder = Folder::new();
    for (flags, words) in [
        ("-o out/a.fbx", ".glb or .gltf"),
        ("--report .", "is a folder"),
        ("--report out/x --depfile out/./x", "the same file"),
        ("--plugins absent", "no such folder"),
    ] {
        folder.fails(&["bake", "slide.lua"].into_iter().chain(flags.split(' ')).collect::<Vec<_>>(), 2, &[words]);
    }
    assert!(!folder.path("out").exists());
}

#[test]
fn a_dry_run_can_print_its_report_and_a_flag_can_turn_an_option_off() {
    let folder = Folder::new();
    folder.write("slide.lua", crate::support::SCRIPT.replace("return", "scene:bake_options { meshopt = true } return"));
    folder.fails(&["bake", "slide.lua"], 1, &["--meshopt=false"]);
    let printed = folder.ok(&["bake", "slide.lua", "--meshopt=false", "-o", "new/", "--dry-run", "--report", "-"]);
    let report: serde_json::Value = serde_json::from_str(&printed).unwrap();
    assert_eq!(std::path::Path::new(report["output"].as_str().unwrap()), std::path::Path::new("new/slide.glb"));
    assert!(!folder.path("new").exists());
}
