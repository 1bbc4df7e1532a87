import assert from "node:assert/strict";
import { assertClipsKept, judgedShared, model, script, sharedCase } from "./cases.js";
import { judge } from "./judge.js";
import { Player } from "./player.js";

judgedShared("32 joints follow the tube to 0.19% rms and 0.97% at worst before correctives", async () => {
  const result = await judge(sharedCase("tube.lua"), ["--set", "as=skin", "--set", "joints=32"]);
  const { diagonal, meshes: [mesh] } = result.report;
  assert.equal(result.player.json.skins[0].joints.length, mesh.joints);
  assert.ok(mesh.joints <= 32 && mesh.targets <= 64 && result.normalDegrees <= 3);
  assert.ok(mesh.skin_rms <= 0.0019 * diagonal && mesh.skin_error <= 0.0097 * diagonal);
  return result;
});

for (const stage of ["before_skin", "after_skin"]) {
  judgedShared(`the fox keeps its joints and clips under a deformer ${stage}`, async () => {
    const input = model("characters/Fox.glb");
    const body = `scene:mesh("fox"):deform("bend", { stage = "${stage}", axis = "+z", toward = "+x", angle = function(t) return 25 * math.sin(4 * t) end }):bake_as("skin")`;
    const result = await judge(script(body), ["-i", input]);
    const [source, output] = [(await Player.open(input)).json, result.player.json];
    const own = source.skins[0].joints;
    assert.deepEqual(output.skins[0].joints.slice(0, own.length), own);
    assert.equal(output.skins[0].joints.length, own.length + result.report.meshes[0].joints);
    await assertClipsKept(input, result.player, ({ target }) => target.node >= source.nodes.length || target.path === "weights");
    return result;
  });
}

judgedShared("a mesh's own targets play under a fitted skin", async () => {
  const body = `scene:meshes()[1]:deform("twist", { axis = "+x", angle = function(t) return 30 * math.sin(t) end }):bake_as("skin", { joints = 8 })`;
  const result = await judge(script(body), ["-i", model("features/MorphStressTest.gltf")]);
  assert.ok(result.report.meshes[0].joints > 0);
  return result;
});
