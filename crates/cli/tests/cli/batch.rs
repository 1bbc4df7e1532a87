use crate::support::Folder;

/// With the different models `a.glb` and `b.gltf`, and `pass.lua`, which loads one.
fn models() -> Folder {
    let folder = Folder::new();
    folder.ok(&["bake", "slide.lua", "-o", "a.glb"]);
    folder.ok(&["bake", "slide.lua", "-o", "b.gltf", "--set", "reach=3"]);
    folder.write("pass.lua", "return require('rigbake').load()");
    folder
}

#[test]
fn each_output_is_what_its_model_gives_alone() {
    let folder = models();
    let output = folder.command(&["bake", "pass.lua", "-i", "b.gltf", "-i", "a.glb"]).output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
    let printed = String::from_utf8(output.stdout).unwrap();
    assert!(printed.find("out/b.glb").unwrap() < printed.find("out/a.glb").unwrap());
    folder.ok(&["bake", "pass.lua", "-i", "a.glb", "-o", "alone.glb"]);
    folder.ok(&["bake", "pass.lua", "-i", "b.gltf", "-o", "one/"]);
    assert_eq!(folder.read("out/a.glb"), folder.read("alone.glb"));
    assert_eq!(folder.read("out/b.glb"), folder.read("one/b.glb"));
    assert_ne!(folder.read("out/a.glb"), folder.read("out/b.glb"));
}

#[test]
fn a_failure_does_not_stop_the_rest() {
    let folder = models();
    folder.write("bad.glb", "not a model");
    let line = "bake pass.lua -i a.glb -i bad.glb -i b.gltf -o baked --jobs 1 --report all.json --depfile all.d";
    folder.fails(&line.split(' ').collect::<Vec<_>>(), 1, &["error: bad.glb: ", "1 of 3 models failed"]);
    let report: serde_json::Value = serde_json::from_slice(&folder.read("all.json")).unwrap();
    let entries = report["models"].as_array().unwrap();
    assert_eq!(entries.iter().map(|entry| &entry["model"]).collect::<Vec<_>>(), ["a.glb", "bad.glb", "b.gltf"]);
    assert_eq!(entries[1]["failure"]["line"], 1);
    assert_eq!(entries[2]["bytes"], folder.read("baked/b.glb").len());
    let depfile = String::from_utf8(folder.read("all.d")).unwrap().replace("\\\n", "");
    let rules: Vec<_> =
        depfile.lines().map(|rule| (rule.split(':').next().unwrap(), rule.contains("b.gltf"))).collect();
    assert_eq!(rules, [("baked/a.glb", false), ("baked/bad.glb", false), ("baked/b.glb", true)]);
}

#[test]
fn clashing_names_are_refused_before_any_work() {
    let folder = models();
    folder.fails(&["bake", "pass.lua", "-i", "a.glb", "-i", "other/A.gltf"], 2, &["a.glb and other/A.gltf"]);
    folder.fails(&["bake", "pass.lua", "-i", "a.glb", "-i", "b.gltf", "-o", "out/x.glb"], 2, &["a folder"]);
    folder.ok(&["bake", "pass.lua", "-i", "a.glb", "-i", "b.gltf", "--dry-run", "--report", "out/all.json"]);
    assert!(!folder.path("out").exists());
}

#[test]
fn a_report_cannot_replace_a_model_that_was_never_read() {
    let folder = models();
    let original = folder.read("a.glb");
    folder.write("pass.lua", "error('early')");
    folder.fails(&["bake", "pass.lua", "-i", "a.glb", "-i", "b.gltf", "--report", "a.glb"], 1, &["another name"]);
    assert_eq!(folder.read("a.glb"), original);
}

#[test]
fn a_model_in_place_of_the_script_cannot_replace_the_others() {
    let folder = models();
    folder.ok(&["bake", "b.gltf", "-o", "c.glb"]);
    let original = folder.read("c.glb");
    folder.fails(&["bake", "a.glb", "-i", "c.glb", "-o", ".", "--overwrite-input"], 1, &["c.glb would be ignored"]);
    assert_eq!(folder.read("c.glb"), original);
}
