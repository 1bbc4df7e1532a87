// Files of clips alone, played on the model that they were made from.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { model, motion, needsShared, script } from "../cases.js";
import { project, rigbake, scratch, validate } from "../judge.js";
import { loadEngine } from "../players/index.js";
import { Player } from "../player.js";
import { engines, filesIn } from "./limits.js";

const TIMES = [0, 0.2, 0.45];

/** Everything that places a vertex, in one row of numbers for each clip. */
async function play(player, nodes, clips) {
  const rows = [];
  for (const clip of clips) {
    const row = [];
    for (const time of TIMES) {
      await player.seek(clip, time);
      for (const node of nodes) {
        const parts = player.parts(node).flatMap(({ weights, skin }) => [weights ?? [], ...(skin?.palette ?? [])]);
        row.push(...[player.matrix(node) ?? [], ...parts].flatMap((numbers) => [...numbers]));
      }
    }
    rows.push(row);
  }
  return rows;
}

/** `body` adds the clips A and B. They must play on the model just as they do in a bake of all of it. */
function playsOnModel(name, path, body, options) {
  for (const engine of ["three", "godot"].filter((engine) => engines.includes(engine))) {
    test(`clips alone play on ${name} in ${engine}`, options, async (context) => {
      const folder = mkdtempSync(join(scratch, "clips-"));
      const bake = (output, ...args) => {
        execFileSync(rigbake, ["bake", ...args, "-o", join(folder, output)], { stdio: "pipe" });
        return join(folder, output);
      };
      // Godot's player reads one file, so a model in several is packed first.
      const original = path.endsWith(".glb") ? path : bake("original.glb", path);
      const edit = [script(body), "-i", original, "--clip", "A", "--clip", "B"];
      const [whole, together] = [bake("whole.glb", ...edit), bake("clips.glb", ...edit, "--clips-only")];
      const apart = filesIn(bake("split", ...edit, "--split-clips"), /\.glb$/);
      assert.equal(apart.length, 2);
      const inherited = await validate(original);
      for (const file of [together, ...apart]) {
        assert.deepEqual([...(await validate(file))].filter((error) => !inherited.has(error)), []);
        assert.equal((await Player.open(file)).json.materials, undefined);
      }

      const { open } = await loadEngine(engine);
      const nodes = [...(await Player.open(original)).nodes.keys()];
      let worst = 0;
      for (const [file, clips] of [[together, [0, 1]], [apart[0], [0]], [apart[1], [1]]]) {
        const rows = await play(await open(whole), nodes, clips);
        assert.notDeepEqual(rows[0], rows[1]);
        const player = await open(original);
        await player.borrowClips(file);
        const played = (await play(player, nodes, clips.keys())).flat();
        assert.deepEqual(player.errors ?? [], []);
        assert.equal(played.length, rows.flat().length);
        rows.flat().forEach((number, index) => (worst = Math.max(worst, Math.abs(number - played[index]))));
      }
      context.diagnostic(`the largest difference is ${worst}`);
      assert.ok(worst < 1e-5, `off by ${worst}`);
    });
  }
}

const edits = (base, options = "mirror = true") => `
  scene:add_clip("A", { base = ${base}, ${options} })
  scene:add_clip("B", { base = ${base}, speed = -1 })`;
const FIRST = "scene:clips()[1]";

playsOnModel("the example character", join(project, "assets/character.glb"), edits('"Walk"'), {});
playsOnModel("the knight", model("characters/Knight.glb"), edits('"Walking_A"'), needsShared);
playsOnModel("a fox", motion("gltf/m2m_fox.glb"), edits('"Walk"'), needsShared);
playsOnModel("a mesh with morph targets", model("features/MorphStressTest.gltf"), edits(FIRST, "speed = 2"), needsShared);
playsOnModel("a skinned face", motion("vrm/godette_vrm0.vrm"), `
  scene:add_clip("A"):key(scene:mesh("Face"):morph(2), { { 0, 0 }, { 1, 1 } }):key(scene:humanoid().head.euler.y, { { 0, 0 }, { 1, 40 } })
  scene:add_clip("B", { base = "A", speed = -1, mirror = true })`, needsShared);
