import assert from "node:assert/strict";
import { judged, judgedShared, model, script, worldPosition } from "./cases.js";
import { judge } from "./judge.js";
import { Player } from "./player.js";

judgedShared("the fox with fewer keys, at its own keys' times too", async () => {
  const result = await judge(script(""), ["-i", model("characters/Fox.glb"), "--optimize", "--tolerance", "0.025%"]);
  const { player, report } = result;
  assert.ok(report.clips.reduce((sum, clip) => sum + clip.keys, 0) <= 1273);
  const source = await Player.open(model("characters/Fox.glb"));
  for (const clip of source.gltf.animations) {
    for (const time of new Set(clip.tracks.flatMap((track) => [...track.times]))) {
      [source, player].forEach((each) => each.seek(clip.name, time));
      for (const [index, node] of source.nodes.entries()) {
        const error = worldPosition(node).distanceTo(worldPosition(player.nodes[index]));
        assert.ok(error <= report.tolerance, `${node.name} in ${clip.name} at ${time} s`);
      }
    }
  }
  return result;
});

judged("cubic keys for three.js", async () => {
  const body = `local clip, joint = scene:add_clip("Sway", { duration = 3, fps = 60 }), nil
    for i = 1, 4 do
      joint = scene:add_mesh("J" .. i, rig.shapes.box(), { parent = joint, position = { 0, 1, 0 } })
      clip:drive(joint.euler.z, function(t) return 30 * math.sin(2 * t + i) end)
    end
    clip:drive(joint.euler.y, function(t) return 60 * t * t end)
    clip:drive(joint.position.x, math.sin):drive(joint.scale.y, function(t) return 2 + math.cos(2 * t) end)`;
  const path = script(body, "rig.scene()");
  const [cubic, linear] = [await judge(path, ["--engine", "three"]), await judge(path)];
  const kinds = ({ player }) => new Set(player.json.animations[0].samplers.map((sampler) => sampler.interpolation));
  assert.deepEqual([...kinds(cubic)], ["CUBICSPLINE"]);
  assert.ok(!kinds(linear).has("CUBICSPLINE") && cubic.report.bytes < linear.report.bytes);
  return cubic;
});
