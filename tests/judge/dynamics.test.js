import assert from "node:assert/strict";
import { judgedShared, model, script, worldPosition } from "./cases.js";
import { judge } from "./judge.js";
import { Player } from "./player.js";

judgedShared("a spring chain on the fox's tail moves it, and closes the seam of Run", async () => {
  const input = model("characters/Fox.glb");
  const body = `scene:joint("b_Tail03_014"):constrain("spring_chain", { root = scene:joint("b_Tail01_012"), gravity = { 0, -300, 0 } })`;
  const result = await judge(script(body), ["-i", input]);
  const tip = (player, time) => {
    player.seek("Run", time);
    return worldPosition(player.node("b_Tail03_014"));
  };
  const { duration, seam } = result.report.clips.find((clip) => clip.name === "Run");
  assert.ok(seam <= result.report.tolerance);
  assert.ok(tip(result.player, 0).distanceTo(tip(result.player, duration)) <= result.report.tolerance);
  assert.ok(tip(result.player, 0.3).distanceTo(tip(await Player.open(input), 0.3)) > 1);
  return result;
});
