// What the engine tests share: the limits, and a check against them.
import assert from "node:assert/strict";
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { after } from "node:test";
import { describe, measure } from "../measure.js";
import { acrossClips, atRate } from "../moments.js";
import { ENGINES, closeEngines } from "../players/index.js";

const GODOT_DEGREES = 5;

// When to look, and the most error allowed then as a multiple of the tolerance.
export const AT_FRAMES = { name: "at frames", schedule: atRate(), limit: 1.05 };
export const BETWEEN_FRAMES = { name: "at 144 Hz", schedule: atRate(144), limit: 1.25 };
export const ACROSS_CLIPS = { name: "from clip to clip", schedule: acrossClips, limit: 1.05 };

/** All of them, or those in RIGBAKE_ENGINES, such as `three,godot`. */
export const engines = process.env.RIGBAKE_ENGINES?.split(",") ?? ENGINES;
export const profile = (engine) => ["--engine", engine];

after(closeEngines);

/** The paths in a folder whose names match, or none if the folder is absent. */
export function filesIn(folder, pattern, options) {
  return existsSync(folder) ? readdirSync(folder, options).filter((name) => pattern.test(name)).sort().map((name) => join(folder, name)) : [];
}

/**
 * Godot keeps only samples at its import rate, so no file can make it follow a bounce between two of them. The bake
 * must then say so in a note, and its figure, as a multiple of the tolerance, takes the tolerance's place.
 */
function declaredForGodot(engine, report) {
  const isDeclared = engine === "godot" && report.notes.some((note) => /^Godot is off .* between frames, even imported at/.test(note));
  return isDeclared ? report.engines.find((entry) => entry.engine === "godot").error_between_frames / report.tolerance : 1;
}

/** Plays a bake at each of `looks`, and fails with all that were past their limits. */
export async function assertHolds(context, engine, subject, flags, looks = [AT_FRAMES, BETWEEN_FRAMES, ACROSS_CLIPS]) {
  const { report } = await subject.bake(flags);
  // Only Godot's own profile promises its normals.
  const mostDegrees = engine === "godot" && report.engine === "godot" ? GODOT_DEGREES : Infinity;
  const failures = [];
  for (const look of looks.filter((look) => look !== ACROSS_CLIPS || report.clips.length > 1)) {
    const { name, schedule, limit } = look;
    const result = await measure(engine, subject, { flags, schedule });
    const line = `${name}: ${describe(result)}`;
    context.diagnostic(line);
    const allowed = limit * (look.schedule === BETWEEN_FRAMES.schedule ? declaredForGodot(engine, report) : 1);
    if (result.multiple > allowed || result.morphedDegrees > mostDegrees || result.errors.length > 0) failures.push(line);
  }
  assert.ok(failures.length === 0, failures.join("\n"));
}
