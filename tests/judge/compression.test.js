import assert from "node:assert/strict";
import { join } from "node:path";
import { assertClipsKept, judged, judgedShared, model, script, sharedCase } from "./cases.js";
import { judge, project } from "./judge.js";
import { Player } from "./player.js";

/** Every vertex attribute and index of a node, as three.js reads them. */
function geometry(player, node) {
  const rows = (attribute) => Array.from({ length: attribute.count * attribute.itemSize }, (_, place) =>
    attribute.getComponent(Math.floor(place / attribute.itemSize), place % attribute.itemSize));
  return player.primitives(node).map(({ geometry: { attributes, index } }) =>
    [index && rows(index), ...Object.keys(attributes).sort().map((name) => rows(attributes[name]))]);
}

async function compressesWithoutLoss(input) {
  const result = await judge(script(""), ["-i", input, "--engine", "three", "--meshopt"]);
  assert.deepEqual(result.player.json.extensionsRequired, ["EXT_meshopt_compression"]);
  await assertClipsKept(input, result.player);
  const source = await Player.open(input);
  source.nodes.forEach((_, node) => assert.deepEqual(geometry(result.player, node), geometry(source, node)));
  return result;
}

judged("meshopt keeps every number of the character", () => compressesWithoutLoss(join(project, "assets/character.glb")));

judgedShared("meshopt keeps every number of the fox", () => compressesWithoutLoss(model("characters/Fox.glb")));

judgedShared("the tube, quantized and compressed, has the error that is reported", async () => {
  const result = await judge(sharedCase("tube.lua"), ["--engine", "three", "--quantize", "--meshopt", "--set", "around=20"]);
  assert.deepEqual(result.player.json.extensionsRequired, ["KHR_mesh_quantization", "EXT_meshopt_compression"]);
  assert.ok(Math.abs(result.error - result.report.error) <= 0.01 * result.report.tolerance);
  return result;
});

async function quantizes(input, ...flags) {
  const result = await judge(script(""), ["-i", input, "--engine", "three", "--quantize", ...flags]);
  assert.ok(result.error <= result.report.error + 0.01 * result.report.tolerance && result.normalDegrees < 1.5);
  return result;
}

for (const flags of [[], ["--meshopt"], ["--optimize", "--meshopt"]]) {
  const name = ["--quantize", ...flags].join(" ");
  judged(`${name} holds the character within the reported error`, () => quantizes(join(project, "assets/character.glb"), ...flags));
  judgedShared(`${name} holds the fox within the reported error`, () => quantizes(model("characters/Fox.glb"), ...flags));
}
