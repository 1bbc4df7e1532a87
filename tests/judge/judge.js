// Bakes a script, validates the output, and plays it against `rigbake sample` in every frame.
//
//   node tests/judge/judge.js SCRIPT [flags of `rigbake bake`]
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import validator from "gltf-validator";
import { Vector3 } from "three";
import { Pieces } from "./pieces.js";
import { Player } from "./player.js";
import { Welds } from "./welded.js";

export const project = fileURLToPath(new URL("../..", import.meta.url));
export const rigbake = process.env.RIGBAKE ?? join(project, "target/debug/rigbake");
export const scratch = mkdtempSync(join(tmpdir(), "rigbake-judge-"));
process.on("exit", () => rmSync(scratch, { recursive: true }));

// three.js keeps keys and bones in single precision, which adds up to this share of the diagonal.
const ROUNDING = 3e-6;
// The flags that `sample` takes too. Each has a value.
const SCRIPT_FLAGS = ["-i", "--set", "--plugins", "--fps", "--clip", "--timeout"];
let outputs = 0;

/** The validator's errors, each as its code and place. */
export async function validate(path) {
  const read = async (uri) => new Uint8Array(readFileSync(join(dirname(path), decodeURIComponent(uri))));
  const { issues } = await validator.validateBytes(new Uint8Array(readFileSync(path)), { externalResourceFunction: read, maxIssues: 0 });
  const errors = issues.messages.filter((issue) => issue.severity === 0);
  // Accessors are renumbered in the output.
  return new Set(errors.map((issue) => `${issue.code} at ${issue.pointer?.replace(/^\/accessors\/\d+/, "/accessors")}`));
}

/** Those of a bake's flags that `sample` takes too. */
export function scriptFlags(flags) {
  return flags.filter((flag, place) => SCRIPT_FLAGS.includes(flag) || SCRIPT_FLAGS.includes(flags[place - 1]));
}

/** Gives the output's path, and the report. */
export function bake(script, flags) {
  const output = join(scratch, `${outputs++}.glb`);
  execFileSync(rigbake, ["bake", script, "-o", output, "--report", `${output}.json`, ...flags], { stdio: "pipe" });
  return { output, report: JSON.parse(readFileSync(`${output}.json`, "utf8")) };
}

/** The rig in each frame of each clip. */
async function* moments(script, flags) {
  const sampler = spawn(rigbake, ["sample", script, "--frames", "--vertices", ...scriptFlags(flags)], { stdio: ["ignore", "pipe", "inherit"] });
  const closed = once(sampler, "close");
  try {
    for await (const line of createInterface({ input: sampler.stdout })) yield JSON.parse(line);
    assert.equal((await closed)[0], 0, "rigbake sample failed");
  } finally {
    sampler.kill();
  }
}

function nodeError(exact, played, probe) {
  const column = (matrix, index) => new Vector3().fromArray(matrix, 4 * index);
  const shift = column(played, 3).sub(column(exact, 3));
  const probes = [0, 1, 2].filter((axis) => column(exact, axis).length() > 1e-12).map((axis) => {
    const gap = column(played, axis).sub(column(exact, axis));
    return gap.multiplyScalar(probe / column(exact, axis).length()).add(shift).length();
  });
  return Math.max(shift.length(), ...probes);
}

/**
 * Judges one bake, and gives what it measured. `each(moment, player)` may check more in each frame.
 * A model given with -i may have validator errors of its own; the output may have no others.
 */
export async function judge(script, flags = [], { each } = {}) {
  const { output, report } = bake(script, flags);
  const inherited = flags.includes("-i") ? await validate(flags[flags.indexOf("-i") + 1]) : new Set();
  assert.deepEqual([...(await validate(output))].filter((error) => !inherited.has(error)), []);

  const player = await Player.open(output);
  const result = { report, player, output, frames: 0, error: 0, normalDegrees: 0 };
  const properties = new Map();
  const welds = flags.includes("--optimize") && flags.includes("--quantize") ? new Welds() : null;
  const cut = new Map(report.meshes.filter((mesh) => mesh.nodes > 1).map((mesh) => {
    const node = player.json.nodes.findIndex((node) => node.name === mesh.node && node.mesh !== undefined);
    return [node, new Pieces(player, node, mesh.nodes, report.tolerance)];
  }));
  const [exactPosition, exactNormal] = [new Vector3(), new Vector3()];
  for await (const moment of moments(script, flags)) {
    player.seek(moment.clip, moment.time);
    for (const sampled of moment.nodes.filter((node) => node.index !== null)) {
      const node = welds?.match(player, sampled, report.tolerance + ROUNDING * report.diagonal) ?? sampled;
      let error = nodeError(node.world_matrix, player.nodes[node.index].matrixWorld.elements, report.diagonal / 10);
      const compare = (position, normal, vertex) => {
        error = Math.max(error, position.distanceTo(exactPosition.fromArray(node.positions[vertex])));
        if (normal && exactNormal.fromArray(node.normals[vertex]).lengthSq() > 0) {
          result.normalDegrees = Math.max(result.normalDegrees, (normal.angleTo(exactNormal) * 180) / Math.PI);
        }
      };
      if (cut.has(node.index)) {
        cut.get(node.index).eachVertex(node, compare);
      } else {
        let count = 0;
        player.eachVertex(node.index, (position, normal) => compare(position, normal, count++));
        assert.equal(count, node.positions?.length ?? 0, `the vertex count of ${node.name}`);
      }
      const place = `${node.name ?? node.index} in ${moment.clip} at ${moment.time} s`;
      assert.ok(error <= report.tolerance + ROUNDING * report.diagonal, `${place} is off by ${error}, past ${report.tolerance}`);
      result.error = Math.max(result.error, error);
    }
    for (const [pointer, exact] of Object.entries(moment.properties)) {
      const played = await player.pointer(moment.clip, pointer, moment.time);
      const key = `${pointer} in ${moment.clip}`;
      if (played) properties.set(key, [...(properties.get(key) ?? []), { exact, played }]);
    }
    await each?.(moment, player);
    result.frames++;
  }
  for (const [key, frames] of properties) checkProperty(key, frames, report.tolerance / report.diagonal);
  assert.equal(result.frames, Math.max(1, report.clips.reduce((sum, clip) => sum + clip.frames, 0)));
  return { ...result, properties };
}

function checkProperty(key, frames, share) {
  const lanes = frames[0].exact.map((_, lane) => frames.map((frame) => frame.exact[lane]));
  const range = Math.max(...lanes.map((values) => Math.max(...values) - Math.min(...values)));
  for (const { exact, played } of frames) {
    const isNear = (value, lane) => Math.abs(value - played[lane]) <= share * range + 1e-6 * Math.abs(value);
    assert.ok(exact.every(isNear), `${key} plays ${played} for ${exact}`);
  }
}

export function summary({ report, frames, error, normalDegrees }) {
  const percent = (length) => `${((100 * length) / report.diagonal).toFixed(4)}%`;
  return `${frames} frames, ${report.bytes} bytes, error ${percent(error)} (reported ${percent(report.error)}), normals ${normalDegrees.toFixed(2)}°`;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  console.log(summary(await judge(process.argv[2], process.argv.slice(3))));
}
