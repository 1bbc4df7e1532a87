import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { judged } from "./cases.js";
import { judge, project } from "./judge.js";

const scripts = readdirSync(join(project, "scripts")).filter((name) => name.endsWith(".lua"));
for (const name of [...scripts.map((name) => `scripts/${name}`), "assets/character.lua"]) {
  judged(`the example ${name}`, async () => {
    const result = await judge(join(project, name));
    assert.deepEqual(result.report.warnings, []);
    return result;
  });
}
