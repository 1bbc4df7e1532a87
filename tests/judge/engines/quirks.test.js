// The ways in which single engines depart from glTF, each on the smallest rig that shows it.
import assert from "node:assert/strict";
import { test } from "node:test";
import { script } from "../cases.js";
import { measure } from "../measure.js";
import { Subject } from "../subject.js";
import { parentOfMorph, prop, skinned } from "./inputs.js";
import { assertHolds, engines, profile } from "./limits.js";

const rig = (body, model) => new Subject(script(body, model ? `rig.load(${model})` : "rig.scene()"));
const BOX = 'local box = scene:add_mesh("Box", rig.shapes.box())';

/** A test for each engine under its own profile, and under `portable` too. */
function holds(name, chosen, subject) {
  for (const engine of chosen.filter((engine) => engines.includes(engine))) {
    for (const flags of [profile(engine), profile("portable")]) {
      test(`${name}, in ${engine} with ${flags.join(" ")}`, (context) => assertHolds(context, engine, subject, flags));
    }
  }
}

holds("a steady spin survives quaternions that are blended linearly", ["playcanvas", "unity"], rig(`
  local vane = scene:add_mesh("Vane", rig.shapes.box({ size = { 3, 0.1, 0.1 } }))
  scene:add_clip("Spin", { duration = 3, loop = true }):key(vane.euler.z, { { 0, 0 }, { 3, 360 } })`));

holds("an eased move survives glTFast's cubic handles", ["unity"], rig(`${BOX}
  scene:add_clip("Slide"):key(box.position.z, { { 0, 0, ease = "sine" }, { 1.5, 3 } })`));

// Godot mistakes the path of the first of these joints for that of the fifth.
holds("each joint of a long chain gets its own keys", ["godot"], rig(`
  local arm = scene:add_chain("Arm", { { a = 0.4 }, { a = 0.4 }, { a = 0.4 }, { a = 0.4 }, { a = 0.4 } })
  scene:add_mesh("Tool", rig.shapes.box({ size = { 0.2, 0.2, 0.2 } }), { parent = arm.tip })
  local clip = scene:add_clip("Reach", { duration = 1 })
  for place, degrees in { 60, -15, 20, -25, 10 } do
    clip:key(arm.joints[place].euler.z, { { 0, 0 }, { 1, degrees } })
  end`));

holds("a clip leaves no pose behind for the next", engines, rig(`${BOX}
  local wheel = scene:add_mesh("Wheel", rig.shapes.box(), { position = { -3, 0, 0 } })
  scene:add_clip("Raise"):key(box.position.y, { { 0, 0 }, { 1, 2 } })
  scene:add_clip("Roll"):key(wheel.euler.x, { { 0, 0 }, { 1, 40 } })
  scene:add_clip("Grow"):key(box.scale, { { 0, { 1, 1, 1 } }, { 1, { 2, 2, 2 } } })`));

holds("a clip leaves no morph behind for the next", engines, rig(`${BOX}
  local factor = scene:add_avar("factor", { default = 1 })
  box:deform("taper", { factor = factor })
  scene:add_clip("Pinch"):key(factor, { { 0, 1 }, { 1, 0.8 } })
  scene:add_clip("Raise"):key(box.position.y, { { 0, 0 }, { 1, 2 } })`));

holds("a parent's morph leaves its child's alone", ["three"], rig(`
  local factor = scene:add_avar("factor", { default = 1 })
  scene:mesh("Trunk"):deform("taper", { factor = factor })
  scene:add_clip("Narrow"):key(factor, { { 0, 1 }, { 1, 0.4 } })`, parentOfMorph()));

holds("byte weights that sum to 254 are mended", ["three"], rig(`
  scene:add_clip("Pull"):key(scene:joint("Bone1").position.y, { { 0, 0 }, { 1, 1 } })`, skinned(Uint8Array, [127, 127, 0, 0])));

const mug = prop("Mug");
holds("two imports of one prop move apart", ["bevy", "playcanvas"], rig(`
  local shelf = scene:add_node("Shelf")
  local first = scene:import(${mug}, { parent = shelf })
  local second = scene:import(${mug}, { parent = shelf, position = { 3, 0, 0 } })
  local clip = scene:add_clip("Take")
  clip:key(first.position.y, { { 0, 0 }, { 1, 1 } })
  clip:key(second.position.z, { { 0, 0 }, { 1, 1 } })`));

// PlayCanvas finds a skin's joints by name alone.
const puppet = skinned(Float32Array, [0.5, 0.5, 0, 0]);
holds("two copies of one skin keep their own joints", ["bevy", "playcanvas"], rig(`
  local bone = scene:joint("Bone1")
  scene:import(${puppet}, { parent = scene:joint("Bone0"), position = { 0, 3, 0 } })
  scene:add_clip("Pull"):key(bone.position.z, { { 0, 0 }, { 1, 1 } })`, puppet));

test("the report gives the rate at which Godot holds a 24 fps bounce", { skip: !engines.includes("godot") }, async (context) => {
  const bounce = rig(`${BOX}
    scene:add_clip("Bounce", { fps = 24, duration = 1.5 }):drive(box.position.y, function(t) return math.abs(math.sin(4 * math.pi * t / 3)) end)`);
  const { report } = await bounce.bake(profile("godot"));
  assert.ok(report.import_fps > 0, "the report has no import_fps");
  await assertHolds(context, "godot", bounce, profile("godot"));
});

test("the report gives three.js's own error for eight influences", { skip: !engines.includes("three") }, async () => {
  const subject = rig('scene:add_clip("Pull"):key(scene:joint("Bone6").position.y, { { 0, 0 }, { 1, 1 } })', skinned(Float32Array, Array(8).fill(1 / 8)));
  const { report, multiple } = await measure("three", subject, { flags: profile("three") });
  const played = multiple * report.tolerance;
  assert.ok(Math.abs(report.error - played) <= 0.05 * Math.max(played, report.tolerance), `the report says ${report.error}, and three.js is ${played} off`);
});
