use serde_json::Value;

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

/// Numbers children before their parents, as Blender does.
fn reverse_nodes(model: &mut Value) {
    let nodes = model["nodes"].as_array_mut().unwrap();
    nodes.reverse();
    let last = nodes.len() as u64 - 1;
    for (list, field) in [("nodes", "children"), ("scenes", "nodes"), ("skins", "joints"), ("skins", "skeleton")] {
        renumber(model[list].as_array_mut().unwrap().iter_mut().filter_map(|it| it.get_mut(field)).collect(), last);
    }
    let clips = model.get_mut("animations").and_then(Value::as_array_mut).into_iter().flatten();
    let channels = clips.flat_map(|clip| clip["channels"].as_array_mut().unwrap());
    renumber(channels.map(|channel| &mut channel["target"]["node"]).collect(), last);
}

fn renumber(values: Vec<&mut Value>, last: u64) {
    for value in values {
        match value {
            Value::Array(values) => renumber(values.iter_mut().collect(), last),
            index => *index = (last - index.as_u64().unwrap()).into(),
        }
    }
}

/// The starter for a column 2 high. Its joints are a chain at the `heights`.
fn column_starter(names: [&str; 4], heights: [f64; 4], more: &str) -> (Folder, String) {
    let folder = Folder::new();
    let script = format!(
        "local rig = require('rigbake') local scene = rig.scene()
        local names, heights, joints = {{ '{}' }}, {{ {} }}, {{}}
        for i = 1, 4 do
          local position = {{ 0, heights[i] - (heights[i - 1] or 0), 0 }}
          joints[i] = scene:add_joint(names[i], {{ parent = joints[i - 1], position = position }})
        end
        local body = scene:add_mesh('Body', rig.shapes.cylinder {{ radius = 0.2, height = 2, along = 20 }})
        body:bind(joints, {{ method = 'nearest' }})
        {more}
        return scene",
        names.join("', '"),
        heights.map(|height| height.to_string()).join(", "),
    );
    folder.write("model.lua", script);
    folder.ok(&["bake", "model.lua", "-o", "model.gltf"]);
    let mut model = serde_json::from_slice(&folder.read("model.gltf")).unwrap();
    reverse_nodes(&mut model);
    folder.write("model.gltf", model.to_string());
    folder.ok(&["init", "model.gltf"]);
    folder.ok(&["bake", "rig.lua", "--strict"]);
    let starter = String::from_utf8(folder.read("rig.lua")).unwrap();
    (folder, starter)
}

/// The farthest that a vertex of the baked file moves between looking left and looking right.
fn farthest_move(folder: &Folder) -> f64 {
    let [left, right] = ["0.5", "2.5"].map(|time| {
        let printed = folder.ok(&["sample", "out/rig.glb", "--clip", "LookAround", "--vertices", "--time", time]);
        let sample: Value = serde_json::from_str(&printed).unwrap();
        let meshes = sample["nodes"].as_array().unwrap().iter().filter_map(|node| node["positions"].as_array());
        meshes
            .flatten()
            .map(|it| glam::DVec3::from([0, 1, 2].map(|axis| it[axis].as_f64().unwrap())))
            .collect::<Vec<_>>()
    });
    left.iter().zip(right).map(|(left, right)| left.distance(right)).fold(0.0, f64::max)
}

#[test]
fn the_starter_turns_a_joint_that_carries_the_mesh() {
    let cases = [
        (["Hips", "Neck", "Head", "HeadTop_End"], [0.0, 1.4, 1.6, 2.1], "Head"),
        (["Hips", "Spine", "Neck", "Head"], [0.0, 1.0, 1.6, 2.1], "Neck"),
        (["a", "b", "c", "d"], [0.0, 0.3, 1.4, 2.1], "c"),
    ];
    for (names, heights, wanted) in cases {
        let (folder, starter) = column_starter(names, heights, "");
        assert!(starter.contains(&format!("local part = scene:joint(\"{wanted}\")")), "{starter}");
        // A quarter turn carries a point at radius 0.2 along a chord.
        assert!((farthest_move(&folder) - 0.2 * 2f64.sqrt()).abs() < 0.01);
    }
}

#[test]
fn the_starter_plays_over_an_idle_clip() {
    let clips = "for _, name in ipairs { 'Death', 'Idle_Crouching', 'Idle' } do
        scene:add_clip(name):key(joints[1].position.y, { { 0, 0 }, { 1, 0.1 } }) end";
    let (_, starter) = column_starter(["a", "b", "c", "d"], [0.0, 0.3, 1.4, 2.1], clips);
    assert!(starter.contains("base = \"Idle\","), "{starter}");
}

#[test]
fn a_humanoid_starts_from_the_biped() {
    let folder = Folder::new();
    folder.write("cub.glb", include_bytes!("../../../../assets/character.glb"));
    folder.ok(&["init", "cub.glb"]);
    folder.ok(&["bake", "rig.lua", "--strict"]);
    assert!(String::from_utf8(folder.read("rig.lua")).unwrap().contains("require(\"rigbake.biped\")"));
    // A quarter turn of the head carries its nose, which is over 0.2 from the neck, along a chord.
    assert!(farthest_move(&folder) > 0.2 * 2f64.sqrt());
}

#[test]
fn the_starter_keeps_straight_arms_within_reach() {
    let folder = Folder::new();
    // In a T-pose, a hand that stayed put as the hips dipped would be out of reach.
    let script = "local rig = require('rigbake') local scene = rig.scene()
        local function bone(name, parent, x, y, z) return scene:add_joint(name, { parent = parent, position = { x, y, z or 0 } }) end
        local hips = bone('Hips', nil, 0, 1) local chest = bone('Chest', bone('Spine', hips, 0, 0.2), 0, 0.2) bone('Head', chest, 0, 0.3)
        for side, x in { Left = 1, Right = -1 } do
            bone(side .. 'Foot', bone(side .. 'Knee', bone(side .. 'Thigh', hips, 0.1 * x, 0), 0, -0.45, 0.03), 0, -0.45, -0.03)
            bone(side .. 'Hand', bone(side .. 'Elbow', bone(side .. 'UpperArm', chest, 0.2 * x, 0.1), 0.3 * x, 0), 0.3 * x, 0)
        end
        scene:add_mesh('Body', rig.shapes.box({ size = 0.3 }), { position = { 0, 1.2, 0 } }):bind(scene:joints())
        return scene";
    folder.write("person.lua", script);
    folder.ok(&["bake", "person.lua", "-o", "person.glb"]);
    folder.ok(&["init", "person.glb"]);
    assert!(String::from_utf8(folder.read("rig.lua")).unwrap().contains("rigbake.biped"));
    folder.ok(&["bake", "rig.lua", "--strict"]);
}
