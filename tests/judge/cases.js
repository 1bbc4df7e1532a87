// What the test files share.
import assert from "node:assert/strict";
import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { Vector3 } from "three";
import { project, scratch, summary } from "./judge.js";
import { Player } from "./player.js";

/** Models and scripts by other people, which are not part of the project. */
export const shared = process.env.RIGBAKE_SHARED ?? join(project, "../shared");
export const model = (path) => join(shared, "models", path);
export const motion = (path) => join(shared, "motion", path);
export const sharedCase = (name) => join(shared, "cases", name);

/** The options of a test that is skipped when the shared folder is absent. */
export const needsShared = { skip: !existsSync(shared) && "no shared folder" };

/** A test whose body gives the result of `judge`. */
export function judged(name, body, options = {}) {
  test(name, options, async (context) => context.diagnostic(summary(await body())));
}

/** The same, skipped when the shared folder is absent. */
export function judgedShared(name, body) {
  judged(name, body, needsShared);
}

let scripts = 0;

/** A script file whose body has `rig`, and `scene` from `start`. */
export function script(body, start = "rig.load()") {
  const path = join(scratch, `script${scripts++}.lua`);
  writeFileSync(path, `local rig = require("rigbake")\nlocal scene = ${start}\n${body}\nreturn scene\n`);
  return path;
}

export const worldPosition = (object) => new Vector3().setFromMatrixPosition(object.matrixWorld);
export const worldAxis = (object, axis) => new Vector3().setFromMatrixColumn(object.matrixWorld, axis).normalize();
export const sampled = (moment, name) => new Vector3().fromArray(moment.nodes.find((node) => node.name === name).world_position);
export const degrees = (a, b) => (a.angleTo(b) * 180) / Math.PI;

/** Each clip of the source is in the output with the very same keys, apart from channels that `isAdded` accepts. */
export async function assertClipsKept(sourcePath, output, isAdded = () => false) {
  const source = await Player.open(sourcePath);
  for (const [index, animation] of source.json.animations.entries()) {
    const kept = output.json.animations[index];
    const channels = kept.channels.filter((channel) => !isAdded(channel));
    const originals = animation.channels.filter((channel) => !isAdded(channel));
    assert.equal(kept.name, animation.name);
    assert.deepEqual(channels.map((channel) => channel.target), originals.map((channel) => channel.target));
    for (const [place, channel] of originals.entries()) {
      assert.deepEqual(await output.keys(kept, channels[place]), await source.keys(animation, channel));
    }
  }
}
