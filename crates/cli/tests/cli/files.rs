//! Files as people save them, and outputs as other programs meet them.

use crate::support::{Folder, SCRIPT};

#[test]
fn scripts_and_models_work_in_any_encoding_and_at_any_path() {
    let folder = Folder::new();
    let script = SCRIPT.replace("'Box'", "'Boîte'");
    folder.write("plain.lua", &script);
    folder.ok(&["bake", "plain.lua", "-o", "plain.gltf"]);
    folder.ok(&["bake", "plain.gltf", "-o", "plain.glb"]);
    let model = String::from_utf8(folder.read("plain.gltf")).unwrap();
    let encodings: [fn(&str) -> Vec<u8>; 4] = [
        |text| format!("\u{feff}{text}").into(),
        |text| text.replace('\n', "\r\n").into(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.chars().map(|c| c as u8).collect(),
    ];
    for encode in encodings {
        folder.write("mes rigs/Été 1.LUA", encode(&script));
        folder.write("mes rigs/Été 1.GLTF", encode(&model));
        folder.ok(&["bake", "mes rigs/Été 1.LUA", "-o", "à part/A.GLTF"]);
        folder.ok(&["bake", "mes rigs/Été 1.GLTF"]);
        assert!(
            folder.read("à part/A.GLTF") == model.as_bytes()
                && folder.read("out/Été 1.glb") == folder.read("plain.glb")
        );
    }
}

#[test]
fn the_gltf_crate_loads_an_output_with_keys_targets_and_a_skin() {
    let folder = Folder::new();
    let more = "box:deform('twist', { angle = reach }):bind({ scene:add_joint('Root') }) return scene";
    folder.write("slide.lua", SCRIPT.replace("return scene", more));
    folder.ok(&["bake", "slide.lua"]);
    let document = gltf::Gltf::from_slice(&folder.read("out/slide.glb")).unwrap();
    assert!(document.meshes().flat_map(|mesh| mesh.primitives()).all(|primitive| primitive.morph_targets().len() > 0));
    assert_eq!((document.skins().len(), document.animations().len()), (1, 1));
}

#[test]
fn a_cyclic_hierarchy_is_an_error() {
    let folder = Folder::new();
    folder.write("ring.gltf", r#"{"asset":{"version":"2.0"},"nodes":[{"children":[1]},{"children":[0]}]}"#);
    folder.fails(&["inspect", "ring.gltf"], 1, &["ring.gltf", "help:"]);
}

/// A limit on the size of files stands in for a full disk. Past it a write fails or, by default, the process is killed.
#[cfg(unix)]
#[test]
fn a_full_disk_or_a_kill_in_mid_write_leaves_the_last_output() {
    let folder = Folder::new();
    folder.ok(&["bake", "slide.lua"]);
    let good = folder.read("out/slide.glb");
    for (on_overflow, status) in [("trap '' XFSZ", Some(1)), ("true", None)] {
        let line = format!("{on_overflow}; ulimit -c 0; ulimit -f 1; exec \"$0\" bake slide.lua --set reach=5");
        let mut shell = std::process::Command::new("sh");
        let output =
            shell.current_dir(folder.path("")).args(["-c", &line, env!("CARGO_BIN_EXE_rigbake")]).output().unwrap();
        assert_eq!(output.status.code(), status);
        assert!(status.is_none() || String::from_utf8_lossy(&output.stderr).contains("cannot write out/slide.glb"));
        assert!(folder.read("out/slide.glb") == good);
    }
    folder.fails(&["bake", "slide.lua", "-o", "slide.lua/below.glb"], 1, &["cannot write", "writable"]);
}

#[test]
fn it_gives_its_version_and_completions() {
    let folder = Folder::new();
    assert_eq!(folder.ok(&["--version"]), format!("rigbake {}\n", env!("CARGO_PKG_VERSION")));
    assert!(folder.ok(&["completions", "bash"]).contains("--tolerance"));
}
