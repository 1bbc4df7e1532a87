import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { judgedShared, model, script, shared, worldPosition } from "./cases.js";
import { judge, rigbake, scratch, validate } from "./judge.js";
import { Player } from "./player.js";

const quoted = (path) => JSON.stringify(model(path));
const feature = (folder) => `features/${folder}/${readdirSync(model(`features/${folder}`)).find((name) => /\.gl(b|tf)$/.test(name))}`;

judgedShared("a prop in the knight's hand", async () => {
  const body = `scene:add_locator("Before")
    scene:import(${quoted("characters/Fox.glb")}, { parent = scene:node("handslot.r"), scale = 0.005 })
    scene:add_clip("Carry", { base = "Walking_A" }):layer("Run")`;
  const result = await judge(script(body), ["-i", model("characters/Knight.glb"), "--clip", "Carry"], {
    each: (_, player) => assert.ok(worldPosition(player.node("b_Hip_01")).distanceTo(worldPosition(player.node("handslot.r"))) < 0.4),
  });
  assert.equal(result.player.json.images.length, 2);
  return result;
});

judgedShared("a masked layer on the fox", async () => {
  const body = `scene:add_clip("Look", { base = "Walk" }):layer("Survey", { mask = scene:node("b_Neck_04") })`;
  const source = await Player.open(model("characters/Fox.glb"));
  const each = ({ time }, player) => {
    for (const [clip, name] of [["Survey", "b_Head_05"], ["Walk", "b_LeftLeg01_015"]]) {
      source.seek(clip, time);
      assert.ok(source.node(name).quaternion.clone().normalize().angleTo(player.node(name).quaternion.clone().normalize()) < 0.01, name);
    }
  };
  return judge(script(body), ["-i", model("characters/Fox.glb"), "--clip", "Look"], { each });
});

judgedShared("the fox's travel moves to its root", async () => {
  const body = `local hips = scene:node("b_Hip_01")
    local step = scene:add_clip("Step", { base = "Walk", duration = 0.5 }):key(hips.position, { { 0, { 0, 0, 40 } }, { 0.5, { 0, -30, 40 } } })
    scene:add_clip("Go", { base = step, duration = 2 }):root_motion("extract", { joint = hips, to = scene:node("_rootJoint") })`;
  const each = ({ time }, player) => {
    for (const name of ["_rootJoint", "b_Hip_01"]) assert.ok(Math.abs(worldPosition(player.node(name)).z - 60 * time) < 0.1, name);
  };
  return judge(script(body), ["-i", model("characters/Fox.glb"), "--clip", "Go"], { each });
});

for (const folder of ["04_lights", "18_variants", "03_all_animations"]) {
  judgedShared(`${folder} imported twice`, () => {
    const once = `scene:add_locator("Gap") scene:import(${quoted(feature(folder))}, { position = { 1, 0, 0 } })`;
    return judge(script(`${once} ${once}`), ["-i", model("characters/Fox.glb")]);
  });
}

// three.js does not play pointers to nodes, so these are followed in the JSON.
test("imported pointers and external images reach the same things", { skip: !existsSync(shared) && "no shared folder" }, async () => {
  const [path, output] = [feature("24_animation_pointer"), join(scratch, "pointers.gltf")];
  const body = `scene:add_locator("Gap") scene:import(${quoted(path)})`;
  execFileSync(rigbake, ["bake", script(body), "-i", model("characters/Fox.glb"), "-o", output], { stdio: "pipe" });
  const [source, written] = [model(path), output].map((file) => JSON.parse(readFileSync(file, "utf8")));
  const reached = (json) => json.animations.at(-1).channels.map(({ target }) => {
    const pointer = target.extensions?.KHR_animation_pointer.pointer ?? `/nodes/${target.node}/${target.path}`;
    const [, list, index, rest] = pointer.match(/^\/(\D+)\/(\d+)\/(.*)$/);
    return [list, list.split("/").reduce((parent, key) => parent[key], json)[index].name, rest];
  });
  assert.deepEqual(reached(written), reached(source));
  const codes = async (file) => new Set([...(await validate(file))].map((error) => error.split(" ")[0]));
  const inherited = await codes(model(path));
  assert.deepEqual([...(await codes(output))].filter((code) => !inherited.has(code)), []);
});
