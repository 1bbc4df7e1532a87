// Plays files against the model that they were made from, and prints their keys and worst vertex errors as JSON.
//
//   node tests/judge/compare.js ORIGINAL OUTPUT...
import assert from "node:assert/strict";
import { Box3, Matrix4, Mesh, Vector3 } from "three";
import { Player } from "./player.js";

/** Writes a mesh's world positions as the skinning shader finds them, which is many times quicker than `eachVertex`. */
function place(mesh, positions, start) {
  const { position, skinIndex, skinWeight } = mesh.geometry.attributes;
  const [point, toWorld] = [new Vector3(), new Matrix4().copy(mesh.matrixWorld)];
  if (mesh.isSkinnedMesh) toWorld.multiply(mesh.bindMatrixInverse);
  mesh.skeleton?.update();
  for (let vertex = 0; vertex < position.count; vertex++) {
    Mesh.prototype.getVertexPosition.call(mesh, vertex, point);
    if (mesh.isSkinnedMesh) {
      const { x, y, z } = point.applyMatrix4(mesh.bindMatrix);
      const m = mesh.skeleton.boneMatrices;
      point.set(0, 0, 0);
      for (let slot = 0; slot < 4; slot++) {
        const weight = skinWeight.getComponent(vertex, slot);
        if (weight === 0) continue;
        const at = 16 * skinIndex.getComponent(vertex, slot);
        point.x += weight * (m[at] * x + m[at + 4] * y + m[at + 8] * z + m[at + 12]);
        point.y += weight * (m[at + 1] * x + m[at + 5] * y + m[at + 9] * z + m[at + 13]);
        point.z += weight * (m[at + 2] * x + m[at + 6] * y + m[at + 10] * z + m[at + 14]);
      }
    }
    point.applyMatrix4(toWorld).toArray(positions, start + 3 * vertex);
  }
  return start + 3 * position.count;
}

/** A file at rest, whose `pose(clip, time)` updates its `positions`. */
async function open(path) {
  const player = await Player.open(path);
  const meshes = player.nodes.flatMap((_, index) => player.primitives(index));
  const positions = new Float64Array(3 * meshes.reduce((sum, mesh) => sum + mesh.geometry.attributes.position.count, 0));
  const pose = (clip, time) => {
    player.seek(clip, time);
    meshes.reduce((start, mesh) => place(mesh, positions, start), 0);
  };
  pose(null, 0);
  return { player, positions, pose };
}

function squaredGap(a, i, b, j) {
  return (a[i] - b[j]) ** 2 + (a[i + 1] - b[j + 1]) ** 2 + (a[i + 2] - b[j + 2]) ** 2;
}

/** For each vertex, the offsets of the original's that it may be: its own, or those at its place if it was reordered. */
function pair(original, output, slack) {
  const offsets = (positions) => Array.from({ length: positions.length / 3 }, (_, vertex) => 3 * vertex);
  const [from, to] = [offsets(original), offsets(output)];
  const isSame = (i, j) => squaredGap(original, i, output, j) <= slack ** 2;
  if (from.length === to.length && to.every((j) => isSame(j, j))) return to.map((j) => [j]);
  const cell = (positions, offset) => [0, 1, 2].map((axis) => Math.floor(positions[offset + axis] / slack));
  const cells = new Map(from.map((i) => [cell(original, i).join(), []]));
  from.forEach((i) => cells.get(cell(original, i).join()).push(i));
  const around = [-1, 0, 1].flatMap((x) => [-1, 0, 1].flatMap((y) => [-1, 0, 1].map((z) => [x, y, z])));
  const nearby = (j) => around.flatMap((step) => cells.get(cell(output, j).map((index, axis) => index + step[axis]).join()) ?? []);
  const pairs = to.map((j) => nearby(j).filter((i) => isSame(i, j)));
  assert.ok(pairs.every((found) => found.length > 0), "the meshes differ at rest");
  return pairs;
}

function worstGap(original, output, pairs) {
  let worst = 0;
  for (let vertex = 0; vertex < pairs.length; vertex++) {
    let nearest = Infinity;
    for (const offset of pairs[vertex]) nearest = Math.min(nearest, squaredGap(original, offset, output, 3 * vertex));
    worst = Math.max(worst, nearest);
  }
  return Math.sqrt(worst);
}

function countKeys({ animations, accessors }) {
  const counts = animations.flatMap(({ channels, samplers }) => channels.map((channel) => accessors[samplers[channel.sampler].input].count));
  return counts.reduce((sum, count) => sum + count, 0);
}

// Quantization moves a vertex at rest by less than this fraction of the diagonal.
const ROUNDED = 5e-4;

const [original, ...outputs] = await Promise.all(process.argv.slice(2).map(open));
const diagonal = new Box3().setFromArray(original.positions).getSize(new Vector3()).length();
const pairs = outputs.map((output) => pair(original.positions, output.positions, ROUNDED * diagonal));
const results = outputs.map((output) => ({ keys: countKeys(output.player.json), error: 0 }));
for (const [index, clip] of original.player.gltf.animations.entries()) {
  const label = original.player.json.animations[index].name ?? `#${index}`;
  // A frame is any time at which the original has a key.
  for (const time of new Set(clip.tracks.flatMap((track) => [...track.times]))) {
    original.pose(label, time);
    outputs.forEach((output, which) => {
      output.pose(label, time);
      results[which].error = Math.max(results[which].error, worstGap(original.positions, output.positions, pairs[which]));
    });
  }
}
console.log(JSON.stringify({ diagonal, outputs: results }));
