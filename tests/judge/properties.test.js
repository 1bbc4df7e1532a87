// Cameras, lights and materials, animated with KHR_animation_pointer.
import assert from "node:assert/strict";
import { judged, judgedShared, model, script, sharedCase } from "./cases.js";
import { judge } from "./judge.js";

const FOV = "/cameras/0/perspective/yfov";

judgedShared("a camera flies past the fox and zooms in", async () => {
  const result = await judge(sharedCase("flythrough.lua"));
  const frames = result.properties.get(`${FOV} in Flythrough`);
  assert.equal(frames.length, result.report.clips.at(-1).frames);
  for (const [frame, { played }] of frames.entries()) {
    const wanted = 40 + 10 * Math.cos((Math.PI * frame) / (frames.length - 1));
    assert.ok(Math.abs((played[0] * 180) / Math.PI - wanted) <= 0.0101, `${played} in frame ${frame}`);
  }
  assert.ok(result.properties.has(`${FOV} in Walk`));
  return result;
});

const overshooting = `
local lens, flat = scene:add_camera("Lens"), scene:add_camera("Flat", { size = 2 })
local lamp = scene:add_light("Lamp", { type = "spot", range = 5, outer_angle = 90 })
local paint = scene:add_material("Paint")
scene:add_locator("Unwritten")
local box = scene:add_mesh("Box", rig.shapes.box(), { material = paint })
local clip = scene:add_clip("Pulse", { duration = 1 })
for _, property in ipairs({ lens.fov, flat.half_height, lamp.color.g, lamp.intensity, lamp.range, lamp.outer_angle,
  paint.base_color.r, paint.emissive.b, paint.emissive_strength, paint.metallic, paint.roughness }) do
  clip:drive(property, function(time) return 0.5 + 2 * math.sin(7 * time) end)
end
clip:key(box.position.x, { { 0, 0 }, { 1, 1 } })`;

for (const engine of ["portable", "babylon"]) {
  judged(`properties that overshoot stay legal for ${engine}`, async () => {
    const result = await judge(script(overshooting, "rig.scene()"), ["--engine", engine]);
    assert.equal(result.properties.size, 11);
    for (const frames of result.properties.values()) assert.ok(frames.every(({ played }) => Math.min(...played) >= 0));
    return result;
  });
}

judged("a node after a locator is hidden", async () => {
  const body = `scene:add_locator("Unwritten")
scene:add_mesh("Box", rig.shapes.box())
local visible = scene:pointer("/nodes/1/extensions/KHR_node_visibility/visible")
scene:add_clip("Blink"):key(visible, { { 0, 1 }, { 0.5, 0 }, { 1, 1 } }, { curve = "step" })`;
  const result = await judge(script(body, "rig.scene()"));
  const [{ target }] = result.player.json.animations[0].channels;
  assert.equal(target.extensions.KHR_animation_pointer.pointer, "/nodes/0/extensions/KHR_node_visibility/visible");
  assert.ok(result.player.json.extensionsUsed.includes("KHR_node_visibility"));
  return result;
});

judgedShared("the fox's texture scrolls", async () => {
  const body = `scene:add_clip("Scroll"):key(scene:material(0).uv_offset.x, { { 0, 0 }, { 1, 1 } })`;
  const result = await judge(script(body), ["-i", model("characters/Fox.glb")]);
  assert.ok([...result.properties.keys()].some((key) => key.endsWith("/offset in Scroll")));
  assert.ok(result.player.json.extensionsUsed.includes("KHR_texture_transform"));
  return result;
});
