// Meshes that are baked in regions and cut into several nodes, as three.js plays them.
import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { judged, judgedShared, model, motion, needsShared, script } from "./cases.js";
import { bake, judge, project } from "./judge.js";

async function cutAndJudged(body, flags) {
  const result = await judge(script(body), flags);
  assert.ok(result.report.meshes[0].nodes > 1 && result.normalDegrees < 5, JSON.stringify(result.report.meshes));
  return result;
}

judged("delta mush on the character, with few targets to a node", () =>
  cutAndJudged('scene:mesh("Body"):deform("delta_mush", { stage = "after_skin" }):bake_as("regions", { max_targets = 12 })', [
    "-i", join(project, "assets/character.glb"),
  ]));

judgedShared("dual quaternions on the fox, with few targets to a node", () =>
  cutAndJudged('scene:mesh("fox"):skinning("dual_quaternion"):bake_as("regions", { max_targets = 24 })', ["-i", model("characters/Fox.glb")]));

test("delta mush on a coarse horse keeps its shape, though its normals want more targets than there are", needsShared, () => {
  const body = 'scene:mesh("Horse"):deform("delta_mush", { stage = "after_skin" })';
  const { report } = bake(script(body), ["-i", motion("gltf/m2m_horse.glb")]);
  assert.ok(report.meshes[0].method === "regions" && report.error_between_frames <= report.tolerance);
  assert.ok(report.warnings.some((warning) => warning.message.includes("normals")));
});
