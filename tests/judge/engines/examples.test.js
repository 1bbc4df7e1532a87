// Every example and shared case, in every engine under that engine's profile.
import { join, relative } from "node:path";
import { test } from "node:test";
import { sharedCase } from "../cases.js";
import { project } from "../judge.js";
import { Subject } from "../subject.js";
import { BETWEEN_FRAMES, assertHolds, engines, filesIn, profile } from "./limits.js";

let subject;

/** Only the latest is kept, since its exact poses are large. */
function subjectOf(path) {
  if (subject?.path !== path) subject = new Subject(path);
  return subject;
}

for (const path of [join(project, "scripts"), sharedCase("")].flatMap((folder) => filesIn(folder, /\.lua$/))) {
  const name = relative(project, path);
  for (const engine of engines) {
    test(`${name} holds in ${engine}`, (context) => assertHolds(context, engine, subjectOf(path), profile(engine)));
  }
  if (!engines.includes("three")) continue;
  for (const flags of [[], ["--optimize", ...profile("three")]]) {
    test(`${name} holds in three with ${flags.join(" ") || "no flags"}`, (context) => assertHolds(context, "three", subjectOf(path), flags, [BETWEEN_FRAMES]));
  }
}
