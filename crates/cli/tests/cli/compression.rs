use crate::support::Folder;

const TWIST: &str = "local rig = require('rigbake')
local scene = rig.scene()
scene:add_mesh('Ball', rig.shapes.sphere()):deform('twist', { angle = function(t) return 20 * t end })
scene:add_clip('Turn', { duration = 1 })
return scene";

fn bake(folder: &Folder, flags: &[&str]) -> Vec<u8> {
    folder.ok(&[&["bake", "twist.lua", "--engine", "three"], flags].concat());
    folder.read("out/twist.glb")
}

fn mentions(file: &[u8], text: &str) -> bool {
    file.windows(text.len()).any(|bytes| bytes == text.as_bytes())
}

#[test]
fn each_flag_shrinks_the_file_and_a_script_can_set_both() {
    let folder = Folder::new();
    folder.write("twist.lua", TWIST);
    let [plain, quantized, both] = [&[][..], &["--quantize"], &["--quantize", "--meshopt"]].map(|it| bake(&folder, it));
    assert!(both.len() < quantized.len() && quantized.len() < plain.len());
    assert!(mentions(&quantized, "KHR_mesh_quantization") && mentions(&both, "EXT_meshopt_compression"));
    let options = "scene:bake_options({ quantize = true, meshopt = true }) return scene";
    folder.write("twist.lua", TWIST.replace("return scene", options));
    assert_eq!(bake(&folder, &[]), both);
}

#[test]
fn a_profile_without_the_extension_names_those_with_it() {
    let folder = Folder::new();
    folder.fails(&["bake", "slide.lua", "--quantize"], 1, &["\"portable\"", "unity, unreal, three, babylon"]);
    folder.fails(&["bake", "slide.lua", "--meshopt", "--engine", "unreal"], 1, &["unity, three, babylon"]);
    assert!(!folder.path("out").exists());
}
