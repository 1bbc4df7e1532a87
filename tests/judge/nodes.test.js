import assert from "node:assert/strict";
import { assertClipsKept, degrees, judged, judgedShared, model, sampled, script, sharedCase, worldAxis, worldPosition } from "./cases.js";
import { judge } from "./judge.js";

judgedShared("the fox watches the ball, and keeps its own clips", async () => {
  let watching = 0;
  const each = (moment, player) => {
    if (moment.avars.interest < 1) return;
    const head = player.node("b_Head_05");
    assert.ok(degrees(worldAxis(head, 0), sampled(moment, "Ball").sub(worldPosition(head))) < 0.5);
    watching++;
  };
  const result = await judge(sharedCase("fox_glance.lua"), [], { each });
  assert.equal(watching, 61);
  await assertClipsKept(model("characters/Fox.glb"), result.player);
  return result;
});

judgedShared("the knight's wrist is on its target wherever it can reach", async () => {
  const gaps = [];
  const each = (moment, player) => {
    const wrist = player.node("wrist.l");
    const [tip, middle, root] = [wrist, wrist.parent, wrist.parent.parent].map(worldPosition);
    const [grip, upper, lower] = [sampled(moment, "Grip"), root.distanceTo(middle), middle.distanceTo(tip)];
    const span = root.distanceTo(grip);
    if (span <= upper + lower && span >= Math.abs(upper - lower)) gaps.push(tip.distanceTo(grip));
  };
  const result = await judge(sharedCase("knight_retrofit.lua"), [], { each });
  assert.equal(result.player.json.animations.length, 76);
  assert.ok(gaps.length > result.frames / 2);
  assert.ok(Math.max(...gaps) <= result.report.tolerance);
  return result;
});

for (const duration of [2, 0.1, 1 / 30]) {
  judged(`angles 720° apart play as two turns in ${duration.toFixed(2)} s`, async () => {
    const body = `local box = scene:add_mesh("Box", rig.shapes.box())
      scene:add_clip("Spin"):key(box.euler, { { 0, { 0, 0, 0 } }, { ${duration}, { 0, 720, 0 } } })`;
    const result = await judge(script(body, "rig.scene()"));
    let [turned, before] = [0, null];
    for (let step = 0; step <= 200; step++) {
      result.player.seek("Spin", (duration * step) / 200);
      const now = worldAxis(result.player.node("Box"), 0);
      if (before) turned += degrees(before, now) * Math.sign(before.clone().cross(now).y);
      before = now;
    }
    assert.ok(Math.abs(turned - 720) < 0.1, `it turned ${turned}°`);
    return result;
  });
}

for (const [file, head, hand] of [
  ["characters/Robot.glb", '"Head"', '"Palm2.R"'],
  ["characters/CesiumMan.gltf", "15", "18"],
]) {
  judgedShared(`${file} takes an aim and IK`, async () => {
    const body = `local head, hand = scene:joint(${head}), scene:joint(${hand})
      head:constrain("aim", { target = { 3, 2, 5 }, axis = "+z", up = "+y" })
      hand:constrain("two_bone_ik", { target = hand.rest.world_position:lerp(head.rest.world_position, 0.3) })`;
    const result = await judge(script(body), ["-i", model(file)]);
    assert.ok(result.report.clips.every((clip) => clip.baked_channels >= 3));
    return result;
  });
}
