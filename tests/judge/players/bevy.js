// Bevy, through the program in tests/bevy. Poses and weights are Bevy's, and the vertices are the file's.
import { spawn } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { text } from "node:stream/consumers";
import { project } from "../judge.js";
import { Stored } from "./stored.js";

const program = join(project, "target/bevy/debug/bevy-player");
export const version = `Bevy ${readFileSync(join(project, "tests/bevy/Cargo.lock"), "utf8").match(/name = "bevy"\nversion = "(.*)"/)[1]}`;

export async function open(file) {
  if (!existsSync(program)) throw new Error("Bevy is not built: run tests/bevy.sh --build");
  const stored = await Stored.open(file);
  const child = spawn(program, [file]);
  const complaint = text(child.stderr);
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  // A program that has stopped is reported by `seek`, in its own words.
  child.stdin.on("error", () => {});
  let poses;
  const matrix = (node) => poses[node]?.matrix;
  return {
    async seek(clip, time) {
      child.stdin.write(`${clip}@${time}\n`);
      const { value, done } = await lines.next();
      if (done) throw new Error((await complaint).trim());
      poses = JSON.parse(value).nodes;
    },
    matrix,
    parts: (node) => stored.parts(node, matrix, poses[node].weights),
    close: () => child.stdin.end(),
  };
}
