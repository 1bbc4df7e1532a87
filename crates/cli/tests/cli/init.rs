use crate::support::Folder;

#[test]
fn the_starter_bakes_as_it_stands_and_is_never_replaced() {
    let folder = Folder::new();
    folder.ok(&["init"]);
    assert!(folder.ok(&["bake", "rig.lua", "--strict"]).contains("Sway"));
    folder.write("rig.lua", "mine");
    assert!(folder.ok(&["init"]).contains("kept rig.lua"));
    assert_eq!(folder.read("rig.lua"), b"mine");
}

#[test]
fn a_models_names_stay_plain_text_in_its_starter() {
    let folder = Folder::new();
    let script = "local rig = require('rigbake') local scene = rig.scene()
        scene:add_clip('a\\n\"b'):key(scene:add_mesh('\")\\nerror(1)--\\27', rig.shapes.box()).position.x, { { 0, 0 }, { 1, 1 } }) return scene";
    folder.write("odd.lua", script);
    folder.ok(&["bake", "odd.lua", "-o", "modèles/my model.GLB"]);
    folder.ok(&["init", "modèles/my model.GLB", "-o", "rigs/start.lua"]);
    assert!(
        String::from_utf8(folder.read("rigs/start.lua")).unwrap().contains("rig.load(\"../modèles/my model.GLB\")")
    );
    let printed = folder.ok(&["bake", "rigs/start.lua", "--strict"]) + &folder.ok(&["inspect", "out/start.glb"]);
    assert!(printed.contains("LookAround") && !printed.contains('\x1b'));
}

#[test]
fn the_stubs_are_lua_and_know_the_plugins() {
    let folder = Folder::new();
    folder.write(
        "plugins/puff.lua",
        "require('rigbake').define_deformer('puff', { point = print, params = { by = { type = 'number' } } })",
    );
    folder.ok(&["init"]);
    let stubs = String::from_utf8(folder.read(".rigbake/rigbake.lua")).unwrap();
    assert!(stubs.contains("kind: \"puff\", params?: deformer.puff)") && stubs.contains("---@field by NumberSignal"));
    // Every function that they declare exists.
    folder.write("stubs.lua", stubs);
    let check = "local rig = require('rigbake') for name in pairs(require('stubs')) do assert(rig[name]) end return rig.scene()";
    folder.write("check.lua", check);
    folder.ok(&["bake", "check.lua", "--dry-run"]);
}
