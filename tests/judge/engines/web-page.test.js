import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { project } from "../judge.js";
import { picturesOf } from "../web_page.js";

test("the manual's three.js page draws a clip, and loops it", async () => {
  const [start, later, nextRound] = await picturesOf(join(project, "assets/character.glb"), "Walk", [0.25, 0.75, 1.25]);
  assert.ok(!start.equals(later));
  assert.ok(start.equals(nextRound));
});
