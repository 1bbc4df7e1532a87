// Edited clips, as three.js plays them.
import assert from "node:assert/strict";
import { statSync } from "node:fs";
import { test } from "node:test";
import { Matrix4, Vector3 } from "three";
import { degrees, model, motion, needsShared, script, worldAxis, worldPosition } from "./cases.js";
import { validate } from "./judge.js";
import { Player } from "./player.js";
import { Subject } from "./subject.js";

const KNIGHT = model("characters/Knight.glb");
const REFLECTION = new Matrix4().makeScale(-1, 1, 1);
// Not a multiple of any frame rate, so that most looks fall between frames.
const LOOKS_PER_SECOND = 47;

const load = (path) => `rig.load(${JSON.stringify(path)})`;
const brief = (number) => number.toPrecision(2);

/** A valid bake, open in three.js. */
async function baked(body, start) {
  const { output, report } = await new Subject(script(body, start)).bake();
  assert.deepEqual([...(await validate(output))], []);
  return { output, report, player: await Player.open(output) };
}

function times(player, clip) {
  const { duration } = player.gltf.animations[player.clipIndex(clip)];
  const steps = Math.max(1, Math.ceil(duration * LOOKS_PER_SECOND));
  return Array.from({ length: steps + 1 }, (_, step) => (duration * step) / steps);
}

function worlds(player, names, clip, time) {
  player.seek(clip, time);
  return new Map(names.map((name) => [name, player.node(name).matrixWorld.clone()]));
}

/** The farthest apart that two transforms put the origin, or a point that is `reach` from it. */
function gap(a, b, reach) {
  const probes = [[0, 0, 0], [reach, 0, 0], [0, reach, 0], [0, 0, reach]].map((offset) => new Vector3(...offset));
  return Math.max(...probes.map((probe) => probe.clone().applyMatrix4(a).distanceTo(probe.applyMatrix4(b))));
}

const ADD_MIRRORS = `for _, clip in scene:clips() do
    local once = scene:add_clip(clip.name .. " once", { base = clip, mirror = true })
    scene:add_clip(clip.name .. " twice", { base = once, mirror = true })
  end`;

/** Each joint must be where its twin is, and have turned from rest as its twin has, reflected. Its own axes play no part. */
function assertMirrored(context, { player, report }, clips, side) {
  const names = player.json.skins[0].joints.map((joint) => player.json.nodes[joint].name);
  const twin = (name) => name.replace(side, (letter) => ({ l: "r", r: "l", L: "R", R: "L" })[letter]);
  const rest = worlds(player, names, null, 0);
  const fromRest = (pose, name) => pose.get(name).clone().multiply(rest.get(name).clone().invert()).copyPosition(pose.get(name));
  const worst = { once: 0, twice: 0, unmirrored: 0 };
  for (const clip of clips) {
    for (const time of times(player, clip)) {
      const [original, once, twice] = [clip, `${clip} once`, `${clip} twice`].map((label) => worlds(player, names, label, time));
      for (const name of names) {
        const apart = (a, b) => gap(a, b, report.diagonal / 10);
        const reflected = fromRest(original, twin(name)).premultiply(REFLECTION).multiply(REFLECTION);
        worst.once = Math.max(worst.once, apart(fromRest(once, name), reflected));
        worst.twice = Math.max(worst.twice, apart(fromRest(twice, name), fromRest(original, name)));
        worst.unmirrored = Math.max(worst.unmirrored, apart(fromRest(original, name), reflected));
      }
    }
  }
  const line = `${clips.length} clips: ${brief(worst.once)} from the reflection, ${brief(worst.twice)} after two, tolerance ${brief(report.tolerance)}`;
  context.diagnostic(line);
  assert.ok(worst.unmirrored > 100 * report.tolerance, "the clips are symmetric already");
  assert.ok(Math.max(worst.once, worst.twice) <= report.tolerance, line);
}

for (const [name, path, side] of [
  ["the knight", KNIGHT, /(?<=\.)[lr]$/],
  ["a Rigify mannequin", motion("gltf/quaternius_ual/AnimationLibrary_Godot_Standard.gltf"), /(?<=\.)[LR]$/],
  ["a fox", motion("gltf/m2m_fox.glb"), /(?<=_)[LR]$/],
]) {
  test(`each clip of ${name} mirrors, and mirrors back`, needsShared, async (context) => {
    const result = await baked(ADD_MIRRORS, load(path));
    const clips = result.player.gltf.animations.map((clip) => clip.name).filter((clip) => !/ (once|twice)$/.test(clip));
    assertMirrored(context, result, clips, side);
  });
}

test("a keyed pose mirrors on an A-pose with 3ds Max axes", needsShared, async (context) => {
  const body = `local pose = scene:add_clip("Pose", { duration = 1 })
    for name, angles in { Pelvis = { 15, 5, -10 }, Spine1 = { 20, -10, 15 }, Head = { -25, 10, 5 }, ["L UpperArm"] = { 30, -50, 40 },
      ["L Forearm"] = { 0, 10, -70 }, ["L Finger1"] = { 0, 0, 45 }, ["R Thigh"] = { 10, 15, -50 }, ["R Calf"] = { 0, 0, 60 } } do
      local joint = scene:joint("Bip01 " .. name)
      pose:key(joint.rotation, { { 0, joint.rest.rotation }, { 1, joint.rest.rotation * rig.euler(table.unpack(angles)) } })
    end
    ${ADD_MIRRORS}`;
  assertMirrored(context, await baked(body, load(motion("gltf/rocketbox_male_01.glb"))), ["Pose"], /(?<=^Bip01 )[LR]/);
});

/** A walk around the unit circle about (1, 0, 0), a quarter in each second, which the root must carry. */
function assertCircles(context, { player, report }) {
  let worst = 0;
  for (const time of times(player, "Lap")) {
    player.seek("Lap", time);
    const angle = (time * Math.PI) / 2;
    for (const node of [player.node("Root"), player.node("Hips")]) {
      worst = Math.max(worst, worldPosition(node).distanceTo(new Vector3(1 - Math.cos(angle), 0, Math.sin(angle))));
      assert.ok(degrees(worldAxis(node, 2), new Vector3(Math.sin(angle), 0, Math.cos(angle))) < 0.2, `${node.name} at ${time} s`);
    }
  }
  const end = worldPosition(player.node("Root")).length();
  context.diagnostic(`${brief(worst)} from the circle, and ends ${brief(end)} from the origin; tolerance ${brief(report.tolerance)}`);
  assert.equal(times(player, "Lap").at(-1), 4);
  assert.ok(worst <= report.tolerance && end < 1e-5);
}

const WALKER = `local hips = scene:add_joint("Hips", { parent = scene:add_node("Root") })
  scene:add_mesh("Body", rig.shapes.box(), { parent = hips })
  local function walk(clip, node)
    clip:drive(node.position, function(t) return { 1 - math.cos(t * math.pi / 2), 0, math.sin(t * math.pi / 2) } end)
    return clip:drive(node.euler.y, function(t) return 90 * t end)
  end`;

test("four quarter turns end at the origin with no snap", async (context) => {
  const body = `${WALKER}
    local turn = walk(scene:add_clip("Turn", { duration = 1 }), hips)
    scene:add_clip("Lap", { base = turn, duration = 4 }):root_motion("extract", { joint = hips, turn = true })`;
  assertCircles(context, await baked(body, "rig.scene()"));
});

test("travel that a constraint makes is extracted", async (context) => {
  const body = `${WALKER}
    local guide = scene:add_locator("Guide")
    hips:constrain("parent", { target = guide })
    walk(scene:add_clip("Lap", { duration = 4 }), guide):root_motion("extract", { joint = hips, turn = true })`;
  assertCircles(context, await baked(body, "rig.scene()"));
});

test("a piece of a captured walk loops with no step in position or speed", needsShared, async (context) => {
  const body = `local take = scene:clips()[1]
    scene:add_clip("Open", { base = take, from = 1.5, to = 2.7 })
    scene:add_clip("Closed", { base = take, from = 1.5, to = 2.7 }):close_loop()
    scene:bake_options({ tolerance = "0.002%" })`;
  const { player, report } = await baked(body, load(motion("bvh/cmu_12_01_walk.bvh")));
  const names = player.json.nodes.map((node) => node.name);
  const [end, frame] = [1.2, 1 / 120];
  const positions = (clip, time) => [...worlds(player, names, clip, time).values()].map((world) => new Vector3().setFromMatrixPosition(world));
  const steps = (clip, time) => {
    const before = positions(clip, time);
    return positions(clip, time + frame).map((position, node) => position.sub(before[node]));
  };
  const farthest = (a, b) => Math.max(...a.map((point, node) => point.distanceTo(b[node])));
  const seam = (clip) => {
    const [first, last] = [positions(clip, 0), positions(clip, end)];
    const travel = last[names.indexOf("Hips")].clone().sub(first[names.indexOf("Hips")]).setY(0);
    return { travel, position: farthest(first.map((point) => point.add(travel)), last), speed: farthest(steps(clip, 0), steps(clip, end - frame)) / frame };
  };
  const [open, closed] = [seam("Open"), seam("Closed")];
  // Speed changes between any two frames, so the seam is held to what is usual in the take.
  const changes = Array.from({ length: 140 }, (_, index) => farthest(steps("Open", index * frame), steps("Open", (index + 1) * frame)) / frame);
  const usual = changes.sort((a, b) => a - b)[changes.length / 2];
  context.diagnostic(`position ${brief(open.position)} to ${brief(closed.position)}; speed ${brief(open.speed)} to ${brief(closed.speed)}, usually ${brief(usual)}`);
  assert.ok(open.position > 100 * report.tolerance && closed.position <= report.tolerance);
  assert.ok(closed.speed < open.speed / 10 && closed.speed < usual);
  assert.ok(open.travel.length() > report.diagonal / 4 && closed.travel.distanceTo(open.travel) <= report.tolerance);
});

test("the knight's footsteps are in userData", needsShared, async (context) => {
  const body = `local walk = scene:clip("Walking_A")
    for foot, toes in { left = "toes.l", right = "toes.r" } do
      for _, contact in walk:contacts(scene:joint(toes)) do
        walk:add_event(contact.from, "step", { foot = foot, seconds = contact.to - contact.from })
      end
    end
    scene:add_clip("Swapped", { base = walk, mirror = true, speed = 2 })`;
  const { player } = await baked(body, load(KNIGHT));
  const [walk, swapped] = ["Walking_A", "Swapped"].map((clip) => player.gltf.animations[player.clipIndex(clip)]);
  const { events } = walk.userData;
  context.diagnostic(JSON.stringify(events));
  assert.deepEqual(events.map(({ name, data }) => `${name} ${data.foot}`).sort(), ["step left", "step right"]);
  assert.ok(Math.abs(events[1].time - events[0].time - walk.duration / 2) < 0.05, "the steps are half a cycle apart");
  for (const [index, { time, data }] of events.entries()) {
    player.seek("Walking_A", (time + data.seconds / 2) % walk.duration);
    const [own, other] = (data.foot === "left" ? ["toes.l", "toes.r"] : ["toes.r", "toes.l"]).map((name) => worldPosition(player.node(name)).y);
    assert.ok(own < 0.05 && own < other, `the ${data.foot} foot is at ${own}, and the other at ${other}`);
    const follower = swapped.userData.events[index];
    assert.ok(Math.abs(follower.time - time / 2) < 1e-5 && follower.data.foot !== data.foot);
  }
});

test("the knight without his spare weapons is smaller, and moves as before", needsShared, async (context) => {
  const spares = ["1H_Sword_Offhand", "2H_Sword", "Badge_Shield", "Rectangle_Shield", "Spike_Shield"];
  const { player, output } = await baked(spares.map((name) => `scene:node("${name}"):remove()`).join("\n"), load(KNIGHT));
  const [source, whole] = [await Player.open(KNIGHT), await baked("", load(KNIGHT))];
  const names = player.json.nodes.map((node) => node.name);
  assert.deepEqual(names, source.json.nodes.map((node) => node.name).filter((name) => !spares.includes(name)));
  assert.equal(player.json.meshes.length, source.json.meshes.length - spares.length);
  const [size, wholeSize, sourceSize] = [output, whole.output, KNIGHT].map((path) => statSync(path).size);
  context.diagnostic(`${size} bytes, against ${wholeSize} with them and ${sourceSize} as read`);
  assert.ok(size < Math.min(wholeSize, sourceSize));
  const vertices = (each) => names.flatMap((name) => {
    const all = [];
    each.eachVertex(each.nodes.indexOf(each.node(name)), (position) => all.push(...position));
    return all;
  });
  for (const { name, duration } of source.gltf.animations) {
    assert.deepEqual(worlds(player, names, name, 0.37 * duration), worlds(source, names, name, 0.37 * duration), name);
  }
  assert.deepEqual(vertices(player), vertices(source));
});
