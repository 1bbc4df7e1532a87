// A script or model under test: its bakes and its exact poses, each made once however many engines ask.
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { text } from "node:stream/consumers";
import { promisify } from "node:util";
import { rigbake, scratch, scriptFlags } from "./judge.js";

// A larger mesh is judged by every nth vertex.
const MOST_VERTICES = 3000;
let outputs = 0;

function thinned(points, stride) {
  const values = new Float32Array(3 * Math.ceil(points.length / stride));
  for (let point = 0; point < points.length; point += stride) values.set(points[point], (3 * point) / stride);
  return values;
}

function readNode({ index, name, world_matrix: matrix, positions, normals }) {
  const node = { index, name: name ?? `#${index}`, matrix };
  if (!positions) return node;
  const stride = Math.ceil(positions.length / MOST_VERTICES);
  return { ...node, total: positions.length, stride, positions: thinned(positions, stride), normals: normals && thinned(normals, stride) };
}

export class Subject {
  #bakes = new Map();
  #poses = new Map();

  /** Every bake has `flags`. Those that change the rig itself, such as --set, must be among them. */
  constructor(path, flags = []) {
    Object.assign(this, { path, flags });
  }

  /** The output's path and its report. */
  async bake(flags = []) {
    const key = JSON.stringify(flags);
    if (!this.#bakes.has(key)) {
      const output = join(scratch, `subject${outputs++}.glb`);
      const args = ["bake", this.path, "-o", output, "--report", "-", ...this.flags, ...flags];
      const { stdout } = await promisify(execFile)(rigbake, args, { maxBuffer: 1 << 28 });
      this.#bakes.set(key, { output, report: JSON.parse(stdout) });
    }
    return this.#bakes.get(key);
  }

  /** For each `{ clip, time }`, where the clip is a name, the exported nodes of the exact rig. */
  async poses(moments) {
    const key = ({ clip, time }) => `${time} ${clip}`;
    const missing = moments.filter((moment) => !this.#poses.has(key(moment)));
    for (const clip of new Set(missing.map((moment) => moment.clip))) {
      const times = [...new Set(missing.filter((moment) => moment.clip === clip).map((moment) => moment.time))].sort((a, b) => a - b);
      const poses = await this.#sample(clip, times);
      times.forEach((time, place) => this.#poses.set(key({ clip, time }), poses[place]));
    }
    return moments.map((moment) => this.#poses.get(key(moment)));
  }

  async #sample(clip, times) {
    const flags = scriptFlags(this.flags).filter((flag, place, all) => flag !== "--clip" && all[place - 1] !== "--clip");
    const args = ["sample", this.path, "--vertices", `--clip=${clip}`, ...times.map((time) => `--time=${time}`), ...flags];
    const child = spawn(rigbake, args, { stdio: ["ignore", "pipe", "pipe"] });
    const [closed, complaint] = [once(child, "close"), text(child.stderr)];
    const poses = [];
    for await (const line of createInterface({ input: child.stdout })) {
      poses.push(JSON.parse(line).nodes.filter((node) => node.index !== null).map(readNode));
    }
    if ((await closed)[0] !== 0 || poses.length !== times.length) throw new Error(`rigbake sample failed: ${await complaint}`);
    return poses;
  }
}
