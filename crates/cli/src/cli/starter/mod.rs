//! The first script of a project.

mod part;

use std::collections::BTreeSet;

use glam::DVec3;
use rigbake_host::lua_string;
use rigbake_scene::Scene;

const WITHOUT_MODEL: &str = r##"local rig = require("rigbake")

-- For a model of your own, write rig.load("model.glb").
local scene = rig.scene()
local stalk = scene:add_mesh("Stalk", rig.shapes.cylinder({ radius = 0.15, height = 2, along = 24 }), {
  material = { base_color = "#5fb878" },
})

local lean = scene:add_avar("lean", { default = 0, min = -90, max = 90 })
stalk:deform("bend", { axis = "+y", toward = "+x", angle = lean })

local clip = scene:add_clip("Sway", { loop = true })
clip:key(lean, { { 0, -50, ease = "sine" }, { 1, 50, ease = "sine" }, { 2, -50 } })
"##;

/// A script that bakes as it stands. `model` is a path as the script should write it, and its scene. `roles` are its
/// joints, if it is a humanoid.
pub(crate) fn starter(name: &str, model: Option<(&str, &Scene)>, roles: &[(String, usize)]) -> String {
    let keys = lua_string(&std::path::Path::new(name).with_extension("keys.json").to_string_lossy());
    let footer = format!("\n-- What you pose and key in the window.\nscene:load_keys({keys})\n\nreturn scene\n");
    let name = lua_string(name);
    let header = format!("-- See each save with `rigbake view {name}`, and export with `rigbake bake {name}`.\n");
    let Some((path, scene)) = model else { return header + WITHOUT_MODEL + &footer };

    let joints =
        Vec::from_iter(scene.skins.iter().flat_map(|skin| skin.joints.iter().copied()).collect::<BTreeSet<_>>());
    let nodes = || 0..scene.nodes.len();
    let meshes: Vec<_> = nodes().filter(|&node| scene.nodes[node].mesh.is_some()).collect();
    let mut text =
        header + &format!("local rig = require(\"rigbake\")\n\nlocal scene = rig.load({})\n", lua_string(path));
    text +=
        &listed("Joints", nodes().filter(|node| joints.contains(node)).map(|node| node_argument(scene, node, &joints)));
    text += &listed("Meshes", meshes.iter().map(|&node| node_argument(scene, node, &meshes)));
    text += &listed("Clips", (0..scene.clips.len()).map(|clip| clip_argument(scene, clip)));

    let joint = |role: &str| roles.iter().find(|(name, _)| name == role).map(|(_, joint)| *joint);
    if let Some(hips) = joint("hips").filter(|_| joint("head").is_some() && !joints.is_empty()) {
        let feet = ["left_foot", "right_foot"].map(joint).into_iter().flatten();
        let legs = feet.map(|foot| scene.rest_world(foot).translation.distance(scene.rest_world(hips).translation));
        text += &biped(scene, legs.reduce(f64::min).unwrap_or(0.0));
    } else if let Some(node) = part::part_to_turn(scene, &joints) {
        let (finder, among) = if joints.contains(&node) { ("joint", joints) } else { ("node", nodes().collect()) };
        text += &look_around(scene, node, &format!("scene:{finder}({})", node_argument(scene, node, &among)));
    }
    text + &footer
}

/// Lua that gives a humanoid its controls, and keys a few of them.
fn biped(scene: &Scene, leg_length: f64) -> String {
    let base = base_clip(scene).map(|clip| format!("base = {}, ", clip_argument(scene, clip))).unwrap_or_default();
    let dip = crate::cli::terminal::short(0.15 * leg_length);
    format!(
        r#"
-- Controls for the root, hips, chest, head, hands, elbows, feet and knees. Their keys are offsets from the clip.
local body = require("rigbake.biped").add(scene)

local clip = scene:add_clip("LookAround", {{ {base}duration = 3 }})
-- The hips and hands dip, while the feet stay planted.
for _, control in pairs({{ body.hips, body.left_hand, body.right_hand }}) do
  clip:key(control.position.y, {{ {{ 0, 0, ease = "sine" }}, {{ 1.5, -{dip}, ease = "sine" }}, {{ 3, 0 }} }})
end
clip:key(body.head.euler.y, {{
  {{ 0, 0, ease = "sine" }}, {{ 0.5, -45, ease = "sine" }}, {{ 2.5, 45, ease = "sine" }}, {{ 3, 0 }},
}})
"#
    )
}

/// Lua that makes a node aim at a moving target. `found` is the expression that finds the node.
fn look_around(scene: &Scene, node: usize, found: &str) -> String {
    let world = scene.rest_world(node);
    let forward = DVec3::from([0, 1, 2].map(|axis| world.matrix3.col(axis).normalize_or_zero().z));
    let axis = forward.abs().max_position();
    let axis = format!("{}{}", if forward[axis] < 0.0 { '-' } else { '+' }, ["x", "y", "z"][axis]);
    let size = crate::cli::terminal::short(scene.rest_diagonal());
    let base = base_clip(scene).map(|clip| format!("base = {}, ", clip_argument(scene, clip))).unwrap_or_default();
    format!(
        r#"
-- One part turns to watch a point. `rigbake describe` lists what else a rig can do.
local part = {found}

local function ahead(sideways)
  return part.rest.world_position + rig.vec3(sideways, 0, 1) * {size}
end

local target = scene:add_locator("Target", {{ position = ahead(0) }})
local interest = scene:add_avar("interest", {{ default = 0, min = 0, max = 1 }})
part:constrain("aim", {{ target = target, axis = "{axis}", keep_offset = true, weight = interest }})

local clip = scene:add_clip("LookAround", {{ {base}duration = 3 }})
clip:key(interest, {{ {{ 0, 0, ease = "sine" }}, {{ 0.5, 1 }}, {{ 2.5, 1, ease = "sine" }}, {{ 3, 0 }} }})
clip:key(target.position, {{ {{ 0.5, ahead(-1), ease = "sine" }}, {{ 2.5, ahead(1) }} }})
"#
    )
}

/// The idle clip with the plainest name, or else the first. A look is lost under a fall or an attack.
fn base_clip(scene: &Scene) -> Option<usize> {
    (0..scene.clips.len()).min_by_key(|&clip| {
        let name = scene.clips[clip].name.as_deref().unwrap_or_default();
        if name.to_lowercase().contains("idle") { name.len() } else { usize::MAX }
    })
}

/// A name in quotes where it is unique among `names`, else the index.
fn name_or_index<'a>(index: usize, own: &Option<String>, names: impl Iterator<Item = &'a Option<String>>) -> String {
    own.as_deref().filter(|_| names.filter(|name| *name == own).count() == 1).map_or(index.to_string(), lua_string)
}

fn node_argument(scene: &Scene, node: usize, among: &[usize]) -> String {
    name_or_index(node, &scene.nodes[node].name, among.iter().map(|&other| &scene.nodes[other].name))
}

fn clip_argument(scene: &Scene, clip: usize) -> String {
    name_or_index(clip, &scene.clips[clip].name, scene.clips.iter().map(|clip| &clip.name))
}

/// A Lua comment that lists these names or indices, wrapped to the width of a line.
fn listed(title: &str, ids: impl Iterator<Item = String>) -> String {
    const MAX_LISTED: usize = 100;
    let mut lines = Vec::new();
    for (index, id) in ids.take(MAX_LISTED + 1).enumerate() {
        let id = if index == MAX_LISTED { "and more; see `rigbake inspect`".into() } else { id };
        match lines.last_mut() {
            None => lines.push(format!("-- {title}: {id}")),
            Some(line) if line.len() + id.len() < 116 => *line += &format!(", {id}"),
            Some(_) => lines.push(format!("--   {id}")),
        }
    }
    lines.into_iter().map(|line| line + "\n").collect()
}
