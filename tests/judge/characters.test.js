// The biped and cloth on real characters, as three.js plays them.
import assert from "node:assert/strict";
import { statSync } from "node:fs";
import { test } from "node:test";
import { Box3, Triangle, Vector3 } from "three";
import { assertClipsKept, model, motion, needsShared, script, worldPosition } from "./cases.js";
import { validate } from "./judge.js";
import { Player } from "./player.js";
import { Subject } from "./subject.js";

const KNIGHT = model("characters/Knight.glb");
const MANNEQUIN = motion("gltf/quaternius_ual/AnimationLibrary_Godot_Standard.gltf");
const IMPORT_WALK = `scene:import_clips(${JSON.stringify(motion("bvh/cmu_12_01_walk.bvh"))}, { name = "Stroll" })`;
const BIPED = 'local body = require("rigbake.biped").add(scene)';
// Not a multiple of any frame rate, so that most looks fall between frames.
const LOOKS_PER_SECOND = 47;

async function baked(path, body) {
  const { output, report } = await new Subject(script(body, `rig.load(${JSON.stringify(path)})`)).bake();
  assert.deepEqual([...(await validate(output))], []);
  return { output, report, player: await Player.open(output) };
}

function times(player, clip) {
  const { duration } = player.gltf.animations[player.clipIndex(clip)];
  const steps = Math.ceil(duration * LOOKS_PER_SECOND);
  return Array.from({ length: steps + 1 }, (_, step) => (duration * step) / steps);
}

for (const [name, path, setup, walk, hips, feet] of [
  ["the knight", KNIGHT, "", "Walking_A", "hips", ["foot.l", "foot.r", "toes.l", "toes.r"]],
  ["a Rigify mannequin", MANNEQUIN, "", "Walk_Loop", "DEF-hips", ["DEF-foot.L", "DEF-foot.R", "DEF-toe.L", "DEF-toe.R"]],
  ["a 3ds Max biped", motion("gltf/rocketbox_male_01.glb"), IMPORT_WALK, "Stroll", "Bip01 Pelvis", ["Bip01 L Foot", "Bip01 R Toe0"]],
  ["a cartoon", motion("gltf/kenney_human.glb"), IMPORT_WALK, "Stroll", "Hips", ["LeftFoot", "RightFoot", "LeftToes"]],
]) {
  test(`the biped changes no clip of ${name}, and its feet keep their steps`, needsShared, async (context) => {
    const plain = await baked(path, setup);
    await assertClipsKept(plain.output, (await baked(plain.output, BIPED)).player);

    plain.player.seek(null, 0);
    const drop = 0.12 * worldPosition(plain.player.node(hips)).y;
    const sneak = `scene:add_clip("Sneak", { base = "${walk}" }):key(body.hips.position, { { 0, { 0, -${drop}, 0 } } })`;
    const { player, report } = await baked(plain.output, `${BIPED} ${sneak}`);
    const places = (clip, time) => (player.seek(clip, time), [hips, ...feet].map((joint) => worldPosition(player.node(joint))));
    let worst = 0;
    for (const time of times(player, walk)) {
      const [before, after] = [places(walk, time), places("Sneak", time)];
      before[0].y -= drop;
      worst = Math.max(worst, ...before.map((place, index) => place.distanceTo(after[index])));
    }
    context.diagnostic(`${worst.toPrecision(2)} off, tolerance ${report.tolerance.toPrecision(2)}`);
    assert.ok(worst <= report.tolerance);
  });
}

/** A node's vertices in the world as it is posed, and its triangles. */
function surface(player, name) {
  const [index, points] = [player.json.nodes.findIndex((node) => node.name === name), []];
  player.eachVertex(index, (position) => points.push(position.clone()));
  const corners = player.primitives(index)[0].geometry.index.array;
  return { points, triangles: Array.from({ length: corners.length / 3 }, (_, at) => [...corners.subarray(3 * at, 3 * at + 3)]) };
}

/** The solid angle of a triangle from a point, by Van Oosterom and Strackee's formula. */
function solidAngle(triangle, point) {
  const [a, b, c] = [triangle.a, triangle.b, triangle.c].map((corner) => corner.clone().sub(point).normalize());
  return 2 * Math.atan2(a.dot(b.clone().cross(c)), 1 + a.dot(b) + b.dot(c) + c.dot(a));
}

/** How deep the deepest point is in a surface. Its winding number says what is inside, so it need not be closed. */
function depthIn({ points, triangles }, probes) {
  const [box, nearest] = [new Box3().setFromPoints(points), new Vector3()];
  const faces = triangles.map((corners) => new Triangle(...corners.map((corner) => points[corner])));
  const isInside = (probe) => box.containsPoint(probe) && faces.reduce((sum, face) => sum + solidAngle(face, probe), 0) > 2 * Math.PI;
  const depth = (probe) => Math.min(...faces.map((face) => face.closestPointToPoint(probe, nearest).distanceTo(probe)));
  return Math.max(0, ...probes.filter(isInside).map(depth));
}

test("the knight's cape swings in every clip, keeps its length and stays out of his legs", needsShared, async (context) => {
  const cape = `scene:mesh("Knight_Cape"):add_cloth({
    pin = { min = { -1, -0.1, -1 }, max = { 1, 1, 1 } }, colliders = scene:fit_colliders() })`;
  const { output, player, report } = await baked(KNIGHT, cape);
  const growth = statSync(output).size - statSync(KNIGHT).size;
  assert.equal(report.clips.length, 76);

  player.seek(null, 0);
  const rest = surface(player, "Knight_Cape");
  const height = Math.max(...surface(player, "Knight_Helmet").points.map((point) => point.y));
  const edges = rest.triangles.flatMap(([a, b, c]) => [[a, b], [b, c], [c, a]]);
  const length = (points, [a, b]) => points[a].distanceTo(points[b]);
  const worst = { stretch: 0, depth: 0 };
  const clips = player.gltf.animations.map((clip) => clip.name).filter((clip) => /^(Walking|Running)/.test(clip));
  for (const clip of clips) {
    for (const time of times(player, clip)) {
      player.seek(clip, time);
      const { points } = surface(player, "Knight_Cape");
      const stretch = Math.max(...edges.map((edge) => length(points, edge) / length(rest.points, edge) - 1));
      const depth = Math.max(...["Knight_LegLeft", "Knight_LegRight"].map((leg) => depthIn(surface(player, leg), points))) / height;
      Object.assign(worst, { stretch: Math.max(worst.stretch, stretch), depth: Math.max(worst.depth, depth) });
    }
  }
  const percent = (fraction) => `${(100 * fraction).toFixed(2)}%`;
  const line = `${clips.length} clips: stretch ${percent(worst.stretch)}, depth ${percent(worst.depth)}, ${growth} bytes added`;
  context.diagnostic(line);
  assert.ok(clips.length >= 6 && worst.stretch < 0.1 && worst.depth < 0.01 && growth < 1.5e6, line);
});
