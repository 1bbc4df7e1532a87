// Every animated shared model, optimised and then played between its keys.
import { join, relative } from "node:path";
import { test } from "node:test";
import { shared } from "../cases.js";
import { readJson } from "../players/stored.js";
import { Subject } from "../subject.js";
import { BETWEEN_FRAMES, assertHolds, filesIn, profile } from "./limits.js";

const models = ["models", "motion/gltf"].flatMap((folder) => filesIn(join(shared, folder), /\.gl(b|tf)$/, { recursive: true }));
for (const path of models.filter((path) => readJson(path).animations?.length > 0)) {
  test(`${relative(shared, path)} holds when optimised`, async (context) => {
    const subject = new Subject(path);
    for (const flags of [["--optimize"], ["--optimize", ...profile("three")]]) {
      await context.test(flags.join(" "), (inner) => assertHolds(inner, "three", subject, flags, [BETWEEN_FRAMES]));
    }
  });
}
