//! The commands that only print.

use serde_json::{Value, json};

use crate::support::Folder;

#[test]
fn sample_gives_exact_values() {
    let printed = Folder::new().ok(&[
        "sample",
        "slide.lua",
        "--clip",
        "Slide",
        "--time",
        "0.5",
        "--set",
        "reach=4",
        "--vertices",
    ]);
    let moment: Value = serde_json::from_str(&printed).unwrap();
    let (cube, spot) = (&moment["nodes"][0], &moment["nodes"][1]);
    assert_eq!((&moment["avars"]["reach"], &cube["world_position"]), (&json!(2.0), &json!([2.0, 0.0, 0.0])));
    assert!((cube["world_rotation"][1].as_f64().unwrap() + 22.5_f64.to_radians().sin()).abs() < 1e-12);
    assert_eq!((cube["positions"].as_array().unwrap().len(), &spot["index"]), (24, &Value::Null));
}

#[test]
fn inspect_shows_what_was_baked_and_no_locator() {
    let folder = Folder::new();
    folder.ok(&["bake", "slide.lua", "-o", "slide.gltf"]);
    let printed = folder.ok(&["inspect", "slide.gltf"]);
    assert!(
        printed.contains("0  Box  mesh Box, 24 vertices") && printed.contains("Slide  1.000 s  30 fps"),
        "{printed}"
    );
    assert!(!printed.contains("Spot"));
}

#[test]
fn describe_lists_kinds_and_their_parameters() {
    let folder = Folder::new();
    assert!(["two_bone_ik", "catmull_rom", "sine"].iter().all(|kind| folder.ok(&["describe"]).contains(kind)));
    assert!(folder.ok(&["describe", "aim"]).contains("weight: a number signal; from 0 to 1; default 1"));
    folder.fails(&["describe", "aym"], 1, &["Did you mean \"aim\"?"]);
}

#[test]
fn inspect_tells_which_axis_of_a_joint_points_along_its_bone_forward_and_up() {
    let folder = Folder::new();
    // A quarter turn about x takes the joint's +y forward, and its -z up.
    let script = "local rig = require('rigbake') local scene = rig.scene()
        local arm = scene:add_joint('Arm', { rotation = rig.euler(90, 0, 0) })
        local hand = scene:add_joint('Hand', { parent = arm, position = { -1, 0, 0 }, rotation = rig.euler(0, 0, 30) })
        scene:add_mesh('Box', rig.shapes.box()):bind({ arm, hand }) return scene";
    folder.write("arm.lua", script);
    folder.ok(&["bake", "arm.lua"]);
    let printed = folder.ok(&["inspect", "out/arm.glb", "--axes"]).split_whitespace().collect::<Vec<_>>().join(" ");
    assert!(printed.contains("Arm -x +y -z") && printed.contains("Hand -x (30° off) +y (30° off) -z"), "{printed}");
}
