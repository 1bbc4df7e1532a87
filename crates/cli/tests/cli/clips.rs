//! `retarget`, and files of clips alone.

use crate::support::Folder;

fn studio() -> Folder {
    let folder = Folder::new();
    folder.write("cub.glb", include_bytes!("../../../../assets/character.glb"));
    folder.write("mocap/stroll.bvh", include_bytes!("../../../../assets/stroll.bvh"));
    folder
}

#[test]
fn retarget_prints_its_map_and_gives_the_bytes_of_the_script() {
    let folder = studio();
    let text = folder.ok(&["retarget", "cub.glb", "mocap/*.bvh", "-o", "a.glb", "--depfile", "a.d", "--strict"]);
    let has_row = |words: [&str; 3]| text.lines().any(|line| line.split_whitespace().eq(words));
    assert!(
        has_row(["LeftUpLeg", "->", "thigh_left"])
            && text.contains("model: tail_1")
            && text.contains("foot slide 0 cm"),
        "{text}"
    );
    assert!(String::from_utf8(folder.read("a.d")).unwrap().contains("stroll.bvh"));
    folder.write(
        "b.lua",
        "local scene = require('rigbake').load('cub.glb') scene:import_clips('mocap/*.bvh') return scene",
    );
    folder.ok(&["bake", "b.lua", "-o", "b.glb"]);
    assert!(folder.read("a.glb") == folder.read("b.glb"));

    assert!(
        folder
            .ok(&["inspect", "mocap/stroll.bvh"])
            .lines()
            .any(|line| line.contains("left_toes") && line.contains("LeftToeBase"))
    );
    folder.ok(&["bake", "slide.lua", "-o", "box.glb"]);
    folder.fails(&["retarget", "box.glb", "mocap/stroll.bvh"], 1, &["cannot be matched", "--map \"Pelvis=\""]);
    folder.fails(&["retarget", "cub.glb", "mocap/stroll.bvh", "-o", "cub.glb"], 1, &["also an input"]);
}

#[test]
fn split_clips_writes_each_as_clips_only_would() {
    let folder = studio();
    folder.ok(&["bake", "cub.glb", "--split-clips", "--depfile", "all.d"]);
    folder.ok(&["bake", "cub.glb", "--clips-only", "--clip", "Walk", "-o", "walk.glb"]);
    assert!(folder.read("out/cub/Walk.glb") == folder.read("walk.glb"));
    assert!(folder.read("out/cub/Idle.glb").len() < folder.read("cub.glb").len() / 4);
    assert!(String::from_utf8(folder.read("all.d")).unwrap().contains("Idle.glb:"));
    folder.fails(&["bake", "cub.glb", "--split-clips", "-o", "one.glb"], 2, &["give -o a folder"]);
}
