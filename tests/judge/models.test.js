// Every shared model: passed through, baked again, and rigged.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { model, script } from "./cases.js";
import { judge, rigbake, scratch, validate } from "./judge.js";

const models = existsSync(model("")) ? readdirSync(model(""), { recursive: true }).filter((path) => /\.gl(b|tf)$/.test(path)) : [];
const run = (...args) => execFileSync(rigbake, args, { stdio: "pipe", maxBuffer: 1 << 30 });

function json(path) {
  const bytes = readFileSync(path);
  return JSON.parse(path.endsWith(".glb") ? bytes.subarray(20, 20 + bytes.readUInt32LE(12)) : bytes);
}

/** A document without the numbers that say where its data is stored. */
function content(document) {
  const storage = ["accessors", "bufferViews", "buffers", "asset", "extensionsUsed", "extensionsRequired"];
  const places = /^(input|output|indices|inverseBindMatrices|bufferView|uri|mimeType|[A-Z_]+(_\d+)?)$/;
  const kept = Object.fromEntries(Object.entries(document).filter(([key]) => !storage.includes(key)));
  return JSON.parse(JSON.stringify(kept, (key, value) => (places.test(key) && typeof value !== "object" ? undefined : value)));
}

const RIG = `local carried = scene:joints()
  for _, node in ipairs(scene:nodes()) do carried[#carried + 1] = node end
  carried[1]:constrain("aim", { target = { 3, 2, 5 }, weight = 0.5 })
  local mesh = scene:meshes()[1]
  if mesh then mesh:deform("wave", { amplitude = rig.args.size / 50, wavelength = rig.args.size * 4, from = 0, to = 1, phase = function(t) return 90 * t end }) end`;

for (const [number, name] of models.entries()) {
  test(`${name} passes through whole, and takes a constraint and a deformer`, async () => {
    const input = model(name);
    const [once, twice] = ["once", "twice"].map((round) => join(scratch, `${round}${number}.glb`));
    run("bake", script(""), "-i", input, "-o", once, "--report", `${once}.json`);
    run("bake", script(""), "-i", once, "-o", twice);
    const inherited = await validate(input);
    assert.deepEqual([...(await validate(once))].filter((error) => !inherited.has(error)), []);
    assert.deepEqual(content(json(once)), content(json(input)));
    assert.ok(statSync(twice).size <= statSync(once).size);

    const report = JSON.parse(readFileSync(`${once}.json`));
    const clips = report.clips.slice(0, 2).flatMap((clip) => ["--clip", clip.name]);
    const [before, after] = [input, once].map((file) => run("sample", file, "--vertices", "--time", "0.4", "--time", "1.1", ...clips));
    assert.ok(before.equals(after), "the motion differs");

    const flags = ["-i", input, "--set", `size=${report.diagonal}`, ...clips];
    // three.js does not play pointers at nodes, so those are only validated.
    const used = json(input).extensionsUsed ?? [];
    if (!used.includes("KHR_animation_pointer")) {
      assert.ok((await judge(script(RIG), flags)).report.clips.some((clip) => clip.baked_channels > 0));
      return;
    }
    run("bake", script(RIG), "-o", twice, ...flags);
    assert.deepEqual([...(await validate(twice))].filter((error) => !inherited.has(error)), []);
  });
}
